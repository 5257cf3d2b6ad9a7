#include "dsp/maths.h"
#include "units/oscillator.h"

FM_INLINE lanes shape(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)op, (void)frame, (void)period;
    return fm_sin_phase(phase);
}

static void process(FmOp *op, int from, int to)
{
    fm_oscillate(op, from, to, shape, fm_port(op, AMP));
}

static const FmParam params[] = {FM_FREQUENCY_PARAM, FM_AMP_PARAM};

FM_LANE_UNIT(sine) = {
    .name = "Sine",
    .doc = "A pure tone, starting at phase 0.",
    .example = "Sine(440, 0.2)",
    FM_PARAMS(params),
    .outputs = 1,
    .state_size = sizeof(FmOscillator),
    .start = fm_oscillator_start,
    .process = process,
};
