/* The recent past of one channel, read at any distance. */
#pragma once

#include <math.h>

#include "base/arena.h"
#include "base/lanes.h"

#define FM_LOUDEST_KEPT 1e12f

typedef struct {
    float *samples;
    int size, newest;
    int filled; /* frames written since it was cleared; what lies beyond reads as silence */
} FmDelayLine;

/* [control] A line that can be read up to `frames` back. */
static inline FmDelayLine fm_delay_line(FmArena *arena, double frames)
{
    int size = (int)frames + 4;
    return (FmDelayLine){.samples = FM_NEW(arena, float, size), .size = size};
}

/* The rest are [audio]. This one takes no time, however long the line is. */
FM_INLINE void fm_line_clear(FmDelayLine *line)
{
    line->newest = line->filled = 0;
}

/* Replaces the newest frame. A sample that has blown up is not kept, to come round again. */
FM_INLINE void fm_line_amend(FmDelayLine *line, float x)
{
    line->samples[line->newest] = fabsf(x) < FM_LOUDEST_KEPT ? x : 0;
}

FM_INLINE void fm_line_push(FmDelayLine *line, float x)
{
    line->newest = line->newest + 1 == line->size ? 0 : line->newest + 1;
    line->filled += line->filled < line->size;
    fm_line_amend(line, x);
}

/* The frame `back` before the newest. */
FM_INLINE float fm_line_at(const FmDelayLine *line, int back)
{
    int at = line->newest - back;
    return back < line->filled ? line->samples[at < 0 ? at + line->size : at] : 0;
}

/* The Catmull-Rom spline from b (at 0) to c (at 1). It amplifies no frequency. */
FM_INLINE float fm_spline(float a, float b, float c, float d, float t)
{
    float cubic = 3 * (b - c) + (d - a), square = 2 * a - 5 * b + 4 * c - d;
    return b + 0.5f * t * ((c - a) + t * (square + t * cubic));
}

/* `back` is from 0 to the line's length. Under two frames it is linear, so that a loop which feeds
 * the result into the newest frame stays stable. */
FM_INLINE float fm_line_read(const FmDelayLine *line, double back)
{
    int whole = (int)back;
    float part = (float)(back - whole);
    if (whole >= 2 && whole + 2 < line->filled && whole + 2 <= line->newest) {
        const float *at = line->samples + line->newest - whole;
        return fm_spline(at[1], at[0], at[-1], at[-2], part);
    }
    float near = fm_line_at(line, whole), far = fm_line_at(line, whole + 1);
    if (whole < 2)
        return near + part * (far - near);
    return fm_spline(fm_line_at(line, whole - 1), near, far, fm_line_at(line, whole + 2), part);
}

/* Seconds as frames, from 0 to `most`. What only a float's rounding keeps from being whole is. */
FM_INLINE double fm_frames_of(float seconds, double rate, double most)
{
    double frames = seconds > 0 ? FM_MIN(seconds * rate, most) : 0;
    double whole = (double)(int64_t)(frames + 0.5);
    return fabs(frames - whole) <= frames * 0x1p-22 ? whole : frames;
}
