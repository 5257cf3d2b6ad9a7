/* How an edition of the score finds its counterparts in the one before. Whatever has state has a
 * key, made from the identities of the descriptions that lead to it. All [control]. */
#pragma once

#include "base/map.h"
#include "run/tape.h"

/* The state of a plain unit, which editions share rather than copy. */
typedef struct FmEstate {
    FmArena arena;
    FmError error;
    void *state;
    int holders;
} FmEstate;

typedef FM_LIST(FmTape *) FmTapes;

/* Indexes the lanes of `tapes` by their keys: each value is an FmSeat. */
void fm_index_tapes(FmMap *index, FmArena *arena, FmTapes tapes);

/* A new one, or a further hold on `shared`; `holder` lets go of it when it is freed. */
FmEstate *fm_estate(FmArena *holder, FmEstate *shared);
