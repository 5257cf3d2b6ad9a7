/* Puts atoms of the same shape side by side in vector lanes. All [control]. */
#pragma once

#include "graph/atoms.h"

/* A sum that takes some lanes of one output of a pack. */
typedef struct {
    FmPack *sum;
    int output;
    unsigned lanes;
} FmClaim;

struct FmPack {
    FmAtom **atoms;
    int used, lanes;

    /* For turning it into steps */
    struct FmSlot **out;
    FM_LIST(FmClaim) claims;
    struct FmSlot *totals[4]; /* of a lone sum: so far, for each lane width */
};

/* Gives every atom that a root needs its section and its pack. A pack has at most `lanes` atoms. */
void fm_pack(FmGraph *graph, int lanes);
