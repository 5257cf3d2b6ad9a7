#include "analysis/lags.h"

enum { LOWEST, DOWNSAMPLING, THRESHOLD };

static const FmOption options[] = {
    FM_HERTZ("minfreq", 24, 0.001, "The lowest pitch; its period must fit in a slice."),
    FM_CHOICE("downsampling", 2, FM_DOWNSAMPLINGS, "Averages groups of samples first."),
    FM_BOUNDED("threshold", 0.1, 0, 1, "The first dip this near the deepest is taken."),
};

typedef struct {
    int group, length, lags;
    double rate;
    float *samples, *differences;
} Yin;

static void setup(FmOperator *op)
{
    Yin *yin = op->state;
    if (!op->in.sliced)
        fm_refuse(op, "it takes slices; write slice:yin");
    yin->group = 1 << fm_int_option(op, DOWNSAMPLING);
    yin->length = op->in.rows / yin->group;
    yin->rate = fm_slice_rate(&op->in) / yin->group;
    const double lags = ceil(yin->rate / fm_option(op, LOWEST) - 1e-9) + 2;
    if (lags >= yin->length)
        fm_refuse(op,
                  "a minfreq of %g Hz needs slices of %.0f samples or more, but they have %d; "
                  "raise minfreq, or the slices' size",
                  fm_option(op, LOWEST), (lags + 1) * yin->group, op->in.rows);
    yin->lags = (int)lags;
    yin->samples = FM_ARRAY(op, float, yin->length);
    yin->differences = FM_ARRAY(op, float, yin->lags);
    fm_shape(op, 1, 4, FM_NAMES("Frequency", "Energy", "Periodicity", "AC1"));
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    const Yin *yin = op->state;
    const int window = yin->length - yin->lags;
    const float *x = yin->samples;
    FmDip dips[FM_MOST_DIPS];
    (void)rows;
    fm_average_groups(values, yin->group, yin->samples, yin->length);
    fm_differences(x, window, yin->differences, yin->lags);
    const int count = fm_find_dips(yin->differences, yin->lags, dips);
    const FmDip *found = fm_first_dip(dips, count, fm_option(op, THRESHOLD));
    const FmDip dip = found ? *found : (FmDip){yin->lags - 1.5, 1};
    const float energy = fm_kernels()->dot(x, x, window);
    const float out[] = {(float)(yin->rate / dip.lag), sqrtf(energy / (float)window),
                         (float)(1 - sqrt(fmin(fmax(dip.depth, 0), 1))),
                         energy > 0 ? fm_kernels()->dot(x, x + 1, window) / energy : 0};
    fm_emit(op, time, out, 1);
}

FM_OPERATOR(yin) = {
    .name = "yin",
    .doc = "The pitch of a slice by YIN: Frequency, Energy, Periodicity and AC1.",
    FM_OPTIONS(options),
    .state_size = sizeof(Yin),
    .takes = FM_TAKES_SLICES,
    .setup = setup,
    .frame = frame,
};
