#include "units/wave.h"

FM_INLINE lanes naive(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)op, (void)frame, (void)period;
    return 1.0f - 4.0f * fm_abs(fm_turns_from(FM_HALF_TURN / 2, phase));
}

static const FmWave wave = {
    .has_corners = true, .count = 2, .edges = {{FM_HALF_TURN / 2, -8}, {FM_HALF_TURN / 2 * 3, 8}}};

FM_WAVE_KERNELS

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
