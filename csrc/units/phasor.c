#include "units/oscillator.h"

FM_INLINE lanes shape(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)op, (void)frame, (void)period;
    return fm_to_float((int_lanes)(phase >> 8)) * 0x1p-24f; /* exact, so never 1 */
}

static void process(FmOp *op, int from, int to)
{
    const lanes one = fm_splat(1);
    fm_oscillate(op, from, to, shape, (FmPort){&one, 0});
}

static void alone(FmOp *op, int from, int to)
{
    const lanes one = fm_splat(1);
    fm_oscillate_alone(op, from, to, shape, (FmPort){&one, 0});
}

static const FmParam params[] = {FM_FREQUENCY_PARAM};

FM_LANE_UNIT(phasor) = {
    .name = "Phasor",
    .doc = "A plain ramp from 0 to 1, over and over; it is not band-limited.",
    .example = "Sine(220 + 220 * Phasor(2), 0.2)",
    FM_PARAMS(params),
    .outputs = 1,
    .state_size = sizeof(FmOscillator),
    .start = fm_oscillator_start,
    .process = process,
    .alone = alone,
};
