#include "analysis/lags.h"

void fm_average_groups(const float *samples, int group, float *out, int count)
{
    for (int i = 0; i < count; i++) {
        float sum = 0;
        for (int k = 0; k < group; k++)
            sum += samples[i * group + k];
        out[i] = sum / (float)group;
    }
}

void fm_differences(const float *x, int window, float *d, int lags)
{
    const FmKernels *kernels = fm_kernels();
    for (int lag = 0; lag < lags; lag++)
        d[lag] = kernels->distance(x, x + lag, window);
}

int fm_find_dips(const float *d, int lags, FmDip *dips)
{
    int count = 0;
    double sum = d[1];
    for (int lag = 2; lag <= lags - 2 && count < FM_MOST_DIPS; lag++) {
        const double before = d[lag - 1], here = d[lag], after = d[lag + 1];
        sum += here;
        if (here < before && here < after && isfinite(before + after)) {
            const double curve = before + after - 2 * here, slope = (after - before) / 2;
            dips[count++] =
                (FmDip){lag - slope / curve, lag * (here - slope * slope / (2 * curve)) / sum};
        }
    }
    return count;
}

const FmDip *fm_first_dip(const FmDip *dips, int count, double threshold)
{
    double deepest = 1;
    for (int i = 0; i < count; i++)
        deepest = fmin(deepest, dips[i].depth);
    for (int i = 0; i < count; i++)
        if (dips[i].depth < threshold + deepest || dips[i].depth == deepest)
            return &dips[i];
    return NULL;
}

void fm_predict(const float *x, int size, double *coefficients, int count, double *scratch)
{
    double *correlation = scratch, *before = scratch + count;
    for (int lag = 0; lag < count; lag++) {
        double sum = 0;
        for (int n = 0; n + lag < size; n++)
            sum += (double)x[n] * x[n + lag];
        correlation[lag] = sum;
        coefficients[lag] = !lag;
    }
    double error = correlation[0];
    for (int order = 1; order < count && error > 1e-15 * correlation[0]; order++) {
        double sum = 0;
        for (int j = 0; j < order; j++)
            sum += coefficients[j] * correlation[order - j];
        const double reflection = -sum / error;
        memcpy(before, coefficients, (size_t)count * sizeof *before);
        for (int j = 1; j <= order; j++)
            coefficients[j] += reflection * before[order - j];
        error *= 1 - reflection * reflection;
    }
}
