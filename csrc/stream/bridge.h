/* Keeps a sound in memory in step for the moment that a worker needs, when it starts at a speed
 * that nobody foresaw. It plays a few grains at their own pace, each joined to the last where
 * their waves agree. All [audio]. */
#pragma once

#include "stream/flow.h"

enum { FM_GRAINS = 6 };

typedef struct {
    int grain;  /* frames; 0 if there is no bridge */
    bool still; /* the clock stands, so it is silent */
    int64_t
        from[FM_GRAINS + 1]; /* in the source; the last is where the stretcher is to take over */
} FmBridge;

/* A bridge of `frames` along a straight course, at `pace` in place of its own. */
FmBridge fm_bridge_plan(const FmCourse *course, double pace, int frames);

/* One channel of it, `age` frames in. The last grain goes on for as long as it is read. */
void fm_bridge_read(const FmBridge *bridge, const FmCourse *course, int channel, int64_t age,
                    float *out, int frames);
