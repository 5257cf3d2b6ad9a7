#include "units/carrier.h"

enum { DEPTH = FREQUENCY + 1 };

/* Half the phase gives a squared sine that starts at 0, so a note's attack is not dipped. */
FM_INLINE lanes gain(const FmOp *op, int frame, uint_lanes phase)
{
    lanes dip = fm_sin_phase(phase >> 1);
    return 1.0f - fm_clamp(fm_at(fm_port(op, DEPTH), frame), 0, 1) * dip * dip;
}

static void process(FmOp *op, int from, int to)
{
    fm_carrier_run(op, from, to, gain);
}

static void alone(FmOp *op, int from, int to)
{
    (void)from;
    fm_carrier_alone(op, to, gain);
}

static const FmParam params[] = {
    {.name = "frequency",
     .doc = "Dips a second.",
     .unit = "Hz",
     .initial = 5,
     .min = 0.05,
     .max = 20,
     .logarithmic = true},
    {.name = "depth",
     .doc = "The gain dips from 1 to 1 - depth.",
     .initial = 0.6,
     .min = 0,
     .max = 1},
};

FM_LANE_UNIT(tremolo) = {
    .name = "Tremolo",
    .doc = "Makes the level rise and fall, as a sine does.",
    .example = "Saw(220, 0.3) >> Tremolo(6, 0.8)",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = sizeof(FmCarrier),
    .start = fm_carrier_start,
    .process = process,
    .alone = alone,
};
