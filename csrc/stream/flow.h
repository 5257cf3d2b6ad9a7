/* A source on its way to being heard, straight or through Rubber Band. Its frames depend on its
 * course and its marks alone: not on who computes them, when, or how many at a time. */
#pragma once

#include "stream/source.h"

enum {
    FM_FEED_CHANNELS = 256,
    FM_STRIDE = 480, /* frames heard from one mark to the next */
    FM_MARKS_KEPT = 256,
};

#define FM_STILL (1.0 / 256) /* a slower pace is a pause */

/* Stretching looks at more frames at higher rates: 1, 2 or 4 times as many. */
static inline int fm_rate_factor(int rate)
{
    return rate > 131072 ? 4 : rate > 65536 ? 2 : 1;
}

/* A stretched frame needs the marks up to this many frames after it. */
static inline int fm_flow_reach(int rate)
{
    return 7 * FM_STRIDE * fm_rate_factor(rate);
}

typedef struct {
    FmSource *source;
    int64_t first, end; /* as a cursor's */
    int64_t from;       /* the source's frame that is heard first */
    bool stretched;
    double pitch; /* a factor on every frequency */
    double pace;  /* the source's frames for each frame heard, until the marks take over */
    int lead;     /* the number of the first mark that is posted */
} FmCourse;

/* Mark k is where in the source frame k × FM_STRIDE is to be. One thread posts them, in order. */
typedef struct {
    _Atomic double positions[FM_MARKS_KEPT];
    atomic_llong count; /* starts at the course's `lead` */
} FmMarks;

typedef struct FmFlow FmFlow;

/* [worker] NULL, with a `problem`, if it cannot be made. `marks` must outlive it. */
FmFlow *fm_flow_new(const FmCourse *course, FmMarks *marks, const char **problem);

/* [worker] Does a little work toward the next `most` frames, at most FM_SOURCE_CHUNK. Returns how
 * many it gave, which may be 0; or -1 if it waits for marks. */
int fm_flow_read(FmFlow *flow, float *const *out, int most);

/* [worker] What has gone wrong with its source, or NULL. */
const char *fm_flow_problem(const FmFlow *flow);

/* [worker] Takes NULL too. */
void fm_flow_free(FmFlow *flow);

/* [control] The first frames of a course, so that it can start before a worker has heard of it.
 * The source owns them. NULL, with a `problem`, on failure. */
const FmSamples *fm_head_of(const FmCourse *course, const char **problem);
void fm_heads_free(FmSource *source);
