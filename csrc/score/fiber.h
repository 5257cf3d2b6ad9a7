/* The engine's side of a Lua task. Lua runs ahead, and sends what it does as deeds; the fiber does
 * them in order, waiting on its interval's own clock. So they land on their exact frames, follow
 * the tempo, and die with the interval. All [audio]. */
#pragma once

#include "score/keyboard.h"
#include "score/node.h"

enum { FM_MOST_FIBERS = 8192, FM_MOST_DEEDS = 16384 };

/* In the order of fm_deed_names. */
typedef enum {
    FM_DEED_OPEN,     /* be the task of `node`, from its present or next start */
    FM_DEED_JOIN,     /* run on the clock of `node`, from `frame` */
    FM_DEED_FORK,     /* let the fiber `other` go on from here */
    FM_DEED_WAIT,     /* for `span` */
    FM_DEED_TO_BEAT,  /* wait until `span.beats` from the node's start */
    FM_DEED_TO_FRAME, /* wait until `frame` */
    FM_DEED_SET,      /* send `value` to `control` */
    FM_DEED_ASSIGN,   /* the same, for a value that its description now has too */
    FM_DEED_NOTE,     /* play `note` on `control`, for `span` if it has a length */
    FM_DEED_END,
    FM_DEED_DISCARD, /* end at once, if its node has not started */
} FmDeedKind;

extern const char *const fm_deed_names[];

typedef struct FmDeed {
    FmDeedKind kind;
    int fiber, other;
    int64_t floor; /* it is done no sooner than this frame */
    int64_t frame; /* for an OPEN: Lua had heard of everything up to here */
    FmNode *node;
    FmControl *control;
    FmValue value;
    FmSpan span;
    FmNote note;
    struct FmDeed *next;
} FmDeed;

typedef struct {
    enum {
        FM_FIBER_FREE,
        FM_FIBER_DORMANT,
        FM_FIBER_EXPECTED,
        FM_FIBER_RUNNING,
        FM_FIBER_DEAD
    } state;
    FmNode *host;
    FmLink link;   /* in its host's `fibers` or `expected` */
    FmLink in_use; /* in the pool */
    FmDeed *first, *last;
    FmTimer timer;
    FmMoment cursor;
    FmDate time, position; /* of the cursor, once it has been reached */
    int64_t born;
    bool waiting; /* the cursor lies ahead */
    bool holds;   /* its host lasts until it ends */
} FmFiber;

struct FmFiberPool {
    FmFiber fibers[FM_MOST_FIBERS];
    FmDeed deeds[FM_MOST_DEEDS], *spare;
    int deeds_used; /* of the array; after that they come from `spare` */
    FmChain in_use;
};

static inline bool fm_fibers_have_room(const FmFiberPool *pool)
{
    return pool->spare || pool->deeds_used < FM_MOST_DEEDS;
}

void fm_fiber_take(FmScheduler *, const FmDeed *);

/* Kills the fibers on a node's clock; or applies `visit` to their timers. */
void fm_fibers_halt(FmScheduler *, FmNode *);
void fm_fibers_timers(FmScheduler *, FmNode *, void (*visit)(FmScheduler *, FmTimer *));

/* Moves every fiber, and what its deeds point at, from one edition of the score to the next. */
void fm_fibers_succeed(FmScheduler *, int edition);

/* Does a SET, an ASSIGN or a NOTE now, with durations on `clock`. */
void fm_deed_do(FmScheduler *, const FmDeed *, const FmClock *clock);

/* A Lua function as a process. */
extern const FmBehaviour fm_task;

/* Values and durations that go round, each list at its own pace. `detail` is an FmSequencer. */
extern const FmBehaviour fm_sequencer;

typedef struct {
    FmNode *node;
    FmControl *target;
    const FmDeed *deeds; /* a WAIT is a rest */
    const FmSpan *durations;
    int deed_count, duration_count;
    int64_t steps, step; /* `steps` is -1 for no limit */
    FmTimer timer;
} FmSequencer;
