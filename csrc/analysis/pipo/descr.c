#include "analysis/lags.h"
#include "analysis/preset.h"

enum { SIZE, HOP, LOWEST, DOWNSAMPLING, THRESHOLD };

static const FmOption options[] = {
    FM_INTEGER("winsize", 1710, 2, 65536, "Samples in a slice."),
    FM_INTEGER("hopsize", 128, 1, 1 << 28, "Samples from one slice to the next."),
    FM_HERTZ("minfreq", 50, 0.001, "The lowest pitch."),
    FM_CHOICE("downsampling", 2, FM_DOWNSAMPLINGS, "Before the pitch is sought."),
    FM_BOUNDED("threshold", 0.1, 0, 1, "As in yin."),
};

static void setup(FmOperator *op)
{
    static const double one = 1, ten = 10;
    const FmElement elements[] = {
        {"slice",
         .settings = FM_SETTINGS({"size", .number = fm_option(op, SIZE)},
                                 {"hop", .number = fm_option(op, HOP)}, {"norm", .text = "power"})},
        {.name = "<"},
        {"yin", .settings = FM_SETTINGS({"minfreq", .number = fm_option(op, LOWEST)},
                                        {"downsampling", .number = fm_option(op, DOWNSAMPLING)},
                                        {"threshold", .number = fm_option(op, THRESHOLD)})},
        {.name = ","},
        {"fft", .settings = FM_SETTINGS({"weighting", .text = "itur468"})},
        {.name = "<"},
        {"sum", .settings = FM_SETTINGS({"colname", .text = "Loudness"})},
        {"scale", .settings = FM_SETTINGS({"func", .text = "log"}, {"base", .number = 10},
                                          {"inmin", .count = 1, .numbers = &one},
                                          {"inmax", .count = 1, .numbers = &ten},
                                          {"outmax", .count = 1, .numbers = &ten})},
        {.name = ","},
        {"moments", .settings = FM_SETTINGS({"scaling", .text = "Domain"})},
        {.name = ">"},
        {.name = ">"},
    };
    fm_preset_open(op, elements, FM_COUNT(elements));
}

FM_OPERATOR(descr) = {
    .name = "descr",
    .doc =
        "Frequency, Energy, Periodicity, AC1, Loudness, Centroid, Spread, Skewness and Kurtosis.",
    FM_OPTIONS(options),
    .takes = FM_TAKES_AUDIO,
    .setup = setup,
    FM_PRESET,
};
