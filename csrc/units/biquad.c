/* The filters of Bristow-Johnson's Audio EQ Cookbook. */
#include "units/lone_filter.h"

enum { CUTOFF, Q, MODE, GAIN };
enum { LOWPASS, HIGHPASS, BANDPASS, NOTCH, ALLPASS, PEAK, LOWSHELF, HIGHSHELF, RESONANT };

static const char *const modes[] = {"lowpass", "highpass", "bandpass",  "notch",    "allpass",
                                    "peak",    "lowshelf", "highshelf", "resonant", NULL};

typedef struct {
    FmSvfState filter;
    FmSvfTuning tuning;
} Biquad;

FM_INLINE FmSvfTuning design(const FmOp *op, int frame)
{
    const lanes zero = fm_splat(0), one = fm_splat(1);
    const int mode = fm_setting(op, MODE);
    lanes k = 1.0f / fm_clamp(fm_at(fm_port(op, Q), frame), 0.01f, 1000);
    lanes gain = fm_clamp(fm_at(fm_port(op, GAIN), frame), 1e-5f, 1000), a = one, top, bottom;
    fm_tan_ratio(fm_clamp(fm_at(fm_port(op, CUTOFF), frame) / op->context->rate, 1e-6f, 0.499f),
                 &top, &bottom);
    if (mode == PEAK || mode == LOWSHELF || mode == HIGHSHELF)
        a = fm_sqrt(gain);

    FmSvfTuning t = {.input = one, .band = -k, .low = zero};
    switch (mode) {
    case LOWPASS:
        t.input = t.band = zero;
        t.low = one;
        break;
    case HIGHPASS:
        t.low = -one;
        break;
    case BANDPASS:
    case RESONANT:
        t.input = zero;
        t.band = mode == BANDPASS ? k : one;
        break;
    case ALLPASS:
        t.band = -2.0f * k;
        break;
    case PEAK:
        k /= a;
        t.band = k * (gain - 1.0f);
        break;
    case LOWSHELF:
        bottom *= fm_sqrt(a);
        t.band = k * (a - 1.0f);
        t.low = gain - 1.0f;
        break;
    case HIGHSHELF:
        top *= fm_sqrt(a);
        t.input = gain;
        t.band = k * (1.0f - a) * a;
        t.low = 1.0f - gain;
        break;
    default:
        break;
    }
    fm_svf_tune(&t, top, bottom, k);
    return t;
}

static void process(FmOp *op, int from, int to)
{
    Biquad *state = op->state;
    FmSvfState filter = state->filter;
    const lanes *input = fm_input(op, 0);
    lanes *out = fm_output(op, 0);

    if (op->moving) {
        for (int i = from; i < to; i++) {
            FmSvfTuning tuning = design(op, i);
            out[i] = fm_svf_next(&filter, &tuning, input[i]);
        }
    } else {
        if (fm_changed(op))
            state->tuning = design(op, 0);
        const FmSvfTuning tuning = state->tuning;
        for (int i = from; i < to; i++)
            out[i] = fm_svf_next(&filter, &tuning, input[i]);
    }
    state->filter = filter;
}

static void alone(FmOp *op, int from, int to)
{
    if (fm_changed(op))
        fm_lone_tune(op, design(op, from));
    fm_lone_filter(op, to);
}

static const FmParam params[] = {
    {.name = "cutoff",
     .doc = "Corner or centre frequency.",
     .unit = "Hz",
     .initial = 1000,
     .min = 20,
     .max = 20000,
     .logarithmic = true},
    {.name = "q",
     .doc = "Sharpness; the default is flat (Butterworth).",
     .initial = 0.70710678118654752,
     .min = 0.1,
     .max = 20,
     .logarithmic = true},
    {.name = "mode",
     .doc = "The response. At its centre, bandpass has gain 1 and resonant has gain q.",
     .kind = FM_PARAM_CHOICE,
     .choices = modes},
    {.name = "gain",
     .doc = "Linear gain of the peak or the shelf.",
     .initial = 1,
     .min = 0.0625,
     .max = 16,
     .logarithmic = true},
};

FM_LANE_UNIT(biquad) = {
    .name = "Biquad",
    .doc = "A filter or equaliser band of 12 dB an octave.",
    .example = "Noise(0.3) >> Biquad(1200, 4, \"bandpass\")",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = FM_FILTER_SIZE(Biquad),
    .ring = fm_rings_briefly,
    .process = process,
    .alone = alone,
    .alone_if_steady = true,
    .settle = fm_lone_settle,
};
