/* The functions of bin programs, in lanes. Silent bins are common, so none gives NaN for them. */
#pragma once

#include "dsp/maths.h"

FM_INLINE lanes fm_bin_truth(int_lanes mask)
{
    return fm_keep(mask, fm_splat(1));
}

FM_INLINE lanes fm_bin_divide(lanes a, lanes b)
{
    return fm_keep(~fm_equal(b, fm_splat(0)), a / b);
}

/* For any `x`: those too large for the trick are whole already. */
FM_INLINE lanes fm_bin_round(lanes x)
{
    lanes size = fm_abs(x);
    return fm_select(fm_less(size, fm_splat(0x1p23f)), fm_flip((size + 0x1p23f) - 0x1p23f, x), x);
}

FM_INLINE lanes fm_bin_floor(lanes x)
{
    lanes nearest = fm_bin_round(x);
    return nearest - fm_bin_truth(fm_less(x, nearest));
}

/* 0 to any power but 0 is 0, and so is a negative number to one that is not whole. */
FM_INLINE lanes fm_bin_power(lanes a, lanes b)
{
    const lanes zero = fm_splat(0), size = fm_exp2(b * fm_log2(fm_abs(a)));
    const int_lanes even = fm_equal(fm_bin_round(b * 0.5f), b * 0.5f);
    const lanes if_negative = fm_keep(fm_equal(fm_bin_round(b), b), fm_select(even, size, -size));
    return fm_select(fm_equal(a, zero), fm_bin_truth(fm_equal(b, zero)),
                     fm_select(fm_less(a, zero), if_negative, size));
}

/* An angle in quarter turns, from -2 to 2. */
FM_INLINE lanes fm_bin_quarters(lanes radians)
{
    lanes turns = radians * (float)(0.5 / FM_PI);
    return 4.0f * (turns - fm_bin_round(turns));
}

FM_INLINE lanes fm_bin_sin(lanes radians)
{
    lanes x = fm_bin_quarters(radians), size = fm_abs(x);
    return fm_flip(fm_sin_quarter(fm_min(size, 2.0f - size)), x);
}

FM_INLINE lanes fm_bin_cos(lanes radians)
{
    return fm_sin_quarter(1.0f - fm_abs(fm_bin_quarters(radians)));
}

/* atan2, folded to within a sixteenth of a turn, where eight terms of the series are enough. */
FM_INLINE lanes fm_bin_phase(lanes real, lanes imag)
{
    static const float series[] = {1,        -1 / 3.0f,  1 / 5.0f,  -1 / 7.0f,
                                   1 / 9.0f, -1 / 11.0f, 1 / 13.0f, -1 / 15.0f};
    const lanes x = fm_abs(real), y = fm_abs(imag), low = fm_min(x, y), high = fm_max(x, y);
    const int_lanes wide = fm_less(0.41421356f * high, low);
    const lanes z = fm_bin_divide(low - fm_keep(wide, high), high + fm_keep(wide, low));
    lanes angle =
        fm_fma(z, fm_polynomial(z * z, series, 8), fm_keep(wide, fm_splat((float)(FM_PI / 4))));
    angle = fm_select(fm_less(x, y), (float)(FM_PI / 2) - angle, angle);
    angle = fm_select(fm_less(real, fm_splat(0)), (float)FM_PI - angle, angle);
    return fm_select(fm_less(imag, fm_splat(0)), -angle, angle);
}

/* From 0 up to 1. */
FM_INLINE lanes fm_bin_random(lanes index, uint64_t key)
{
    uint_lanes x = (uint_lanes)fm_to_int(index) + (uint32_t)key;
    x = (x ^ x >> 17) * 0xed5ad4bbu;
    x = (x ^ x >> 11 ^ (uint32_t)(key >> 32)) * 0xac4c1b51u;
    x = (x ^ x >> 15) * 0x31848babu;
    return fm_to_float((int_lanes)(x >> 8)) * 0x1p-24f;
}
