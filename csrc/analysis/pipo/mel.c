/* mel and mfcc. */
#include "analysis/preset.h"

enum { SIZE, HOP, BANDS, LOG, COEFFICIENTS = LOG };
enum { BANDS_ELEMENT = 2, LOG_OF_BANDS = 3 };

#define SHARED_OPTIONS                                                                 \
    FM_INTEGER("windsize", 2048, 2, 65536, "Samples in a slice."),                     \
        FM_INTEGER("hopsize", 512, 1, 1 << 28, "Samples from one slice to the next."), \
        FM_INTEGER("numbands", 24, 1, 4096, "How many bands.")

static const FmOption mel_options[] = {
    SHARED_OPTIONS,
    FM_FLAG("log", 0, "Gives decibels.", FM_AT_ONCE),
};

static const FmOption mfcc_options[] = {
    SHARED_OPTIONS,
    FM_INTEGER("numcoeffs", 12, 1, 4096, "How many coefficients, from coefficient 0."),
};

static void setup(FmOperator *op)
{
    const FmElement elements[] = {
        {"slice", .settings = FM_SETTINGS({"size", .number = fm_option(op, SIZE)},
                                          {"hop", .number = fm_option(op, HOP)},
                                          {"wind", .text = "blackman"}, {"norm", .text = "power"})},
        {.name = "fft"},
        {"bands", .settings = FM_SETTINGS({"num", .number = fm_option(op, BANDS)})},
        {"dct", .settings = FM_SETTINGS({"order", .number = fm_option(op, COEFFICIENTS)})},
    };
    fm_preset_open(op, elements, FM_COUNT(elements) - (op->type->options == mel_options));
}

static void update_mel(FmOperator *op)
{
    fm_analysis_set(((FmPreset *)op->state)->inner, BANDS_ELEMENT, LOG_OF_BANDS,
                    fm_option(op, LOG));
}

FM_OPERATOR(mel) = {
    .name = "mel",
    .doc = "The power in mel bands: slice (Blackman), fft and bands.",
    FM_OPTIONS(mel_options),
    .takes = FM_TAKES_AUDIO,
    .setup = setup,
    .update = update_mel,
    FM_PRESET,
};

FM_OPERATOR(mfcc) = {
    .name = "mfcc",
    .doc = "Mel-frequency cepstral coefficients: mel in decibels, then dct.",
    FM_OPTIONS(mfcc_options),
    .takes = FM_TAKES_AUDIO,
    .setup = setup,
    FM_PRESET,
};
