/* A feed is a flow that workers compute into a ring, ahead of the audio thread. Feeds come from
 * one pool, so a score pays only for those that sound, and a few workers serve them all. Whoever
 * may wait does the work itself: an offline render needs no thread. */
#pragma once

#include "stream/flow.h"

/* A unit's hold on a feed. Zeroed, it holds none. */
typedef struct {
    struct FmFeed *feed;
    uint64_t ticket;
} FmLease;

/* Who calls, and when. */
typedef struct {
    const void *engine; /* only compared */
    int64_t frame;
    bool may_wait;
} FmCaller;

/* Frames that lie side by side in memory. Without `channels` they are silent. */
typedef struct {
    float *const *channels;
    int64_t offset;
    int frames;
    const char *problem;
} FmView;

/* [audio] Starts a flow whose frames are wanted from `first` on. If every feed is taken, the lease
 * holds none. */
void fm_feed_open(FmLease *lease, const FmCourse *course, int64_t first, FmCaller caller);

/* [audio] Call it in every slice. No unit is told when its interval stops, so a feed that misses a
 * few slices goes back to the pool; this is false from then on. */
bool fm_feed_keep(FmLease *lease, FmCaller caller);

/* [audio] The next mark of a stretched course. */
void fm_feed_post(const FmLease *lease, double position);

/* [audio] Up to `frames` from frame `at` on, valid until the next call. `at` never goes back. */
FmView fm_feed_view(const FmLease *lease, int64_t at, int frames, FmCaller caller);

/* [audio, or control once the unit has stopped] */
void fm_feed_close(FmLease *lease);

/* [control] Keeps the workers running until the arena is freed; raises its error. */
void fm_feeds_serve(FmArena *arena);

/* [control] Waits until no worker reads the source, whose leases must all be closed. */
void fm_feeds_forget(const FmSource *source);

/* [worker] Does a little for each feed that needs it; false if none did. */
bool fm_feeds_work(void);

/* [any] Never blocks. */
void fm_workers_wake(void);
