#include "score/curve.h"

#include <math.h>

static FmBend bend_of(const FmSegment *s)
{
    if (s->from == s->to || (s->bend == FM_EXPONENTIAL && s->from * s->to <= 0))
        return FM_LINEAR;
    return s->bend;
}

double fm_segment_value(const FmSegment *s, double u)
{
    if (!(u < 1))
        return s->to;
    if (u <= 0)
        return s->from;
    switch (bend_of(s)) {
    case FM_EXPONENTIAL:
        return s->from * pow(s->to / s->from, u);
    case FM_STEP:
        return s->from;
    case FM_POWER:
        return s->from + (s->to - s->from) * pow(u, s->power);
    default:
        return s->from + (s->to - s->from) * u;
    }
}

long double fm_segment_area(const FmSegment *s, long double u)
{
    if (u > 1)
        return fm_segment_area(s, 1) + (u - 1) * s->to;
    long double from = s->from, rise = s->to - from;
    switch (u < 0 ? FM_STEP : bend_of(s)) {
    case FM_EXPONENTIAL:
        return from * expm1l(u * logl(s->to / from)) / logl(s->to / from);
    case FM_STEP:
        return from * u;
    case FM_POWER:
        return from * u + rise * powl(u, s->power + 1) / (s->power + 1);
    default:
        return (from + rise * u / 2) * u;
    }
}

long double fm_segment_reach(const FmSegment *s, long double area)
{
    long double whole = fm_segment_area(s, 1), low = 0, high = 1;
    if (area > whole)
        return s->to > 0 ? 1 + (area - whole) / s->to : INFINITY;
    if (area <= 0)
        return s->from > 0 ? area / s->from : 0;
    for (int bit = 0; bit < 64; bit++) {
        long double middle = (low + high) / 2;
        *(fm_segment_area(s, middle) < area ? &low : &high) = middle;
    }
    return high;
}
