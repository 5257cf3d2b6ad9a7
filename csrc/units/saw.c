#include "units/wave.h"

FM_INLINE lanes naive(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)op, (void)frame, (void)period;
    return fm_to_float((int_lanes)(phase + FM_HALF_TURN)) * 0x1p-31f;
}

static const FmWave wave = {.count = 1, .edges = {{0, 2}}};

FM_WAVE_KERNELS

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
