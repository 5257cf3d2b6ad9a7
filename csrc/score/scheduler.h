/* Settles a score one frame at a time. It knows dates, and nothing of audio. All [audio]. */
#pragma once

#include "score/expression.h"

typedef struct FmNode FmNode;
typedef struct FmSync FmSync;
typedef struct FmFiberPool FmFiberPool;

/* How the scheduler's decisions reach the outside. Each happens at the scheduler's `now`. */
typedef struct {
    void (*started)(FmScheduler *, FmNode *);
    /* Its content is to fade for `release` ticks. */
    void (*stopped)(FmScheduler *, FmNode *, FmDate release);
    void (*skipped)(FmScheduler *, FmNode *);
    void (*marked)(FmScheduler *, FmNode *, int mark);
    void (*armed)(FmScheduler *, FmSync *, bool armed);
    void (*sent)(FmScheduler *, const void *message_origin);
    void (*set)(FmScheduler *, FmControl *);
    /* A loop that went round without time passing was ended. */
    void (*runaway)(FmScheduler *, FmNode *);
    void (*retimed)(FmScheduler *, FmNode *);
    void (*freed)(FmScheduler *, int fiber);
} FmListener;

struct FmScheduler {
    FmDate now; /* of what is being settled; within half a frame of `frame`, unless catching up */
    FmTimebase base;
    int64_t frame;
    const FmListener *listener;
    FmTimer *timers;
    FmChain armed;  /* FmSync */
    FmChain edges;  /* FmEdge */
    FmChain moving; /* FmControl whose `motion` is out of date */
    FmChain fades;  /* FmFades of the nodes that run */
    uint64_t timers_set;
    /* Messages are numbered. A trigger armed now sees those after `horizon`: all of this frame's,
     * less the one that led to its arming. */
    uint64_t serial, frame_serial, horizon;
    uint64_t revision;     /* counts changes to controls' levels and to clocks */
    int64_t assumed_until; /* up to this frame, triggers fire at their nominal dates; or -1 */
    bool seeks_name;
    int edition; /* of the score that it runs */
    int relays;
    int64_t ahead;       /* frames by which a soft timer is ahead of the sound */
    FmChain touched;     /* FmControl that no longer stand as they were described */
    FmFiberPool *fibers; /* NULL if Lua takes no part */
};

void fm_scheduler_init(FmScheduler *scheduler, int rate, const FmListener *listener);

/* Rings the soft timers after `from`, and returns the frame of the first other one, or `limit`. */
int64_t fm_scheduler_play_ahead(FmScheduler *scheduler, int64_t from, int64_t limit);

/* A frame is reached, takes its edits, is opened, takes its inputs in order, and is closed. Frames
 * in which nothing is due and nothing arrives may be left out. */
void fm_scheduler_reach(FmScheduler *scheduler, int64_t frame);
void fm_scheduler_open(FmScheduler *scheduler);
void fm_scheduler_fire(FmScheduler *scheduler, double number); /* a waiting trigger, from 1 */
void fm_scheduler_input(FmScheduler *scheduler, FmControl *control, FmValue value);
void fm_scheduler_close(FmScheduler *scheduler);

/* The next frame in which something is due, or FM_NO_FRAME. */
static inline int64_t fm_scheduler_next(const FmScheduler *scheduler)
{
    return scheduler->timers ? scheduler->timers->frame : FM_NO_FRAME;
}

/* Sets a timer, whose `ring` and `order` are in place, for a moment on a clock; or for now. */
void fm_timer_set(FmScheduler *, FmTimer *, const FmClock *, FmMoment, FmPhase);
void fm_timer_set_now(FmScheduler *, FmTimer *, FmPhase);
void fm_timer_cancel(FmScheduler *, FmTimer *);

/* If `old` is set, `timer` takes its place, on `clock`. */
void fm_timer_move(FmScheduler *, FmTimer *old, FmTimer *timer, const FmClock *clock);

/* Call these before and after a change to the timer's clock. */
void fm_timer_pin(FmScheduler *, FmTimer *);
void fm_timer_refresh(FmScheduler *, FmTimer *);
