/* One cycle of a waveform, kept at many bandwidths: level k has its harmonics up to 2^((k - 1) /
 * 3), so level 0 is its mean. Each level is the control points of a cubic B-spline. */
#pragma once

#include <stdint.h>

#include "base/arena.h"

enum { FM_CYCLE_LEVELS_AN_OCTAVE = 3, FM_CYCLE_MOST_LEVELS = 47 };

typedef struct {
    int bits;      /* it has 2^bits points */
    float *points; /* also points[-1], and two past the end */
} FmCycleLevel;

typedef struct {
    int top; /* the first level that has every harmonic; there are at most 32,768 */
    FmCycleLevel levels[FM_CYCLE_MOST_LEVELS];
} FmCycle;

/* [control] It lasts as long as the arena, and all who ask for the same samples share one. */
const FmCycle *fm_cycle(const float *samples, int count, FmArena *arena);

/* [any] A level's value at a phase that counts 2^32 to the turn. */
static inline float fm_cycle_at(const FmCycleLevel *level, uint32_t phase)
{
    const float *p = level->points + (phase >> (32 - level->bits));
    const float t = (float)(phase << level->bits) * 0x1p-32f, u = 1 - t;
    const float before = (p[-1] - p[0]) - (p[0] - p[1]), after = (p[2] - p[1]) - (p[1] - p[0]);
    return u * p[0] + t * p[1] + (u * u * u * before + t * t * t * after) * (1.0f / 6);
}
