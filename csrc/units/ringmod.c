#include "units/carrier.h"

enum { WET = FREQUENCY + 1, DRY };

FM_INLINE lanes gain(const FmOp *op, int frame, uint_lanes phase)
{
    return fm_fma(fm_sin_phase(phase), fm_at(fm_port(op, WET), frame),
                  fm_at(fm_port(op, DRY), frame));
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
     .doc = "Of the sine that multiplies the input.",
     .unit = "Hz",
     .initial = 440,
     .min = 20,
     .max = 3000,
     .logarithmic = true},
    {.name = "wet", .doc = "Level of the product.", .initial = 1, .min = 0, .max = 1},
    {.name = "dry", .doc = "Level of the input.", .min = 0, .max = 1},
};

FM_LANE_UNIT(ringmod) = {
    .name = "RingMod",
    .doc = "Replaces each partial with two, that frequency above and below it: bells and robots.",
    .example = "Saw(220, 0.3) >> RingMod(310)",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = sizeof(FmCarrier),
    .start = fm_carrier_start,
    .process = process,
    .alone = alone,
};
