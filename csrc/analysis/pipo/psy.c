/* Pitch-synchronous markers: at each one, YIN finds the period that leads to the next. */
#include "analysis/lags.h"
#include "analysis/slicer.h"

enum { LOWEST, HIGHEST, DOWNSAMPLING, YIN_THRESHOLD, NOISE_THRESHOLD };

static const FmOption options[] = {
    FM_HERTZ("minfreq", 20, 1, "The lowest pitch."),
    FM_HERTZ("maxfreq", 2000, 1, "The highest pitch."),
    FM_CHOICE("downsampling", 2, FM_DOWNSAMPLINGS, "Averages groups of samples first."),
    FM_BOUNDED("yinthreshold", 0.68, 0, 1, "Higher prefers the deepest dip to an earlier one.",
               FM_AT_ONCE),
    FM_BOUNDED("noisethreshold", 0.45, 0, 1, "Below this periodicity, the last period is kept.",
               FM_AT_ONCE),
};

typedef struct {
    FmSlicer groups;
    double rate;
    int lags;
    float *samples, *differences;
    int filled;
    double position; /* of the next marker, among `samples` */
    double period;
    FmDip before[FM_MOST_DIPS]; /* the last marker's candidates */
    int before_count;
} Psy;

/* A candidate gains from one within a semitone at the last marker. */
static double supported_depth(const Psy *psy, FmDip dip)
{
    double depth = dip.depth;
    for (int i = 0; i < psy->before_count; i++)
        if (fabs(log2(psy->before[i].lag / dip.lag)) < 1.0 / 12)
            depth = fmin(depth, (dip.depth + psy->before[i].depth) / 2);
    return depth;
}

static FmDip choose(FmOperator *op)
{
    Psy *psy = op->state;
    const double noisy = pow(1 - fm_option(op, NOISE_THRESHOLD), 2);
    FmDip dips[FM_MOST_DIPS], best = {psy->period, 1};
    int count = 0;
    fm_differences(psy->samples, psy->lags, psy->differences, psy->lags);
    for (int i = 0, found = fm_find_dips(psy->differences, psy->lags, dips); i < found; i++) {
        if (dips[i].lag < psy->rate / fm_option(op, HIGHEST))
            continue;
        best.depth = fmin(best.depth, dips[i].depth);
        if (dips[i].depth <= noisy)
            dips[count++] = (FmDip){dips[i].lag, supported_depth(psy, dips[i])};
    }
    memcpy(psy->before, dips, (size_t)count * sizeof *dips);
    psy->before_count = count;
    const FmDip *first = fm_first_dip(dips, count, pow(1 - fm_option(op, YIN_THRESHOLD), 2));
    return first ? *first : best;
}

static void take(FmOperator *op, double time, const float *group)
{
    Psy *psy = op->state;
    fm_average_groups(group, psy->groups.size, &psy->samples[psy->filled++], 1);
    if (psy->filled < 2 * psy->lags)
        return;
    const FmDip dip = choose(op);
    const float *x = psy->samples, window = (float)psy->lags;
    const float out[] = {
        (float)(psy->rate / dip.lag), sqrtf(fm_kernels()->dot(x, x, psy->lags) / window),
        fm_kernels()->dot(x, x + 1, psy->lags) / window, (float)(1 - sqrt(fmax(dip.depth, 0)))};
    fm_emit(op, time + (psy->position - (psy->filled - 1)) / psy->rate, out, 1);
    psy->position += psy->period = dip.lag;
    const int used = FM_MAX((int)psy->position - 1, 1);
    psy->position -= used;
    psy->filled -= used;
    memmove(psy->samples, psy->samples + used, (size_t)psy->filled * sizeof(float));
}

static void setup(FmOperator *op)
{
    Psy *psy = op->state;
    const int group = 1 << fm_int_option(op, DOWNSAMPLING);
    psy->groups = fm_input_slicer(op, group, group, 0, take);
    psy->rate = op->out.rate;
    psy->lags = (int)ceil(psy->rate / fm_option(op, LOWEST));
    if (psy->lags < 4 || psy->lags > FM_LONGEST_SLICE ||
        fm_option(op, LOWEST) >= fm_option(op, HIGHEST))
        fm_refuse(op,
                  "minfreq (%g Hz) must lie below maxfreq, and a quarter of the rate after "
                  "downsampling (%g Hz)",
                  fm_option(op, LOWEST), psy->rate);
    psy->samples = FM_ARRAY(op, float, 2 * psy->lags);
    psy->differences = FM_ARRAY(op, float, psy->lags);
    fm_shape(op, 1, 4, FM_NAMES("Frequency", "Energy", "AC1", "Voiced"));
    op->out.rate = fmin(fm_option(op, HIGHEST), psy->rate);
    op->out.latency += 2 * psy->lags / psy->rate;
    op->out.irregular = true;
}

static void reset(FmOperator *op)
{
    Psy *psy = op->state;
    fm_sliced_reset(op);
    psy->filled = psy->before_count = 0;
    psy->position = 0;
    psy->period = psy->rate / fm_option(op, LOWEST);
}

FM_OPERATOR(psy) = {
    .name = "psy",
    .doc = "A frame for each period of the sound: Frequency, Energy, AC1 and Voiced.",
    FM_OPTIONS(options),
    .state_size = sizeof(Psy),
    .setup = setup,
    .reset = reset,
    FM_SLICED,
};
