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
    const FmClock *clock = clock_of(op);
    if (clock && !clock->base) /* in an edit, sound is handed over before the clocks are */
        clock = &run->track->node->predecessor->clock;
    /* One that joins a running interval starts where it would have stood. */
    fm_player_start(op, clock, run->fresh ? start.skip : op->context->frame - run->origin);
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
