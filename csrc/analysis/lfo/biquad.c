#include "analysis/filter.h"

enum { TYPE, FREQUENCY, Q, GAIN };

static const FmOption options[] = {
    FM_CHOICE("type", 0,
              FM_NAMES("lowpass", "highpass", "bandpass_constant_skirt", "bandpass", "notch",
                       "allpass", "peaking", "lowshelf", "highshelf", "bandpass_constant_peak"),
              "The design.", FM_AT_ONCE),
    FM_HERTZ("f0", 1, 0, "Kept below half the rate.", FM_AT_ONCE),
    FM_BOUNDED("q", 1, 0.001, 1e6, "Sharpness; 0.707 is Butterworth.", FM_AT_ONCE),
    FM_BOUNDED("gain", 1, -200, 200, "Of a peak or a shelf.", .unit = "dB", FM_AT_ONCE),
};

static void setup(FmOperator *op)
{
    fm_channel_filter_setup(op, op->in.sliced ? op->in.columns : fm_frame_size(&op->in));
}

static void update(FmOperator *op)
{
    const int type = fm_int_option(op, TYPE);
    ((FmChannelFilter *)op->state)->section =
        fm_section_design(type > FM_SECTION_HIGHSHELF ? FM_SECTION_BANDPASS : (FmSectionKind)type,
                          fm_option(op, FREQUENCY) / fm_slice_rate(&op->in), fm_option(op, Q),
                          pow(10, fm_option(op, GAIN) / 20));
}

FM_OPERATOR(lfo_biquad) = {
    .name = "Biquad",
    .doc = "A second-order filter, along a signal or on each element of a vector.",
    FM_OPTIONS(options),
    .state_size = sizeof(FmChannelFilter),
    .setup = setup,
    .update = update,
    .frame = fm_channel_filter_frame,
};
