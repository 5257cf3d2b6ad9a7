#include <complex.h>

#include "analysis/lags.h"

enum { COUNT, LOWEST, BANDWIDTH, RATE };
enum { MOST_FORMANTS = 32, MOST_TERMS = 2 * MOST_FORMANTS + 3, MOST_ROUNDS = 100 };

static const FmOption options[] = {
    FM_INTEGER("nFormants", 1, 1, MOST_FORMANTS, "How many formants."),
    FM_HERTZ("threshold", 20, 0, "Lower resonances are left out."),
    FM_FLAG("Bandwidth", 1, "Adds a column of bandwidths."),
    FM_HERTZ("sr", 0, 0, "The sample rate; 0 is the slice's own."),
};

static void setup(FmOperator *op)
{
    fm_shape(op, fm_int_option(op, COUNT), 1 + fm_int_option(op, BANDWIDTH),
             FM_NAMES("FormantFrequency", "FormantBandwidth"));
}

/* Aberth's iteration, on a monic polynomial with its highest power first. */
static void find_roots(const double *polynomial, int degree, double complex *roots)
{
    for (int i = 0; i < degree; i++)
        roots[i] = 0.9 * cexp(I * (2 * M_PI * i / degree + 0.4));
    double moved = 1;
    for (int round = 0; round < MOST_ROUNDS && moved > 1e-12; round++) {
        moved = 0;
        for (int i = 0; i < degree; i++) {
            double complex value = 1, slope = 0, repulsion = 0;
            for (int k = 1; k <= degree; k++) {
                slope = slope * roots[i] + value;
                value = value * roots[i] + polynomial[k];
            }
            for (int j = 0; j < degree; j++)
                repulsion += j == i ? 0 : 1 / (roots[i] - roots[j]);
            const double complex step = value / (slope - value * repulsion);
            if (isfinite(cabs(step))) {
                roots[i] -= step;
                moved = fmax(moved, cabs(step));
            }
        }
    }
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    const int count = op->out.rows, columns = op->out.columns;
    const double rate = fm_option(op, RATE) > 0 ? fm_option(op, RATE) : fm_slice_rate(&op->in);
    double polynomial[MOST_TERMS], scratch[2 * MOST_TERMS];
    double complex roots[MOST_TERMS];
    float out[2 * MOST_FORMANTS] = {0};
    int degree = 2 * count + 2;
    fm_predict(values, rows * op->in.columns, polynomial, degree + 1, scratch);
    while (degree && polynomial[degree] == 0)
        degree--;
    find_roots(polynomial, degree, roots);

    double above = fm_option(op, LOWEST);
    for (int row = 0; row < count; row++) {
        double lowest = INFINITY, radius = 1;
        for (int i = 0; i < degree; i++) { /* a real root may stray just below the axis */
            const double frequency = rate * fabs(carg(roots[i])) / (2 * M_PI);
            if (cimag(roots[i]) > -1e-9 && frequency > above && frequency < lowest) {
                lowest = frequency;
                radius = cabs(roots[i]);
            }
        }
        if (isinf(lowest))
            break;
        out[row * columns] = (float)(above = lowest);
        if (columns > 1)
            out[row * columns + 1] = (float)(rate * fabs(log(radius)) / M_PI);
    }
    fm_emit(op, time, out, count);
}

FM_OPERATOR(lpcformants) = {
    .name = "lpcformants",
    .doc = "The lowest resonances of a slice, a row for each, from the roots of its lpc. Rows for "
           "which there is none are 0.",
    FM_OPTIONS(options),
    .takes = FM_TAKES_SLICES,
    .setup = setup,
    .frame = frame,
};
