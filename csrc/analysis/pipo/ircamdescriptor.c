#include <strings.h>

#include "analysis/peeters.h"
#include "analysis/resampler.h"
#include "base/spelling.h"

enum { NAMES, SIZE, HOP, UNIT, RESAMPLE, WINDOW, LOWEST, HIGHEST, HARMONICS };
enum { SOURCE, RESAMPLED, MILLISECONDS };
enum { TEMPORAL, SPECTRAL, PERCEPTUAL, HARMONIC, FAMILIES, MOST_IN_FAMILY = 64 };

static const FmOption options[] = {
    FM_WORDS("descriptors", "Their names, or all. By default TotalEnergy, FundamentalFrequency, "
                            "SpectralCentroid and Loudness."),
    FM_BOUNDED("WindowSize", 2048, 0.1, 1e6, "The slice, in windowunit."),
    FM_BOUNDED("HopSize", 512, 0.01, 1e7, "From one slice to the next, in windowunit."),
    FM_CHOICE("windowunit", SOURCE, FM_NAMES("source", "resampled", "msec"),
              "Samples of the input, samples after ResampleTo, or milliseconds."),
    FM_BOUNDED("ResampleTo", 0, 0, 768000, "The rate of the analysis; 0 is the input's.",
               .unit = "Hz"),
    FM_CHOICE("window", 0, FM_NAMES("blackman", "hamming", "hanning", "hanning2"),
              "The window; hanning2 is the square of hanning."),
    FM_HERTZ("F0Min", 50, 1, "The lowest fundamental, if two periods fit in a slice."),
    FM_HERTZ("F0Max", 2400, 1, "The highest fundamental."),
    FM_INTEGER("Harmonics", 20, 1, 64, "The most partials."),
};

#define SHAPE(family, prefix)                                                                     \
    {prefix "Centroid", family, 1}, {prefix "Spread", family, 1}, {prefix "Skewness", family, 1}, \
        {prefix "Kurtosis", family, 1}, {prefix "Slope", family, 1},                              \
        {prefix "Decrease", family, 1},                                                           \
    {                                                                                             \
        prefix "Rolloff", family, 1                                                               \
    }

static const struct {
    const char *name;
    int family, count;
} descriptors[] = {
    {"TotalEnergy", TEMPORAL, 1},
    {"SignalZeroCrossingRate", TEMPORAL, 1},
    {"AutoCorrelation", TEMPORAL, FM_CORRELATIONS},
    SHAPE(SPECTRAL, "Spectral"),
    {"SpectralVariation", SPECTRAL, 1},
    {"SpectralFlatness", SPECTRAL, FM_OCTAVE_BANDS},
    {"SpectralCrest", SPECTRAL, FM_OCTAVE_BANDS},
    {"MFCC", SPECTRAL, FM_CEPSTRUM},
    {"Chroma", SPECTRAL, 12},
    {"Loudness", PERCEPTUAL, 1},
    {"Sharpness", PERCEPTUAL, 1},
    {"Spread", PERCEPTUAL, 1},
    {"SpecificLoudness", PERCEPTUAL, FM_BARK_BANDS},
    {"RelativeSpecificLoudness", PERCEPTUAL, FM_BARK_BANDS},
    SHAPE(PERCEPTUAL, "PerceptualSpectral"),
    {"FundamentalFrequency", HARMONIC, 1},
    {"HarmonicEnergy", HARMONIC, 1},
    {"NoiseEnergy", HARMONIC, 1},
    {"Noisiness", HARMONIC, 1},
    {"Inharmonicity", HARMONIC, 1},
    {"HarmonicOddToEvenRatio", HARMONIC, 1},
    {"HarmonicSpectralDeviation", HARMONIC, 1},
    {"HarmonicTristimulus", HARMONIC, 3},
    SHAPE(HARMONIC, "HarmonicSpectral"),
};

typedef struct {
    FmResampler resampler;
    FmTransform transform;
    FmDescribed described;
    bool needed[FAMILIES];
    float values[FAMILIES][MOST_IN_FAMILY];
    const float **picked;
    float *out;
} Descriptors;

static void take(FmOperator *op, double time, const float *slice)
{
    static void (*const families[])(const FmDescribed *,
                                    float *) = {fm_temporal_descriptors, fm_spectral_descriptors,
                                                fm_perceptual_descriptors, fm_harmonic_descriptors};
    Descriptors *all = op->state;
    FmDescribed *d = &all->described;
    d->samples = slice;
    fm_transform_magnitudes(&all->transform, slice, d->amplitudes);
    for (int family = 0; family < FAMILIES; family++)
        if (all->needed[family])
            families[family](d, all->values[family]);
    memcpy(d->before, d->amplitudes, (size_t)d->bins * sizeof(float));
    for (int c = 0; c < op->out.columns; c++)
        all->out[c] = *all->picked[c];
    fm_emit(op, time + d->size / (2 * d->rate), all->out, 1);
}

static int descriptor_named(FmOperator *op, const char *name)
{
    FmSpelling spelling = {.word = name};
    for (int i = 0; i < FM_COUNT(descriptors); i++) {
        if (!strcasecmp(descriptors[i].name, name))
            return i;
        fm_spelling_offer(&spelling, descriptors[i].name);
    }
    fm_refuse(op, "there is no descriptor '%s'; did you mean '%s'?", name,
              spelling.nearest ? spelling.nearest : "all");
}

static void choose_columns(FmOperator *op)
{
    static const char *const usual[] = {"TotalEnergy", "FundamentalFrequency", "SpectralCentroid",
                                        "Loudness"};
    Descriptors *all = op->state;
    const FmSetting *given = &op->settings[NAMES];
    const bool wants_all = given->count == 1 && !strcasecmp(*given->words, "all");
    const int count = wants_all      ? FM_COUNT(descriptors)
                      : given->count ? given->count
                                     : FM_COUNT(usual);
    const char **labels = FM_ARRAY(op, const char *, (size_t)count *FM_BARK_BANDS);
    all->picked = FM_ARRAY(op, const float *, (size_t)count *FM_BARK_BANDS);
    int columns = 0;
    for (int i = 0; i < count; i++) {
        const int found =
            wants_all ? i : descriptor_named(op, given->count ? given->words[i] : usual[i]);
        const int family = descriptors[found].family, size = descriptors[found].count;
        const float *values = all->values[family];
        for (int before = 0; before < found; before++)
            values += descriptors[before].family == family ? descriptors[before].count : 0;
        all->needed[family] = true;
        for (int k = 0; k < size; k++, columns++) {
            labels[columns] = size > 1 ? fm_text(op, "%s%d", descriptors[found].name, k)
                                       : descriptors[found].name;
            all->picked[columns] = values + k;
        }
    }
    all->out = fm_shape(op, 1, columns, labels);
}

/* Returns what turns squared amplitudes into a mean square. */
static double make_transform(FmOperator *op, int size)
{
    static const FmSliceWindow shapes[] = {FM_BLACKMAN_WINDOW, FM_HAMMING_WINDOW, FM_HANN_WINDOW,
                                           FM_HANN_WINDOW};
    FmTransform *transform = &((Descriptors *)op->state)->transform;
    float *window = fm_slice_window(op, size, shapes[fm_int_option(op, WINDOW)], FM_NO_NORM);
    double sum = 0, squares = 0;
    for (int n = 0; n < size; n++) {
        window[n] *= fm_int_option(op, WINDOW) == 3 ? window[n] : 1;
        sum += window[n];
        squares += (double)window[n] * window[n];
    }
    *transform = fm_transform(op, fm_power_of_two_from(size), size, window);
    for (int k = 0; k < transform->bins; k++) /* the two ends have no mirror image */
        transform->gains[k] = (float)((k && k < transform->bins - 1 ? 2 : M_SQRT2) / sum);
    return sum * sum / (2 * squares * transform->size);
}

static void map_bins(FmOperator *op, FmDescribed *d)
{
    static const double edges[FM_BARK_BANDS] = {100,  200,  300,  400,  510,  630,  770,   920,
                                                1080, 1270, 1480, 1720, 2000, 2320, 2700,  3150,
                                                3700, 4400, 5300, 6400, 7700, 9500, 12000, 15500};
    d->barks = FM_ARRAY(op, int, d->bins);
    d->pitch_classes = FM_ARRAY(op, int, d->bins);
    for (int k = 0, band = 0; k < d->bins; k++) {
        const double frequency = k * d->step;
        while (band < FM_BARK_BANDS && frequency >= edges[band])
            band++;
        d->barks[k] = k && band < FM_BARK_BANDS ? band : -1;
        d->pitch_classes[k] = frequency > 60 && frequency < 5000
                                  ? (int)lround(69 + 12 * log2(frequency / 440)) % 12
                                  : -1;
    }
}

static void setup(FmOperator *op)
{
    Descriptors *all = op->state;
    const double source = fm_slice_rate(&op->in),
                 rate = fm_option(op, RESAMPLE) > 0 ? fm_option(op, RESAMPLE) : source;
    const double unit = (double[]){rate / source, 1, rate / 1000}[fm_int_option(op, UNIT)];
    const double length = round(fm_option(op, SIZE) * unit), hop = round(fm_option(op, HOP) * unit);
    if (length < 32 || length > 65536 || hop < 1 || hop > 1 << 28)
        fm_refuse(op,
                  "a slice must have 32 to 65536 samples and a hop at least 1, got %.0f and %.0f",
                  length, hop);
    const int size = (int)length;
    all->resampler = fm_resampler(op, rate, size, (int)hop, length / 2, take);
    choose_columns(op);
    const double to_power = make_transform(op, size);
    const int bins = all->transform.bins;
    FmDescribed *d = &all->described;
    *d = (FmDescribed){rate,
                       rate / all->transform.size,
                       size,
                       bins,
                       .amplitudes = FM_ARRAY(op, float, bins),
                       .before = FM_PAST(op, float, bins),
                       .to_power = to_power,
                       .scratch = FM_ARRAY(op, float, size + bins),
                       .lowest = fm_option(op, LOWEST),
                       .highest = fm_option(op, HIGHEST),
                       .harmonics = fm_int_option(op, HARMONICS)};
    map_bins(op, d);
    if (all->needed[SPECTRAL]) {
        d->bank = fm_mel_bank(op, (FmMelDesign){bins, FM_BARK_BANDS, rate / 2, .high = rate / 2});
        d->dct = fm_dct_matrix(op, FM_DCT_SLANEY, FM_CEPSTRUM, FM_BARK_BANDS);
    }
}

FM_OPERATOR(ircamdescriptor) = {
    .name = "ircamdescriptor",
    .doc = "Peeters's temporal, spectral, perceptual and harmonic descriptors. It follows the "
           "published "
           "definitions and is not IRCAM's closed code, so scalings may differ.",
    FM_OPTIONS(options),
    .state_size = sizeof(Descriptors),
    .takes = FM_TAKES_AUDIO,
    .setup = setup,
    .reset = fm_resampled_reset,
    .frame = fm_resampled_frame,
};
