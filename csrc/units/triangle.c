#include "units/oscillator.h"

enum { NAIVE = AMP + 1 };

/* Turns from the phase `corner`, from -1/2 to 1/2. */
FM_INLINE lanes offset_from(uint32_t corner, uint_lanes phase)
{
    return fm_to_float((int_lanes)(phase - corner)) * 0x1p-32f;
}

FM_INLINE lanes naive(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)op, (void)frame, (void)period;
    return 1.0f - 4.0f * fm_abs(offset_from(0x40000000u, phase));
}

FM_INLINE lanes smooth(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    lanes rounding = fm_edges(&fm_corner_table, offset_from(0xc0000000u, phase), period, false) -
                     fm_edges(&fm_corner_table, offset_from(0x40000000u, phase), period, false);
    return fm_fma(8.0f / period, rounding, naive(op, frame, phase, period));
}

FM_OSCILLATOR_KERNELS

static const FmParam params[] = {FM_FREQUENCY_PARAM, FM_AMP_PARAM, FM_NAIVE_PARAM};

FM_LANE_UNIT(triangle) = {
    .name = "Triangle",
    .doc = "A band-limited triangle, rising from 0: soft, with weak odd harmonics.",
    .example = "Triangle(220, 0.2)",
    FM_PARAMS(params),
    .outputs = 1,
    .state_size = sizeof(FmOscillator),
    .start = fm_oscillator_start,
    .process = process,
    .alone = alone,
};
