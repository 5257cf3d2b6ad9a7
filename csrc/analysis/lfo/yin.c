#include "analysis/lags.h"

enum { THRESHOLD, DOWNSAMPLING, LOWEST };

static const FmOption options[] = {
    FM_BOUNDED("threshold", 0.1, 0, 1, "The first dip below this is taken."),
    FM_INTEGER("downSamplingExp", 2, 0, 3, "Averages groups of two to this power first."),
    FM_HERTZ("minFreq", 60, 0.001, "Slices too short for this pitch are refused."),
};

typedef struct {
    int group, half;
    double rate;
    float *samples, *differences;
} Yin;

static void setup(FmOperator *op)
{
    Yin *yin = op->state;
    fm_need_slices(op);
    yin->group = 1 << fm_int_option(op, DOWNSAMPLING);
    yin->half = op->in.rows / yin->group / 2;
    yin->rate = fm_slice_rate(&op->in) / yin->group;
    if (yin->rate / fm_option(op, LOWEST) > yin->half)
        fm_refuse(op, "a minFreq of %g Hz needs slices of %.0f samples or more, but they have %d",
                  fm_option(op, LOWEST), 2 * yin->group * ceil(yin->rate / fm_option(op, LOWEST)),
                  op->in.rows);
    yin->samples = FM_ARRAY(op, float, 2 * yin->half);
    yin->differences = FM_ARRAY(op, float, yin->half);
    fm_shape(op, 1, 2, FM_NAMES("frequency", "confidence"));
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    const Yin *yin = op->state;
    float *d = yin->differences, out[] = {-1, 0};
    double sum = 0;
    (void)rows;
    fm_average_groups(values, yin->group, yin->samples, 2 * yin->half);
    fm_differences(yin->samples, yin->half, d, yin->half);
    for (int lag = 0; lag < yin->half; lag++) {
        sum += d[lag];
        d[lag] = sum > 0 ? (float)((double)d[lag] * lag / sum) : 1;
    }
    int lag = 1;
    while (lag < yin->half && !(d[lag] < fm_option(op, THRESHOLD)))
        lag++;
    while (lag + 1 < yin->half && d[lag + 1] < d[lag])
        lag++;
    if (lag < yin->half) {
        const double curve = lag + 1 < yin->half ? d[lag - 1] + d[lag + 1] - 2.0 * d[lag] : 0;
        out[0] =
            (float)(yin->rate / (lag - (curve > 0 ? (d[lag + 1] - d[lag - 1]) / (2 * curve) : 0)));
        out[1] = 1 - d[lag];
    }
    fm_emit(op, time, out, 1);
}

FM_OPERATOR(lfo_yin) = {
    .name = "Yin",
    .doc = "The pitch of a slice by YIN: frequency and confidence, or -1 and 0 if there is none.",
    FM_OPTIONS(options),
    .state_size = sizeof(Yin),
    .takes = FM_TAKES_SLICES,
    .setup = setup,
    .frame = frame,
};
