#include "analysis/preset.h"
#include "analysis/spectrum.h"

enum { BANDS, COEFFICIENTS, LOWEST, HIGHEST };

static const FmOption options[] = {
    FM_INTEGER("nbrBands", 24, 1, 4096, "How many bands."),
    FM_INTEGER("nbrCoefs", 12, 1, 4096, "How many coefficients, from coefficient 0."),
    FM_HERTZ("minFreq", 0, 0, "The lowest edge."),
    FM_HERTZ("maxFreq", 0, 0, "The highest edge; 0 is half the sample rate."),
};

static void setup(FmOperator *op)
{
    const FmElement elements[] = {
        {"Fft", .settings = FM_SETTINGS({"size", .number = fm_power_of_two_from(op->in.rows)},
                                        {"window", .text = "hann"}, {"mode", .text = "power"})},
        {"Mel", .settings = FM_SETTINGS({"nbrBands", .number = fm_option(op, BANDS)},
                                        {"minFreq", .number = fm_option(op, LOWEST)},
                                        {"maxFreq", .number = fm_option(op, HIGHEST)},
                                        {"log", .number = 1})},
        {"Dct", .settings = FM_SETTINGS({"order", .number = fm_option(op, COEFFICIENTS)})},
    };
    fm_need_slices(op);
    fm_preset_open(op, elements, FM_COUNT(elements));
}

FM_OPERATOR(lfo_mfcc) = {
    .name = "Mfcc",
    .doc = "Mel-frequency cepstral coefficients of a slice: Fft (Hann, power), Mel (log) and Dct.",
    FM_OPTIONS(options),
    .takes = FM_TAKES_SLICES,
    .setup = setup,
    FM_PRESET,
};
