/* The state of a short-time transform that runs. All [audio]. */
#pragma once

#include "spectral/transform.h"

enum { FM_HANDOVER = 1024 }; /* the most frames of a crossfade to new settings */

/* A ring for each channel, each of `mask` + 1 samples. */
typedef struct {
    float *samples;
    int channels, mask;
} FmRings;

typedef struct {
    const FmSpectral *spectral;
    const FmFrame *frame;
    const FmFrameLoops *loops;
    FmBinJob job;
    FmRings in, out;
    int margin; /* frames to spread the steps over */
    int lead;   /* frames from when a frame is due until it begins to sound */
    int steps, done, stagger;
    int channel_steps;       /* to analyse one, or to synthesise one */
    int64_t now, began, due; /* frames since its time 0 */
    int64_t number;
    uint64_t seed;
    bool fresh, used, pending, blown, channel_blown;
    float *scratch; /* NULL for the stack */

    /* Parameters are noted at each frame's centre, and wait here until that frame is due. */
    float *noted, *params, *pressed;
    int param_count, note_count;
    uint64_t gates; /* a bit for each parameter that keeps its highest value over a hop */

    /* After a change of settings: a row of its own share, then the old sound of each channel. */
    float *handover;
    int handed, handover_length;
} FmTransform;

static inline float *fm_ring_of(FmRings rings, int channel)
{
    return rings.samples + (size_t)channel * (size_t)(rings.mask + 1);
}

/* Does the due frame's steps, until `last` of them are done. */
void fm_transform_advance(FmTransform *transform, int last, float rate);

/* For FmUnit.replace. */
void fm_transform_replace(FmOp *op, FmOp *was);

/* Blends the old sound into frames of the output, while any of it is left. */
void fm_transform_hand_over(FmOp *op, int from, int count);
