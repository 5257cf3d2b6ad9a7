/* y += a (x - y), with a = 1 - exp(-2 pi cutoff / rate). */
#include "dsp/maths.h"
#include "units/lane_unit.h"

enum { CUTOFF };

typedef struct {
    lanes y, a;
    lanes lost; /* what rounding took from y; without it a low cutoff stalls short of the input */
} OnePole;

FM_INLINE lanes coefficient(lanes cutoff, float rate)
{
    return -fm_exp2m1(fm_max(cutoff, fm_splat(0)) * (-2 * (float)FM_PI * FM_LOG2_E / rate));
}

static void process(FmOp *op, int from, int to)
{
    OnePole f = *(OnePole *)op->state;
    const float rate = op->context->rate;
    const lanes *input = fm_input(op, 0);
    FmPort cutoff = fm_port(op, CUTOFF);
    lanes *out = fm_output(op, 0);

    if (fm_changed(op))
        f.a = coefficient(fm_at(cutoff, from), rate);
    for (int i = from; i < to; i++) {
        if (cutoff.mask)
            f.a = coefficient(fm_at(cutoff, i), rate);
        lanes step = fm_fma(f.a, input[i] - f.y, f.lost), y = f.y + step;
        f.lost = step - (y - f.y);
        out[i] = f.y = y;
    }
    *(OnePole *)op->state = f;
}

static const FmParam params[] = {
    {.name = "cutoff",
     .doc = "Corner frequency.",
     .unit = "Hz",
     .initial = 1000,
     .min = 20,
     .max = 20000,
     .logarithmic = true},
};

FM_LANE_UNIT(onepole) = {
    .name = "OnePole",
    .doc = "A low-pass filter of 6 dB an octave.",
    .example = "Noise(0.3) >> OnePole(800)",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = sizeof(OnePole),
    .ring = fm_rings_briefly,
    .process = process,
};
