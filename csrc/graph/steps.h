/* From packs to kernel calls, in an order that keeps few buffers alive. All [control]. */
#pragma once

#include "graph/pack.h"

typedef struct FmStep FmStep;

/* A buffer: the output of a step, or steady values that are bound from outside. */
typedef struct FmSlot {
    FmStep *step;
    const FmAtom **values; /* without a step: one for each lane that is used */
    int used, lanes;
    bool steady;
    bool own;     /* it outlives a stage, so it is not shared with other tapes */
    int last_use; /* index of a step */
    float *buffer;
    uint64_t buffer_for; /* the copy of the tape that `buffer` was made for, if it is not shared */
    struct FmSlot *spread, **singles;
} FmSlot;

struct FmStep {
    const FmUnit *unit; /* as compiled for one lane */
    int lanes, used;
    FmAtom *const *atoms; /* whose work it is; NULL for steps that only move data */
    FmSlot **in, **out;
    int count, outputs;
    bool steady;
    int stage, section;
    int lane;      /* `data` of an extract */
    unsigned mask; /* `data` of an accumulate */
    FmStep *shares_state;
    int cycle; /* steps, from this one on, that run frame by frame */
    bool in_cycle;
    int made, visited, low; /* for finding cycles */
    int depth;              /* the most cycles on a path to it */
    void *state;
    FmOrigin *origins; /* of its last copy */
};

typedef FM_LIST(FmStep *) FmSteps;

/* The steps of a packed graph, each after its inputs but for those that a Feedback reads. */
FmSteps fm_steps(FmGraph *graph);

/* Gathers Feedback cycles into stretches, and sorts by stage. */
void fm_order_steps(FmSteps *steps, FmArena *arena);
