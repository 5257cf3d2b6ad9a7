#include "units/wave.h"

FM_INLINE lanes naive(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)op, (void)frame, (void)period;
    return fm_flip(fm_splat(1), fm_from_bits((int_lanes)phase));
}

static const FmWave wave = {.count = 2, .edges = {{0, -2}, {FM_HALF_TURN, 2}}};

FM_WAVE_KERNELS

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
