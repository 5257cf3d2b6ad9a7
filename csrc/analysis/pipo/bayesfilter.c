/* Sanger's estimator: a distribution over levels diffuses, may jump, and is weighed by each sample.
 */
#include "analysis/kit.h"

enum { DIFFUSION, JUMP_RATE, LEVELS, STRONGEST };

static const FmOption options[] = {
    FM_BOUNDED("logdiffusion", -2, -100, 10, "log10 of how fast the level drifts."),
    FM_BOUNDED("logjumprate", -5, -100, 0, "log10 of how likely a jump is."),
    FM_INTEGER("levels", 100, 3, 1 << 16, "Steps from 0 to mvc."),
    FM_NUMBERS("mvc", "The strongest contraction, for each column; 1 by default.", .min = 1e-12,
               .max = 1e12),
};

typedef struct {
    double *beliefs, *wide;
    float *out;
} Bayes;

static void setup(FmOperator *op)
{
    const size_t levels = (size_t)fm_int_option(op, LEVELS);
    *(Bayes *)op->state = (Bayes){FM_ARRAY(op, double, levels *(size_t)op->in.columns),
                                  FM_ARRAY(op, double, levels + 4), fm_frame_like_input(op)};
}

static void reset(FmOperator *op)
{
    const int levels = fm_int_option(op, LEVELS);
    for (int i = 0; i < levels * op->in.columns; i++)
        ((Bayes *)op->state)->beliefs[i] = 1.0 / levels;
}

static float estimate(const FmOperator *op, int column, double x)
{
    const Bayes *bayes = op->state;
    const FmSetting *list = &op->settings[STRONGEST];
    const int levels = fm_int_option(op, LEVELS);
    const double strongest = list->count ? list->numbers[FM_MIN(column, list->count - 1)] : 1;
    const double step = strongest / levels, jump = pow(10, fm_option(op, JUMP_RATE));
    const double drift = pow(10, 2 * fm_option(op, DIFFUSION)) / (op->in.rate * step * step);
    double *p = bayes->beliefs + column * levels, *wide = bayes->wide;

    memcpy(wide + 2, p, (size_t)levels * sizeof *p);
    for (int k = 1; k <= 2; k++) {
        wide[2 - k] = 2 * p[0] - p[k];
        wide[levels + 1 + k] = 2 * p[levels - 1] - p[levels - 1 - k];
    }
    for (int count = levels + 2; count >= levels; count -= 2)
        for (int i = 0; i < count; i++)
            wide[i] = drift / 2 * (wide[i] + wide[i + 2]) + (1 - drift - jump) * wide[i + 1];

    double sum = 0;
    for (int i = 0; i < levels; i++) { /* relative to the top level, so that it cannot underflow */
        const double square = step * (i + 1) * step * (i + 1);
        const double likelihood = exp(x * x * (1 / (strongest * strongest) - 1 / square)) / square;
        sum += p[i] = (wide[i] + jump / strongest) * likelihood;
    }
    int best = 0;
    for (int i = 0; i < levels; i++) {
        p[i] = isnormal(sum) ? p[i] / sum : 1.0 / levels;
        best = p[i] > p[best] ? i : best;
    }
    return (float)(best + 1) / (float)levels;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    float *out = ((Bayes *)op->state)->out;
    for (int i = 0; i < rows * op->in.columns; i++)
        out[i] = estimate(op, i % op->in.columns, values[i]);
    fm_emit(op, time, out, rows);
}

FM_OPERATOR(bayesfilter) = {
    .name = "bayesfilter",
    .doc = "The envelope of muscle signals, from 0 to 1, by Sanger's Bayesian estimator.",
    FM_OPTIONS(options),
    .state_size = sizeof(Bayes),
    .setup = setup,
    .reset = reset,
    .frame = frame,
};
