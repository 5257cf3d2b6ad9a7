/* The `lanes` type: one float for each of FM_LANES voices. A file that includes this is compiled
 * for 1, 4, 8 and 16 lanes. Arithmetic uses C's operators, with float literals; comparisons and
 * conversions use the functions here, which also hold for the plain float of one lane. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifndef FM_LANES
#define FM_LANES 1
#endif

#define FM_INLINE static inline __attribute__((always_inline))

#if FM_LANES == 1
typedef float lanes;
typedef int32_t int_lanes;
typedef uint32_t uint_lanes;
#define FM_CONVERT(x, type) ((type)(x))
#define FM_MASK(comparison) (-(int_lanes)(comparison))
#define FM_LANE(x, lane) ((&(x))[lane])
#else
typedef float lanes __attribute__((vector_size(4 * FM_LANES)));
typedef int32_t int_lanes __attribute__((vector_size(4 * FM_LANES)));
typedef uint32_t uint_lanes __attribute__((vector_size(4 * FM_LANES)));
#define FM_CONVERT(x, type) __builtin_convertvector(x, type)
#define FM_MASK(comparison) (comparison)
#define FM_LANE(x, lane) ((x)[lane])
#endif

/* GCC's x86 built-ins stand in for <immintrin.h>, which would triple the time of a build. */
#if defined(__x86_64__) && !defined(__clang__)
#define FM_X86_LANES FM_LANES
#else
#define FM_X86_LANES 0
#endif

/* For a kernel of one lane whose frames do not depend on each other: the compiler runs its loop
 * along time, in the widest registers that there are. It must round the same way in each. */
#if FM_X86_LANES == 1 && !defined(__SANITIZE_THREAD__)
#define FM_ALONG_TIME __attribute__((target_clones("default", "avx2", "avx512f")))
#else
#define FM_ALONG_TIME
#endif

/* Before a loop over frames that does so little that its counting would show. */
#if FM_LANES > 1
#define FM_UNROLL_LANES _Pragma("GCC unroll 4")
#else
#define FM_UNROLL_LANES
#endif

FM_INLINE lanes fm_splat(float x)
{
    return x - (lanes){0};
}

FM_INLINE int_lanes fm_bits(lanes x)
{
    int_lanes bits;
    memcpy(&bits, &x, sizeof x);
    return bits;
}

FM_INLINE lanes fm_from_bits(int_lanes bits)
{
    lanes x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

FM_INLINE lanes fm_to_float(int_lanes x)
{
    return FM_CONVERT(x, lanes);
}

/* Toward zero. `x` must fit. */
FM_INLINE int_lanes fm_to_int(lanes x)
{
    return FM_CONVERT(x, int_lanes);
}

/* Masks are all ones where the comparison holds, which it never does for NaN. */
FM_INLINE int_lanes fm_less(lanes a, lanes b)
{
    return FM_MASK(a < b);
}

FM_INLINE int_lanes fm_equal(lanes a, lanes b)
{
    return FM_MASK(a == b);
}

FM_INLINE lanes fm_select(int_lanes mask, lanes chosen, lanes otherwise)
{
#if FM_LANES == 1
    return mask ? chosen : otherwise;
#else
    return fm_from_bits((mask & fm_bits(chosen)) | (~mask & fm_bits(otherwise)));
#endif
}

/* `x` where the mask is set, else 0. */
FM_INLINE lanes fm_keep(int_lanes mask, lanes x)
{
    return fm_from_bits(mask & fm_bits(x));
}

/* A bit for each lane of a mask, the first lane lowest. */
FM_INLINE unsigned fm_lane_bits(int_lanes mask)
{
#if FM_X86_LANES == 16
    return __builtin_ia32_cvtd2mask512(mask);
#elif FM_X86_LANES == 8
    return (unsigned)__builtin_ia32_movmskps256((lanes)mask);
#elif FM_X86_LANES == 4
    return (unsigned)__builtin_ia32_movmskps((lanes)mask);
#else
    unsigned bits = 0;
    for (int lane = 0; lane < FM_LANES; lane++)
        bits |= (FM_LANE(mask, lane) ? 1u : 0u) << lane;
    return bits;
#endif
}

FM_INLINE bool fm_any(int_lanes mask)
{
    return fm_lane_bits(mask) != 0;
}

/* a b + c. Builds use -ffp-contract=off, so this alone decides what is fused: left to the compiler,
 * two copies of one loop could round differently, and samples would depend on the block size. */
FM_INLINE lanes fm_fma(lanes a, lanes b, lanes c)
{
#if FM_X86_LANES == 16
    return __builtin_ia32_vfmaddps512_mask(a, b, c, -1, 4);
#elif FM_X86_LANES == 8
    return __builtin_ia32_vfmaddps256(a, b, c);
#else
    return a * b + c;
#endif
}

/* Both give `b` where `a` is NaN. */
FM_INLINE lanes fm_min(lanes a, lanes b)
{
#if FM_X86_LANES == 16
    return __builtin_ia32_minps512_mask(a, b, a, -1, 4);
#elif FM_X86_LANES == 8
    return __builtin_ia32_minps256(a, b);
#elif FM_X86_LANES == 4
    return __builtin_ia32_minps(a, b);
#else
    return fm_select(fm_less(a, b), a, b);
#endif
}

FM_INLINE lanes fm_max(lanes a, lanes b)
{
#if FM_X86_LANES == 16
    return __builtin_ia32_maxps512_mask(a, b, a, -1, 4);
#elif FM_X86_LANES == 8
    return __builtin_ia32_maxps256(a, b);
#elif FM_X86_LANES == 4
    return __builtin_ia32_maxps(a, b);
#else
    return fm_select(fm_less(b, a), a, b);
#endif
}

/* NaN gives `low`. */
FM_INLINE lanes fm_clamp(lanes x, float low, float high)
{
    return fm_min(fm_max(x, fm_splat(low)), fm_splat(high));
}

FM_INLINE lanes fm_abs(lanes x)
{
    return fm_from_bits(fm_bits(x) & INT32_MAX);
}

/* `x`, negated where `sign` is negative. */
FM_INLINE lanes fm_flip(lanes x, lanes sign)
{
    return fm_from_bits(fm_bits(x) ^ (fm_bits(sign) & INT32_MIN));
}

/* The nearest whole number, for |x| below 2^22. */
FM_INLINE lanes fm_round(lanes x)
{
    return (x + 0x1.8p23f) - 0x1.8p23f;
}

/* What is left over from that. */
FM_INLINE lanes fm_remainder(lanes x)
{
#if FM_X86_LANES == 16
    return __builtin_ia32_reduceps512_mask(x, 8, x, 0xffff);
#elif FM_X86_LANES == 8
    return x - __builtin_ia32_roundps256(x, 8);
#else
    return x - fm_round(x);
#endif
}

FM_INLINE lanes fm_sqrt(lanes x)
{
#if FM_X86_LANES == 16
    return __builtin_ia32_sqrtps512_mask(x, x, -1, 4);
#elif FM_X86_LANES == 8
    return __builtin_ia32_sqrtps256(x);
#else
    for (int lane = 0; lane < FM_LANES; lane++)
        FM_LANE(x, lane) = __builtin_sqrtf(FM_LANE(x, lane));
    return x;
#endif
}

/* table[index], for indices from 0 to 15. `table` is aligned to 64 bytes. */
FM_INLINE lanes fm_lookup16(const float *table, int_lanes index)
{
#if FM_X86_LANES == 16
    return __builtin_shuffle(*(const lanes *)table, index);
#elif FM_X86_LANES == 8
    return __builtin_shuffle(*(const lanes *)table, *(const lanes *)(table + 8), index);
#else
    lanes found = {0};
    for (int lane = 0; lane < FM_LANES; lane++)
        FM_LANE(found, lane) = table[FM_LANE(index, lane)];
    return found;
#endif
}

/* The polynomial c[0] + c[1] x + ... of `count` coefficients. */
FM_INLINE lanes fm_polynomial(lanes x, const float *c, int count)
{
    lanes sum = fm_splat(c[count - 1]);
#pragma GCC unroll 16
    for (int k = count - 2; k >= 0; k--)
        sum = fm_fma(sum, x, fm_splat(c[k]));
    return sum;
}
