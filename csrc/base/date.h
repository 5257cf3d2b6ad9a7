/* Exact time. All [any]. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* A count of ticks, in a significand of 64 bits or more. Whole ticks add exactly for centuries;
 * the bits left over carry the fraction of a tick that a beat at 133 bpm leaves, so that a million
 * such steps stay within a thousandth of a frame. */
typedef long double FmDate;

#define FM_NEVER ((FmDate)INFINITY)
#define FM_NO_FRAME INT64_MAX

/* A tick is 1/705,600,000 s, or the nearest length that divides both a frame and a second. */
typedef struct {
    int rate;             /* frames a second */
    FmDate frame, second; /* ticks */
} FmTimebase;

/* A duration as it was written: the sum of four parts. A beat is a quarter note. */
typedef struct {
    double seconds, samples, beats, bars;
} FmSpan;

FmTimebase fm_timebase(int rate);

/* The nearest frame; halves go up. FM_NO_FRAME for a date out of reach. */
int64_t fm_date_frame(const FmTimebase *base, FmDate date);

/* The part of a span that no tempo affects. */
FmDate fm_span_ticks(const FmTimebase *base, FmSpan span);

static inline bool fm_span_is_musical(FmSpan span)
{
    return span.beats != 0 || span.bars != 0;
}

static inline bool fm_span_is_zero(FmSpan span)
{
    return !fm_span_is_musical(span) && span.seconds == 0 && span.samples == 0;
}

/* The whole span in seconds, at a steady tempo (bpm) and `bar` beats a bar. */
static inline double fm_span_seconds(FmSpan span, double rate, double tempo, double bar)
{
    const double beats = span.beats + span.bars * bar; /* a tempo can be 0 */
    return span.seconds + span.samples / rate + (beats != 0 ? beats * 60 / tempo : 0);
}
