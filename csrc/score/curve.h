/* Segments and curves through points. All [any]. */
#pragma once

typedef enum { FM_LINEAR, FM_EXPONENTIAL, FM_STEP, FM_POWER } FmBend;

typedef struct {
    double from, to; /* an exponential segment needs both on one side of 0, or it is linear */
    FmBend bend;
    double power; /* FM_POWER: from + (to - from) u^power */
} FmSegment;

/* The value at `u`, which is held within 0 to 1. */
double fm_segment_value(const FmSegment *segment, double u);

/* The area under the segment from 0 to `u`. Past 1 the last value holds. */
long double fm_segment_area(const FmSegment *segment, long double u);

/* The `u` at which the area is reached, for a segment that is nowhere negative. */
long double fm_segment_reach(const FmSegment *segment, long double area);
