#include "graph/heritage.h"

#include <stdlib.h>

void fm_index_tapes(FmMap *index, FmArena *arena, FmTapes tapes)
{
    FM_EACH (tape, tapes) {
        for (FmOp *op = (*tape)->ops; op < (*tape)->ops + (*tape)->op_count; op++) {
            for (int lane = 0; op->info->state_size && lane < op->info->used; lane++) {
                FmSeat *seat = FM_NEW(arena, FmSeat, 1);
                *seat = (FmSeat){op, lane};
                fm_map_set(index, arena, op->info->origins[lane].key, seat);
                if (op->info->origins[lane].family)
                    fm_map_set(index, arena, op->info->origins[lane].family, seat);
            }
        }
    }
}

static void let_go(void *held)
{
    FmEstate *estate = held;
    if (--estate->holders)
        return;
    fm_arena_free(&estate->arena);
    free(estate);
}

FmEstate *fm_estate(FmArena *holder, FmEstate *shared)
{
    FmEstate *estate = shared ? shared : calloc(1, sizeof *estate);
    if (!estate)
        fm_raise(holder->error, FM_NOWHERE, "out of memory");
    estate->holders++;
    estate->arena.error = holder->error;
    fm_arena_defer(holder, let_go, estate);
    return estate;
}
