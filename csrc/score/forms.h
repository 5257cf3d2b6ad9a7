/* The ways in which an interval starts its children. All [audio]. */
#pragma once

#include "score/node.h"

extern const FmBehaviour fm_parallel, fm_sequence, fm_choice;

/* `detail` is an FmTimeline. */
extern const FmBehaviour fm_timeline;

typedef struct {
    FmSync *syncs;
    int sync_count;
    bool has_grids; /* one of its syncs has a `grid` */
} FmTimeline;

/* `detail` is an FmLoop; the one child is the pass. */
extern const FmBehaviour fm_loop;

typedef struct {
    int64_t times; /* -1: no limit */
    FmProgram again;
    int64_t passes;
    uint64_t since; /* the horizon when the pass began */
    int64_t frame;  /* in which the last pass ended */
    int same_frame; /* passes that ended in that frame */
} FmLoop;

/* Something that `followers` await has happened, or never will. */
void fm_followers_release(FmScheduler *, FmNodes followers, bool happened, FmCause);
