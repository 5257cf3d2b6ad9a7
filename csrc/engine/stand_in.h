/* A sound that stands in for the live input. A long file is read from disk as it plays. */
#pragma once

#include "stream/feed.h"

/* Zeroed, it has no sound. */
typedef struct {
    FmSource *source;
    FmLease lease;
    int64_t frame;               /* the sound's next; [audio]'s */
    bool may_wait;               /* for the disk */
    const char *_Atomic problem; /* the first; [audio] writes it */
} FmStandIn;

/* [control] The sound at `rate`, from the frame `first`. Unless it `may_wait`, workers read ahead
 * for as long as `arena` lasts. */
bool fm_stand_in_open(FmStandIn *, FmSamples *sound, int rate, int64_t first, bool may_wait,
                      FmArena *arena, FmError *error);

/* [audio] The next frames, with silence past the end. */
void fm_stand_in_read(FmStandIn *, float *interleaved, int frames);

/* [control] */
void fm_stand_in_close(FmStandIn *);
