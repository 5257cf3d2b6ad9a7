#include "dsp/edges.h"

#include <math.h>

#include "dsp/maths.h"

/* Flat to 0.36 of the rate, and 85 dB down from half of it. */
static const double CUTOFF = 0.425, BETA = 8.0;

enum { NODES = 10 }; /* samples of the sinc in each frame */

FmEdgeTable fm_jump_table, fm_corner_table;

static double bessel_i0(double x)
{
    double term = 1, sum = 1;
    for (int k = 1; k < 28; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

static double windowed_sinc(double t)
{
    double across = t / FM_EDGE_REACH;
    double sinc = t > 0 ? sin(2 * FM_PI * CUTOFF * t) / t : 2 * FM_PI * CUTOFF;
    return sinc * bessel_i0(BETA * sqrt(fmax(1 - across * across, 0)));
}

static double evaluate(const double *terms, int count, double x)
{
    double sum = 0;
    while (count--)
        sum = sum * x + terms[count];
    return sum;
}

/* Stretched to include both ends, so that the pieces meet. */
static double chebyshev_node(int k, int count)
{
    return 0.5 - 0.5 * cos(FM_PI * (k + 0.5) / count) / cos(FM_PI * 0.5 / count);
}

/* Turns values at the Chebyshev nodes of 0..1 into the terms of the polynomial through them. */
static void interpolate(double *values, int count)
{
    double x[NODES];
    for (int k = 0; k < count; k++)
        x[k] = chebyshev_node(k, count);
    for (int order = 1; order < count; order++)
        for (int k = count - 1; k >= order; k--)
            values[k] = (values[k] - values[k - 1]) / (x[k] - x[k - order]);
    for (int order = count - 2; order >= 0; order--)
        for (int k = order; k < count - 1; k++)
            values[k] -= x[order] * values[k + 1];
}

/* Replaces each piece by the integral from its argument to the end of the last piece. */
static void integrate_to_end(double pieces[][NODES + 2], int count)
{
    double beyond = 0;
    for (int frame = FM_EDGE_REACH - 1; frame >= 0; frame--) {
        double *terms = pieces[frame];
        for (int k = count; k > 0; k--) {
            terms[k] = -terms[k - 1] / k;
            beyond -= terms[k];
        }
        terms[0] = beyond;
    }
}

static void store(FmEdgeTable *table, double pieces[][NODES + 2], int count, double scale)
{
    for (int frame = 0; frame < FM_EDGE_REACH; frame++) {
        double terms[FM_EDGE_TERMS];
        for (int k = 0; k < FM_EDGE_TERMS; k++)
            terms[k] = scale * evaluate(pieces[frame], count, chebyshev_node(k, FM_EDGE_TERMS));
        interpolate(terms, FM_EDGE_TERMS);
        for (int k = 0; k < FM_EDGE_TERMS; k++)
            table->terms[k][frame] = (float)terms[k];
    }
}

__attribute__((constructor)) static void fill_tables(void)
{
    double pieces[FM_EDGE_REACH][NODES + 2];
    for (int frame = 0; frame < FM_EDGE_REACH; frame++) {
        for (int k = 0; k < NODES; k++)
            pieces[frame][k] = windowed_sinc(frame + chebyshev_node(k, NODES));
        interpolate(pieces[frame], NODES);
    }
    integrate_to_end(pieces, NODES);
    double scale = 0.5 / pieces[0][0];
    store(&fm_jump_table, pieces, NODES + 1, scale);
    integrate_to_end(pieces, NODES + 1);
    store(&fm_corner_table, pieces, NODES + 2, scale);
}
