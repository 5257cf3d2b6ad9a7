/* Elementary functions in lanes, each good to about one part in ten million. All [any]. */
#pragma once

#include "base/lanes.h"

#define FM_PI 3.14159265358979323846
#define FM_LOG2_E 1.44269504088896340736f

/* sin(pi x / 2), for x from -1 to 1. The error is relative, so small angles stay exact. */
FM_INLINE lanes fm_sin_quarter(lanes x)
{
    static const float minimax[] = {1.57079632f, -0.645963711f, 0.079689679f, -0.00467376662f,
                                    0.000151485131f};
    return x * fm_polynomial(x * x, minimax, 5);
}

/* The sine of a phase that counts 2^32 to the turn. */
FM_INLINE lanes fm_sin_phase(uint_lanes phase)
{
    const lanes nearest_zero_falls = fm_from_bits((int_lanes)(phase + (1u << 30)));
    return fm_sin_quarter(
        fm_flip(fm_to_float((int_lanes)(phase << 1)) * 0x1p-31f, nearest_zero_falls));
}

/* tan(pi x) as top / bottom, for x from 0 to 0.5: filters fold the division into their own. */
FM_INLINE void fm_tan_ratio(lanes x, lanes *top, lanes *bottom)
{
    static const float fit[] = {0.785398138f, -0.557731243f, -0.134928187f, -0.0509036514f,
                                -0.0299892617f};
    *top = x * fm_polynomial(x * x, fit, 5);
    *bottom = fm_fma(-x, x, fm_splat(0.25f));
}

/* Splits 2^x into scale (1 + excess). */
FM_INLINE lanes fm_exp2_parts(lanes x, lanes *scale)
{
    static const float minimax[] = {0.693147188f,   0.240226498f,   0.0555035743f,
                                    0.00961823761f, 0.00133907367f, 0.000154034668f};
    x = fm_clamp(x, -126, 127);
    lanes shifted = x + 0x1.8p23f, fraction = x - (shifted - 0x1.8p23f);
    *scale = fm_from_bits((int_lanes)(((uint_lanes)fm_bits(shifted) + 127u) << 23));
    return fraction * fm_polynomial(fraction, minimax, 6);
}

FM_INLINE lanes fm_exp2(lanes x)
{
    lanes scale, excess = fm_exp2_parts(x, &scale);
    return fm_fma(scale, excess, scale);
}

/* 2^x - 1, exact near 0. */
FM_INLINE lanes fm_exp2m1(lanes x)
{
    lanes scale, excess = fm_exp2_parts(x, &scale);
    return fm_fma(scale, excess, scale - 1.0f);
}

/* For x above 0; 0 gives -127. */
FM_INLINE lanes fm_log2(lanes x)
{
    static const float minimax[] = {2.88539008f, 0.961798854f, 0.576713771f, 0.431750112f};
    uint_lanes bits = (uint_lanes)fm_bits(x);
    int_lanes exponent = (int_lanes)(bits - 0x3f3504f3u) >> 23; /* leaves sqrt(1/2) to sqrt(2) */
    lanes mantissa = fm_from_bits((int_lanes)(bits - ((uint_lanes)exponent << 23)));
    lanes z = (mantissa - 1.0f) / (mantissa + 1.0f);
    return fm_fma(z, fm_polynomial(z * z, minimax, 4), fm_to_float(exponent));
}

FM_INLINE lanes fm_tanh(lanes x)
{
    lanes excess = fm_exp2m1(x * (2 * FM_LOG2_E));
    return excess / (excess + 2.0f);
}
