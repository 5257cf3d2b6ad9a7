#include "analysis/peeters.h"

#include "analysis/lags.h"

enum { MOST_HARMONICS = 64 };

/* 0 where there is nothing to divide by. */
static float ratio(double top, double bottom)
{
    return bottom > 1e-30 ? (float)(top / bottom) : 0;
}

static double square(double x)
{
    return x * x;
}

static double mean_square(const FmDescribed *d)
{
    double sum = 0;
    for (int k = 0; k < d->bins; k++)
        sum += square(d->amplitudes[k]);
    return sum * d->to_power;
}

void fm_temporal_descriptors(const FmDescribed *d, float *out)
{
    const FmKernels *kernels = fm_kernels();
    const float *x = d->samples, energy = kernels->dot(x, x, d->size);
    int crossings = 0;
    for (int n = 1; n < d->size; n++)
        crossings += (x[n] < 0) != (x[n - 1] < 0);
    *out++ = (float)mean_square(d);
    *out++ = (float)(crossings * d->rate / (d->size - 1));
    for (int lag = 1; lag <= FM_CORRELATIONS; lag++)
        *out++ = ratio(kernels->dot(x, x + lag, d->size - lag), energy);
}

/* Centroid, spread, skewness, kurtosis, slope, decrease and roll-off of values at `first`,
 * `first + step` and so on. */
static float *write_shape(const float *a, int count, double first, double step, float *out)
{
    double sum = 0, energy = 0, centre = 0, decrease = 0, central[5] = {0};
    for (int k = 0; k < count; k++) {
        sum += a[k];
        energy += square(a[k]);
        centre += (double)k * a[k];
        decrease += k ? ((double)a[k] - a[0]) / k : 0;
    }
    centre = sum > 1e-30 ? centre / sum : 0;
    int below = 0;
    for (double left = 0.95 * energy; below < count - 1 && (left -= square(a[below])) > 0;)
        below++;
    for (int k = 0; k < count && sum > 1e-30; k++) {
        double term = a[k] / sum * (k - centre);
        for (int p = 2; p <= 4; p++)
            central[p] += term *= k - centre;
    }
    const double scatter = count * (square(count) - 1) / 12;
    *out++ = sum > 1e-30 ? (float)(first + centre * step) : 0;
    *out++ = (float)(sqrt(central[2]) * step);
    *out++ = ratio(central[3], pow(central[2], 1.5));
    *out++ = ratio(central[4], square(central[2]));
    *out++ = sum > 1e-30 ? ratio(centre - (count - 1) / 2.0, scatter * step) : 0;
    *out++ = ratio(decrease, sum - a[0]);
    *out++ = sum > 1e-30 ? (float)(first + below * step) : 0;
    return out;
}

/* Flatness, then crest, in the octaves from 250 Hz up. */
static float *write_octaves(const FmDescribed *d, float *out)
{
    for (int band = 0; band < FM_OCTAVE_BANDS; band++) {
        const int from = (int)fmin(ceil((250 << band) / d->step), d->bins);
        const int count = (int)fmin(ceil((500 << band) / d->step), d->bins) - from;
        double sum = 0, logs = 0, peak = 0;
        for (int k = from; k < from + count; k++) {
            sum += d->amplitudes[k];
            logs += log(d->amplitudes[k] + 1e-30);
            peak = fmax(peak, d->amplitudes[k]);
        }
        out[band] = count ? ratio(exp(logs / count) * count, sum) : 0;
        out[FM_OCTAVE_BANDS + band] = ratio(peak * count, sum);
    }
    return out + 2 * FM_OCTAVE_BANDS;
}

void fm_spectral_descriptors(const FmDescribed *d, float *out)
{
    const FmKernels *kernels = fm_kernels();
    const float *a = d->amplitudes;
    float bands[FM_BARK_BANDS + FM_WIDEST] = {0}, cepstrum[FM_WIDEST], strongest = 0;
    out = write_shape(a, d->bins, 0, d->step, out);
    const double norms =
        sqrt((double)kernels->dot(a, a, d->bins) * kernels->dot(d->before, d->before, d->bins));
    *out++ = norms > 1e-30 ? fmaxf(1 - ratio(kernels->dot(a, d->before, d->bins), norms), 0) : 0;
    out = write_octaves(d, out);

    kernels->multiply(a, a, d->scratch, d->bins);
    fm_mel_run(&d->bank, d->scratch, bands, true, 1);
    kernels->dense(d->dct, bands, d->bank.bands, cepstrum, FM_CEPSTRUM);
    memcpy(out, cepstrum, FM_CEPSTRUM * sizeof *out);

    float *chroma = memset(out + FM_CEPSTRUM, 0, 12 * sizeof *out);
    for (int k = 0; k < d->bins; k++)
        if (d->pitch_classes[k] >= 0)
            strongest = fmaxf(strongest, chroma[d->pitch_classes[k]] += d->scratch[k]);
    for (int c = 0; c < 12; c++)
        chroma[c] = ratio(chroma[c], strongest);
}

void fm_perceptual_descriptors(const FmDescribed *d, float *out)
{
    double energies[FM_BARK_BANDS] = {0}, total = 0, peak = 0, sharpness = 0;
    float specific[FM_BARK_BANDS];
    for (int k = 0; k < d->bins; k++)
        if (d->barks[k] >= 0)
            energies[d->barks[k]] += square(d->amplitudes[k]) * d->to_power;
    for (int z = 1; z <= FM_BARK_BANDS; z++) {
        const double loudness = specific[z - 1] = (float)pow(energies[z - 1], 0.23);
        total += loudness;
        peak = fmax(peak, loudness);
        sharpness += z * (z < 15 ? 1 : 0.066 * exp(0.171 * z)) * loudness;
    }
    *out++ = (float)total;
    *out++ = ratio(0.11 * sharpness, total);
    *out++ = (float)square(ratio(total - peak, total));
    for (int z = 0; z < FM_BARK_BANDS; z++) {
        out[z] = specific[z];
        out[FM_BARK_BANDS + z] = ratio(specific[z], total);
    }
    write_shape(specific, FM_BARK_BANDS, 1, 1, out + 2 * FM_BARK_BANDS);
}

/* By YIN; 0 if the slice is not periodic. */
static double fundamental(const FmDescribed *d)
{
    const int lags = (int)fmin(ceil(d->rate / d->lowest) + 2, d->size / 2.0);
    FmDip dips[FM_MOST_DIPS];
    fm_differences(d->samples, d->size - lags, d->scratch, lags);
    int count = fm_find_dips(d->scratch, lags, dips), first = 0;
    while (first < count && dips[first].lag < d->rate / d->highest)
        first++;
    const FmDip *dip = fm_first_dip(dips + first, count - first, 0.1);
    return dip && dip->depth < 0.5 ? d->rate / dip->lag : 0;
}

typedef struct {
    double frequency, energy;
} Partial;

/* The strongest peak near a harmonic, with the energy of its main lobe. */
static Partial partial_near(const FmDescribed *d, double frequency, double f0)
{
    const float *a = d->amplitudes;
    const double reach = f0 / d->step, centre = frequency / d->step;
    const int from = (int)fmax(round(centre - reach / 4), 1),
              to = (int)fmin(round(centre + reach / 4), d->bins - 2);
    const int lobe = (int)fmin((reach - 1) / 2, 3.0 * d->rate / d->step / d->size);
    int peak = FM_MIN(from, to);
    for (int k = from; k <= to; k++)
        peak = a[k] > a[peak] ? k : peak;
    const double left = log(a[peak - 1] + 1e-30), right = log(a[peak + 1] + 1e-30);
    const double curve = left + right - 2 * log(a[peak] + 1e-30);
    const double shift = curve < 0 ? fmax(fmin((left - right) / (2 * curve), 0.5), -0.5) : 0;
    Partial partial = {(peak + shift) * d->step, 0};
    for (int k = FM_MAX(peak - lobe, 0); k <= FM_MIN(peak + lobe, d->bins - 1); k++)
        partial.energy += square(a[k]) * d->to_power;
    return partial;
}

void fm_harmonic_descriptors(const FmDescribed *d, float *out)
{
    const double f0 = fundamental(d), total = mean_square(d);
    const int count =
        f0 > 0 ? (int)fmin(FM_MIN(d->harmonics, MOST_HARMONICS), 0.49 * d->rate / f0) : 0;
    double energies[2] = {0}, groups[3] = {0}, straying = 0, deviation = 0;
    float a[MOST_HARMONICS] = {0};
    for (int h = 1; h <= count; h++) {
        const Partial partial = partial_near(d, h * f0, f0);
        energies[h % 2] += partial.energy;
        straying += fabs(partial.frequency - h * f0) * partial.energy;
        groups[(h > 1) + (h > 4)] += a[h - 1] = (float)sqrt(2 * partial.energy);
    }
    for (int h = 1; h < count - 1; h++)
        deviation += fabsf(a[h] - (a[h - 1] + a[h] + a[h + 1]) / 3) / (float)count;
    const double harmonic = energies[0] + energies[1], noise = fmax(total - harmonic, 0);
    *out++ = (float)f0;
    *out++ = (float)harmonic;
    *out++ = (float)noise;
    *out++ = ratio(noise, total);
    *out++ = ratio(2 * straying, f0 * harmonic);
    *out++ = ratio(energies[1], energies[0]);
    *out++ = (float)deviation;
    for (int g = 0; g < 3; g++)
        *out++ = ratio(groups[g], groups[0] + groups[1] + groups[2]);
    write_shape(a, FM_MAX(count, 1), f0, f0, out);
}
