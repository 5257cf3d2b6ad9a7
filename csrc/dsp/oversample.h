/* Four times the rate and back, in lanes. Each doubling is an elliptic half-band filter made of two
 * chains of all-passes: flat to 0.42 of the rate, with a delay of about four frames there and back.
 * All [any]. */
#pragma once

#include "base/lanes.h"

enum { FM_OVERSAMPLING = 4, FM_STEEP_SECTIONS = 6, FM_GENTLE_SECTIONS = 4 };
enum { FM_OVERSAMPLED_FRAMES = 64 };

static const float fm_steep_half_band[] = {0.0453621643f, 0.168087481f, 0.337149688f,
                                           0.522377854f,  0.708064136f, 0.897445591f};
static const float fm_gentle_half_band[] = {0.0413554705f, 0.167135117f, 0.387893283f,
                                            0.742130013f};

/* The two chains of a half-band filter. For a single signal they share a register. */
#if FM_LANES == 1
typedef float FmChains __attribute__((vector_size(8), aligned(4)));
#define FM_CHAINS(first, second) ((FmChains){first, second})
#define FM_CHAIN(chains, k) ((chains)[k])

FM_INLINE FmChains fm_all_pass(FmChains *memory, const float *coefficients, FmChains x)
{
    const FmChains c = {coefficients[0], coefficients[1]}, y = c * x + *memory;
    *memory = (1.0f - c * c) * x - c * *memory;
    return y;
}
#else
typedef struct {
    lanes each[2];
} FmChains;
#define FM_CHAINS(first, second) ((FmChains){{first, second}})
#define FM_CHAIN(chains, k) ((chains).each[k])

FM_INLINE FmChains fm_all_pass(FmChains *memory, const float *coefficients, FmChains x)
{
    FmChains y;
    for (int k = 0; k < 2; k++) {
        y.each[k] = fm_fma(fm_splat(coefficients[k]), x.each[k], memory->each[k]);
        memory->each[k] = fm_fma(fm_splat(-coefficients[k]), y.each[k], x.each[k]);
    }
    return y;
}
#endif

/* For one direction. Zeroed, it is at rest. */
typedef struct {
    FmChains steep[FM_STEEP_SECTIONS / 2], gentle[FM_GENTLE_SECTIONS / 2];
} FmOversampler;

FM_INLINE FmChains fm_half_band(FmChains *memory, const float *coefficients, int sections,
                                FmChains x)
{
#pragma GCC unroll 4
    for (int k = 0; k < sections; k += 2)
        x = fm_all_pass(&memory[k / 2], coefficients + k, x);
    return x;
}

/* `fine[k][i]` is the kth sample of frame i. */
FM_INLINE void fm_upsample(FmOversampler *filter, const lanes *input, int from, int to,
                           lanes fine[FM_OVERSAMPLING][FM_OVERSAMPLED_FRAMES])
{
    FmOversampler f = *filter;
    for (int i = from; i < to; i++) {
        const FmChains pair = fm_half_band(f.steep, fm_steep_half_band, FM_STEEP_SECTIONS,
                                           FM_CHAINS(input[i], input[i]));
#pragma GCC unroll 2
        for (int k = 0; k < FM_OVERSAMPLING; k += 2) {
            const lanes x = FM_CHAIN(pair, k / 2);
            const FmChains half =
                fm_half_band(f.gentle, fm_gentle_half_band, FM_GENTLE_SECTIONS, FM_CHAINS(x, x));
            fine[k][i] = FM_CHAIN(half, 0);
            fine[k + 1][i] = FM_CHAIN(half, 1);
        }
    }
    *filter = f;
}

FM_INLINE void fm_downsample(FmOversampler *filter,
                             lanes fine[FM_OVERSAMPLING][FM_OVERSAMPLED_FRAMES], int from, int to,
                             lanes *out)
{
    FmOversampler f = *filter;
    for (int i = from; i < to; i++) {
        lanes halves[2];
#pragma GCC unroll 2
        for (int k = 0; k < FM_OVERSAMPLING; k += 2) {
            const FmChains half = fm_half_band(f.gentle, fm_gentle_half_band, FM_GENTLE_SECTIONS,
                                               FM_CHAINS(fine[k + 1][i], fine[k][i]));
            halves[k / 2] = FM_CHAIN(half, 0) + FM_CHAIN(half, 1);
        }
        const FmChains pair = fm_half_band(f.steep, fm_steep_half_band, FM_STEEP_SECTIONS,
                                           FM_CHAINS(halves[1], halves[0]));
        out[i] = 0.25f * (FM_CHAIN(pair, 0) + FM_CHAIN(pair, 1));
    }
    *filter = f;
}
