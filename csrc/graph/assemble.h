/* Gives steps their memory, and makes tapes of them. All [control]. */
#pragma once

#include "graph/heritage.h"
#include "graph/steps.h"

/* Buffers for each lane width. Tapes that never run inside one another share them, so that they
 * stay in the cache. */
typedef struct {
    FM_LIST(float *) buffers[FM_MOST_LANES + 1];
} FmScratch;

typedef struct {
    FmArena *arena; /* lives as long as the tapes */
    FmContext *context;
    int lanes;
    uint64_t seed;
    uint64_t copies;
    int stage_count;
    bool is_live;    /* edits may follow */
    FmTapes tapes;   /* all that it made, if so */
    FmMap inherited; /* FmSeat in the edition before, by key */
} FmAssembler;

/* Packs and orders a graph, and finds its buffers. */
FmSteps fm_compile(FmAssembler *assembler, FmGraph *graph, FmScratch *scratch);

/* Makes one tape, with state of its own, from compiled steps. */
void fm_assemble(FmAssembler *assembler, const FmGraph *graph, FmSteps steps, FmTape *tape);
