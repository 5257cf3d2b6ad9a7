/* Deadlines in order, as an intrusive pairing heap: it has no capacity to run out of. [audio] */
#pragma once

#include "score/clock.h"

typedef struct FmScheduler FmScheduler;
typedef struct FmTimer FmTimer;

/* Within a frame, what is FM_EARLY comes before the inputs, and follows each input at once. */
typedef enum { FM_EARLY, FM_LATE } FmPhase;

struct FmTimer {
    FmMoment moment; /* on `clock` */
    FmDate date;
    int64_t frame;
    const FmClock *clock;
    void (*ring)(FmScheduler *scheduler, FmTimer *timer);
    /* If it says yes, ringing changes nothing that a slice is cut for. May be NULL. */
    bool (*is_soft)(const FmTimer *timer);
    int64_t floor;    /* if above 0, it rings no sooner than this frame */
    uint64_t horizon; /* the scheduler's, when it was set */
    int order;        /* breaks ties: the place of its owner in the score */
    uint64_t serial;  /* breaks the rest: the shape of the heap depends on the block size */
    FmPhase phase;
    bool set;
    FmTimer *child, *sibling, *above; /* `above` is the parent or the sibling before */
};

/* `*first` is the timer due first, or NULL. */
void fm_timers_add(FmTimer **first, FmTimer *timer);

/* Does nothing if the timer is not set. */
void fm_timers_remove(FmTimer **first, FmTimer *timer);
