#include "units/oscillator.h"

enum { NAIVE = AMP + 1 };

FM_INLINE lanes smooth(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)op, (void)frame;
    return fm_smooth_saw(phase, period);
}

FM_INLINE lanes naive(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)op, (void)frame, (void)period;
    return fm_to_float((int_lanes)(phase + 0x80000000u)) * 0x1p-31f;
}

FM_OSCILLATOR_KERNELS

static const FmParam params[] = {FM_FREQUENCY_PARAM, FM_AMP_PARAM, FM_NAIVE_PARAM};

FM_LANE_UNIT(saw) = {
    .name = "Saw",
    .doc = "A band-limited ramp from -1 to 1, with every harmonic.",
    .example = "Saw(110, 0.2)",
    FM_PARAMS(params),
    .outputs = 1,
    .state_size = sizeof(FmOscillator),
    .start = fm_oscillator_start,
    .process = process,
    .alone = alone,
};
