/* An instant that waits: an interval's own trigger, or a Sync that several share. With L the latest
 * min of its live inputs, U the earliest max and T its trigger, it fires at max(L, min(T, U)).
 * All [audio]. */
#pragma once

#include "score/node.h"

struct FmSync {
    /* As written */
    FmProgram trigger;
    const FmSpan *quantize;
    FmNodes inputs, followers;
    FmNodes waiters; /* they come `after` an input, and so not before the sync */
    FmNode *owner;   /* its interval, or the timeline of a shared one */
    FmNode *grid;    /* NULL, or a child of that timeline: the grid is on its clock while it runs */
    bool shared;
    const void *origin;

    /* As it plays */
    int unready, alive;
    bool armed, expired, over;
    uint64_t spent; /* presses up to this serial were used on the way to any of its inputs */
    FmCause cause;
    FmTimer firing;
    FmTimer nominal; /* fires it while seeking without cues */
    FmLink link;     /* in the scheduler's `armed` */
};

/* Its owner starts. */
void fm_sync_begin(FmScheduler *, FmSync *);

/* An input reaches its min, reaches its max, or is skipped. */
void fm_sync_reach(FmScheduler *, FmSync *, FmNode *input);
void fm_sync_expire(FmScheduler *, FmSync *, FmNode *input);
void fm_sync_lose(FmScheduler *, FmSync *);

/* Fires it, on its grid, if it is armed. */
void fm_sync_request(FmScheduler *, FmSync *);

/* For the syncs that wait for a point of this node's grid: its clock has changed; or it has ended,
 * which counts as such a point. */
void fm_syncs_follow_grid(FmScheduler *, const FmNode *);
void fm_syncs_leave_grid(FmScheduler *, const FmNode *);

/* While seeking without cues, has it fire at the nominal end of `input`. */
void fm_sync_assume(FmScheduler *, FmSync *, FmNode *input);

/* A sync that has begun takes over from an armed one, in an edit. */
void fm_sync_succeed(FmScheduler *, FmSync *old, FmSync *);

void fm_sync_disarm(FmScheduler *, FmSync *);
void fm_sync_timers(FmScheduler *, FmSync *, void (*visit)(FmScheduler *, FmTimer *));

/* A control that expressions read has changed: looks for rises, and at every armed trigger. */
void fm_syncs_listen(FmScheduler *);

/* An input of a shared sync that states a duration and no bounds lasts exactly that long. */
static inline bool fm_sync_is_rigid(const FmNode *input)
{
    return input->end->shared && input->times[FM_DURATION] && !input->times[FM_MIN] &&
           !input->times[FM_MAX];
}

/* With no trigger to wait for and no time stated, a join waits for content that has an end. */
static inline bool fm_sync_awaits_content(const FmNode *input)
{
    return !input->end->trigger.count && !input->times[FM_DURATION] && !input->times[FM_MIN] &&
           isfinite(input->content_seconds);
}
