/* A causal Morlet filter bank. Low bands read a low-passed copy of the input, in steps. */
#include <complex.h>

#include "analysis/filter.h"

enum { PER_OCTAVE, LOWEST, HIGHEST, OMEGA, DELAY, OPTIMISATION, MODE, RESCALE };
enum { PLAIN, STANDARD, AGGRESSIVE, MOST_BANDS = 4096, MOST_TAPS = 1 << 22 };

static const FmOption options[] = {
    FM_BOUNDED("bandsperoctave", 4, 0.1, 128, "How close the bands lie."),
    FM_HERTZ("minfreq", 0.1, 1e-6, "The lowest band."),
    FM_HERTZ("maxfreq", 50, 1e-6, "The highest band; kept within half the rate."),
    FM_BOUNDED("omega0", 5, 0.1, 1000, "The wavelet's carrier: higher is sharper in frequency."),
    FM_BOUNDED("delay", 1.5, 0.01, 100, "How far back the wavelet is centred, in its own widths."),
    FM_CHOICE("optimisation", STANDARD, FM_NAMES("none", "standard", "agressive"),
              "Low bands take larger steps; agressive also holds their values in between."),
    FM_CHOICE("mode", 0, FM_NAMES("power", "complex"),
              "Complex alternates real and imaginary parts."),
    FM_CHOICE("rescale", 1, FM_NAMES("no", "yes"), "Divides by the root of the scale."),
};

/* The input as the bands of one step see it. */
typedef struct {
    int step, length;
    FmSection sections[2];
    FmSectionState *states; /* two for each column */
    double *past;           /* `length` for each column */
} Level;

typedef struct {
    Level *level;
    int taps;
    double complex *wavelet, before, after; /* the last two: what lies beyond either end */
} Band;

typedef struct {
    Band *bands;
    Level *levels;
    int band_count, level_count;
    int64_t seen;
    float *out;
} Wavelet;

/* Chebyshev's type I, of order 4 and 0.05 dB of ripple, by the bilinear transform. */
static void design_lowpass(Level *level)
{
    const double ripple = sqrt(pow(10, 0.005) - 1), spread = asinh(1 / ripple) / 4;
    const double edge = tan(M_PI * 0.4 / level->step);
    for (int k = 0; k < 2; k++) {
        const double angle = M_PI * (2 * k + 1) / 8;
        const double complex s =
            edge * (-sinh(spread) * sin(angle) + I * cosh(spread) * cos(angle));
        const double complex z = (1 + s) / (1 - s);
        const double a1 = -2 * creal(z), a2 = creal(z * conj(z));
        const double b = (1 + a1 + a2) / 4 / (k ? 1 : sqrt(1 + ripple * ripple));
        level->sections[k] = (FmSection){b, 2 * b, b, a1, a2};
    }
}

static void design_band(FmOperator *op, Band *band, double scale, double frequency)
{
    Wavelet *w = op->state;
    const double rate = op->in.rate, omega = fm_option(op, OMEGA);
    const double step =
        fm_int_option(op, OPTIMISATION) == PLAIN ? 1 : fmax(1, floor(rate / (4 * frequency)));
    const double sigma = scale * rate / step;
    const double taps = fmax(3, floor(2 * M_SQRT2 * fm_option(op, DELAY) * sigma));
    if (fmax(taps, sigma) * step > MOST_TAPS)
        fm_refuse(op, "a band at %g Hz is too long at %g frames a second; raise minfreq", frequency,
                  rate);
    if (!w->level_count || w->levels[w->level_count - 1].step != (int)step)
        w->levels[w->level_count++].step = (int)step;
    band->level = &w->levels[w->level_count - 1];
    band->taps = (int)taps | 1;
    band->level->length = FM_MAX(band->level->length, band->level->step * band->taps);
    band->wavelet = FM_ARRAY(op, double complex, band->taps);
    const int beyond = (int)(M_SQRT2 * sigma), centre = band->taps / 2;
    const double gain =
        pow(M_PI, -0.25) * sqrt(step / sigma / (fm_int_option(op, RESCALE) ? scale : 1));
    for (int k = -beyond; k < band->taps + beyond; k++) {
        const double u = (k - centre) / sigma;
        *(k < 0            ? &band->before
          : k < band->taps ? &band->wavelet[k]
                           : &band->after) +=
            gain * exp(-u * u / 2) * (cexp(-I * omega * u) - exp(-omega * omega / 2));
    }
}

static void setup(FmOperator *op)
{
    Wavelet *w = op->state;
    const double rate = op->in.rate, omega = fm_option(op, OMEGA),
                 density = fm_option(op, PER_OCTAVE);
    const double product = (omega + sqrt(2 + omega * omega)) / (4 * M_PI); /* scale x frequency */
    const double highest = fmin(fm_option(op, HIGHEST), rate / 2);
    const int first = (int)(density * log2(product / highest * rate / 2)) + 1;
    w->band_count = (int)(density * log2(product / fm_option(op, LOWEST) * rate / 2)) - first + 1;
    if (w->band_count < 1 || w->band_count > MOST_BANDS)
        fm_refuse(op, "from %g to %g Hz there would be %d bands; there can be 1 to %d",
                  fm_option(op, LOWEST), highest, FM_MAX(w->band_count, 0), MOST_BANDS);
    w->bands = FM_ARRAY(op, Band, w->band_count);
    w->levels = FM_ARRAY(op, Level, w->band_count);
    for (int i = 0; i < w->band_count; i++) {
        const double scale = 2 / rate * exp2((first + i) / density);
        design_band(op, &w->bands[i], scale, product / scale);
    }
    for (Level *level = w->levels; level < w->levels + w->level_count; level++) {
        design_lowpass(level);
        level->states = FM_PAST(op, FmSectionState, 2 * op->in.columns);
        level->past = FM_ARRAY(op, double, (size_t)level->length *(size_t)op->in.columns);
    }
    w->out = fm_shape(op, 1, w->band_count * (1 + fm_int_option(op, MODE)), NULL);
}

static void reset(FmOperator *op)
{
    ((Wavelet *)op->state)->seen = 0;
}

static double lowpass(Level *level, int column, double x)
{
    for (int k = 0; k < 2 && level->step > 1; k++)
        x = fm_section_step(&level->sections[k], &level->states[2 * column + k], x);
    return x;
}

static void remember(Level *level, int column, int64_t n, double x)
{
    double *past = level->past + column * level->length;
    for (int i = 1; !n && i < 2 * level->length; i++)
        lowpass(level, column, x);
    past[n % level->length] = lowpass(level, column, x);
    for (int i = 1; !n && i < level->length; i++)
        past[i] = past[0];
}

static double complex correlate(const Band *band, int column, int64_t n)
{
    const int length = band->level->length, step = band->level->step;
    const double *past = band->level->past + column * length;
    double complex sum = past[(n + 1) % length] * band->before + past[n % length] * band->after;
    int at = (int)((n + 1 + length - step * band->taps) % length);
    for (int k = 0; k < band->taps; k++, at += at + step < length ? step : step - length)
        sum += past[at] * band->wavelet[k];
    return sum;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Wavelet *w = op->state;
    const int columns = op->in.columns;
    for (int row = 0; row < rows; row++, w->seen++) {
        for (int i = 0; i < w->level_count; i++)
            for (int c = 0; c < columns; c++)
                remember(&w->levels[i], c, w->seen, values[row * columns + c]);
        for (int i = 0; i < w->band_count; i++) {
            if (fm_int_option(op, OPTIMISATION) == AGGRESSIVE && w->seen % w->bands[i].level->step)
                continue;
            double complex sum = 0;
            for (int c = 0; c < columns; c++) {
                const double complex z = correlate(&w->bands[i], c, w->seen);
                sum += fm_int_option(op, MODE) ? z : creal(z) * creal(z) + cimag(z) * cimag(z);
            }
            w->out[i << fm_int_option(op, MODE)] = (float)(creal(sum) / columns);
            if (fm_int_option(op, MODE))
                w->out[2 * i + 1] = (float)(cimag(sum) / columns);
        }
    }
    fm_emit(op, time, w->out, 1);
}

FM_OPERATOR(wavelet) = {
    .name = "wavelet",
    .doc = "A causal Morlet filter bank for motion, the highest band first, averaged over columns.",
    FM_OPTIONS(options),
    .state_size = sizeof(Wavelet),
    .setup = setup,
    .reset = reset,
    .frame = frame,
};
