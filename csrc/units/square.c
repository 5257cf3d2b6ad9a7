#include "units/oscillator.h"

enum { NAIVE = AMP + 1 };

FM_INLINE lanes smooth(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)op, (void)frame;
    return fm_smooth_saw(phase + 0x80000000u, period) - fm_smooth_saw(phase, period);
}

FM_INLINE lanes naive(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)op, (void)frame, (void)period;
    return fm_flip(fm_splat(1), fm_from_bits((int_lanes)phase));
}

FM_OSCILLATOR_KERNELS

static const FmParam params[] = {FM_FREQUENCY_PARAM, FM_AMP_PARAM, FM_NAIVE_PARAM};

FM_LANE_UNIT(square) = {
    .name = "Square",
    .doc = "A band-limited square, 1 and then -1: hollow, with odd harmonics.",
    .example = "Square(220, 0.2)",
    FM_PARAMS(params),
    .outputs = 1,
    .state_size = sizeof(FmOscillator),
    .start = fm_oscillator_start,
    .process = process,
    .alone = alone,
};
