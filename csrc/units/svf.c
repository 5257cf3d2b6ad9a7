#include "units/lone_filter.h"

enum { CUTOFF, Q, MODE };
enum { LOWPASS, HIGHPASS, BANDPASS, NOTCH, RESONANT };

static const char *const modes[] = {"lowpass", "highpass", "bandpass", "notch", "resonant", NULL};

/* How much of each signal a mode takes; `damped` is the band-pass over q. */
typedef struct {
    float input, damped, band, low;
} Mix;

static const Mix mixes[] = {
    [LOWPASS] = {.low = 1},     [HIGHPASS] = {.input = 1, .damped = -1, .low = -1},
    [BANDPASS] = {.damped = 1}, [NOTCH] = {.input = 1, .damped = -1},
    [RESONANT] = {.band = 1},
};

typedef struct {
    FmSvfState filter;
    FmSvfTuning tuning;
} Svf;

FM_INLINE lanes damping_of(lanes q)
{
    return 1.0f / fm_clamp(q, 0.01f, 1000);
}

FM_INLINE FmSvfTuning design(Mix mix, lanes turns, lanes damping)
{
    FmSvfTuning tuning = {.input = fm_splat(mix.input),
                          .band = mix.damped * damping + mix.band,
                          .low = fm_splat(mix.low)};
    lanes top, bottom;
    fm_tan_ratio(fm_clamp(turns, 1e-6f, 0.499f), &top, &bottom);
    fm_svf_tune(&tuning, top, bottom, damping);
    return tuning;
}

static void process(FmOp *op, int from, int to)
{
    Svf *state = op->state;
    FmSvfState filter = state->filter;
    const Mix mix = mixes[fm_setting(op, MODE)];
    const float frame = 1 / op->context->rate;
    const FmPort cutoff = fm_port(op, CUTOFF), q = fm_port(op, Q);
    const lanes *input = fm_input(op, 0);
    lanes *out = fm_output(op, 0);

    if (op->moving) {
        lanes damping = damping_of(fm_at(q, from));
        for (int i = from; i < to; i++) {
            if (q.mask)
                damping = damping_of(fm_at(q, i));
            const FmSvfTuning tuning = design(mix, fm_at(cutoff, i) * frame, damping);
            out[i] = fm_svf_next(&filter, &tuning, input[i]);
        }
    } else {
        if (fm_changed(op))
            state->tuning = design(mix, fm_at(cutoff, 0) * frame, damping_of(fm_at(q, 0)));
        const FmSvfTuning tuning = state->tuning;
        for (int i = from; i < to; i++)
            out[i] = fm_svf_next(&filter, &tuning, input[i]);
    }
    state->filter = filter;
}

static void alone(FmOp *op, int from, int to)
{
    (void)from;
    if (fm_changed(op))
        fm_lone_tune(op, design(mixes[fm_setting(op, MODE)],
                                fm_steady(op, CUTOFF) * (1 / op->context->rate),
                                damping_of(fm_steady(op, Q))));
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
     .doc = "Resonance: the gain of lowpass and highpass at the cutoff.",
     .initial = 0.70710678118654752,
     .min = 0.5,
     .max = 50,
     .logarithmic = true},
    {.name = "mode",
     .doc = "The response. Both bandpass and resonant pass a band, with gains of 1 and q.",
     .kind = FM_PARAM_CHOICE,
     .choices = modes},
};

FM_LANE_UNIT(svf) = {
    .name = "SVF",
    .doc = "A state-variable filter of 12 dB an octave, made to be swept at any speed.",
    .example = "Saw(110, 0.2) >> SVF(1200 + Sine(2, 900), 4)",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = FM_FILTER_SIZE(Svf),
    .ring = fm_rings_briefly,
    .process = process,
    .alone = alone,
    .alone_if_steady = true,
    .settle = fm_lone_settle,
};
