/* Four times the rate and back, in lanes. Each doubling is an elliptic half-band filter made of two
 * chains of all-passes: flat to 0.42 of the rate, with a delay of about four frames there and back.
 * All [any]. */
#pragma once

#include "base/lanes.h"

enum { FM_OVERSAMPLING = 4, FM_STEEP_SECTIONS = 6, FM_GENTLE_SECTIONS = 4 };

/* For one direction. Zeroed, it is at rest. */
typedef struct {
    lanes steep[FM_STEEP_SECTIONS], gentle[FM_GENTLE_SECTIONS];
} FmOversampler;

static const float fm_steep_half_band[] = {0.0453621643f, 0.168087481f, 0.337149688f,
                                           0.522377854f,  0.708064136f, 0.897445591f};
static const float fm_gentle_half_band[] = {0.0413554705f, 0.167135117f, 0.387893283f,
                                            0.742130013f};

/* Even sections filter pair[0], and odd ones pair[1]. */
FM_INLINE void fm_half_band(lanes *memory, const float *coefficients, int sections, lanes *pair)
{
#pragma GCC unroll 8
    for (int k = 0; k < sections; k++) {
        lanes x = pair[k & 1], y = fm_fma(fm_splat(coefficients[k]), x, memory[k]);
        memory[k] = fm_fma(fm_splat(-coefficients[k]), y, x);
        pair[k & 1] = y;
    }
}

FM_INLINE void fm_upsample(FmOversampler *filter, lanes x, lanes fine[FM_OVERSAMPLING])
{
    lanes pair[2] = {x, x};
    fm_half_band(filter->steep, fm_steep_half_band, FM_STEEP_SECTIONS, pair);
    fine[0] = fine[1] = pair[0];
    fine[2] = fine[3] = pair[1];
    fm_half_band(filter->gentle, fm_gentle_half_band, FM_GENTLE_SECTIONS, fine);
    fm_half_band(filter->gentle, fm_gentle_half_band, FM_GENTLE_SECTIONS, fine + 2);
}

FM_INLINE lanes fm_downsample(FmOversampler *filter, const lanes fine[FM_OVERSAMPLING])
{
    lanes early[2] = {fine[1], fine[0]}, late[2] = {fine[3], fine[2]};
    fm_half_band(filter->gentle, fm_gentle_half_band, FM_GENTLE_SECTIONS, early);
    fm_half_band(filter->gentle, fm_gentle_half_band, FM_GENTLE_SECTIONS, late);
    lanes pair[2] = {late[0] + late[1], early[0] + early[1]};
    fm_half_band(filter->steep, fm_steep_half_band, FM_STEEP_SECTIONS, pair);
    return 0.25f * (pair[0] + pair[1]);
}
