/* A player that follows the clock of the interval whose tape it is on. */
#include "run/track.h"
#include "units/player.h"

/* Once a run has stopped, the clock may be that of the next pass. */
static const FmClock *clock_of(const FmOp *op)
{
    const FmRun *run = op->tape->owner;
    return run->stopped ? NULL : &run->track->node->clock;
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    const FmRun *run = op->tape->owner;
    /* One that joins a running interval starts where it would have stood. */
    fm_player_start(op, clock_of(op), run->fresh ? start.skip : op->context->frame - run->origin);
}

static void process(FmOp *op, int from, int to)
{
    fm_player_process(op, clock_of(op), from, to);
}

FM_PLAIN_UNIT(clocked_player) = {
    .name = "clocked_player",
    .state_size = sizeof(void *),
    .open = fm_player_open,
    .start = start,
    .process = process,
};
