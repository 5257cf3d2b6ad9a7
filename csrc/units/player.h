/* Plays a source in step with a clock. While that runs at speed 1 the source's own frames are
 * heard; otherwise they are stretched on a worker, and a change is heard FM_SPEED_DELAY later. */
#pragma once

#include "score/clock.h"
#include "stream/feed.h"
#include "units/unit.h"

enum {
    FM_SPEED_DELAY = 20 * FM_STRIDE, /* frames, times fm_rate_factor */
    FM_MOST_ENTRIES = 4,
};

/* A player's FmSetup.data. */
typedef struct {
    FmSource *source;
    int64_t end;    /* in the source, over all its passes */
    int64_t length; /* frames of its clock */
    double ratio, pitch;
    double speed;                    /* of its clock, as far as the score tells */
    double entries[FM_MOST_ENTRIES]; /* frames of its clock at which it is expected to start */
    int entry_count;
} FmPlayback;

/* [control] An FmUnit's `open`, for a state of one pointer. */
void fm_player_open(void *state, const FmSetup *setup, FmArena *arena);

/* [audio] Without a clock it keeps the speed that it had. */
void fm_player_start(FmOp *op, const FmClock *clock, int64_t skip);
void fm_player_process(FmOp *op, const FmClock *clock, int from, int to);

static inline FmCaller fm_caller(const FmOp *op)
{
    return (FmCaller){op->context, op->context->frame, op->context->offline};
}
