/* Sample and hold, and rounding to the nearest step, so that silence stays silent. */
#include "dsp/maths.h"
#include "units/lane_unit.h"

enum { BITS, RATE, WET, DRY };

typedef struct {
    lanes held;
    lanes wait; /* until the next sample, in frames times Hz: exact for a whole rate */
} Decimator;

FM_INLINE lanes steps_of(lanes bits)
{
    return fm_exp2(fm_clamp(bits, 1, 32) - 1.0f);
}

static void process(FmOp *op, int from, int to)
{
    Decimator d = *(Decimator *)op->state;
    FmPort bits = fm_port(op, BITS), rate = fm_port(op, RATE);
    FmPort wet = fm_port(op, WET), dry = fm_port(op, DRY);
    const float full_rate = op->context->rate;
    const lanes *input = fm_input(op, 0);
    lanes *out = fm_output(op, 0), steps = steps_of(fm_at(bits, from));

    for (int i = from; i < to; i++) {
        if (bits.mask)
            steps = steps_of(fm_at(bits, i));
        lanes scaled = input[i] * steps;
        scaled = fm_select(fm_less(fm_abs(scaled), fm_splat(0x1p22f)), fm_round(scaled), scaled);
        int_lanes holds = fm_less(fm_splat(0), d.wait);
        d.held = fm_select(holds, d.held, scaled / steps);
        d.wait += fm_keep(~holds, fm_splat(full_rate)) - fm_clamp(fm_at(rate, i), 1, full_rate);
        out[i] = d.held * fm_at(wet, i) + input[i] * fm_at(dry, i);
    }
    *(Decimator *)op->state = d;
}

static const FmParam params[] = {
    {.name = "bits",
     .doc = "From -1 to 1 there are 2^bits steps. It need not be whole.",
     .initial = 8,
     .min = 1,
     .max = 16},
    {.name = "rate",
     .doc = "How often the input is sampled.",
     .unit = "Hz",
     .initial = 8000,
     .min = 200,
     .max = 48000,
     .logarithmic = true},
    {.name = "wet", .doc = "Level of the coarse sound.", .initial = 1, .min = 0, .max = 1},
    {.name = "dry", .doc = "Level of the input.", .min = 0, .max = 1},
};

FM_LANE_UNIT(decimator) = {
    .name = "Decimator",
    .doc = "Fewer bits and a lower sample rate, with all their grit and aliasing.",
    .example = "Sine(330, 0.3) >> Decimator(4, 3000)",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = sizeof(Decimator),
    .ring = fm_rings_briefly,
    .process = process,
};
