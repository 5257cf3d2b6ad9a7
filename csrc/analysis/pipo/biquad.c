#include "analysis/filter.h"

enum { MODE, FREQUENCY, Q, GAIN, FORM, B0, B1, B2, A1, A2 };
enum { RAW = FM_SECTION_HIGHSHELF + 1 };

static const FmOption options[] = {
    FM_CHOICE("filtermode", 0,
              FM_NAMES("lowpass", "highpass", "resonant", "bandpass", "bandstop", "allpass",
                       "peaknotch", "lowshelf", "highshelf", "rawcoefs"),
              "The design.", FM_AT_ONCE),
    FM_HERTZ("frequency", 1000, 0, "Kept below half the rate.", FM_AT_ONCE),
    FM_BOUNDED("Q", 1, 0.001, 1e6, "Sharpness; 1 is Butterworth.", FM_AT_ONCE),
    FM_NUMBER("gain", 1, "Linear: of the peak or shelf, or else of the whole filter.", FM_AT_ONCE),
    FM_CHOICE("biquadtype", 0, FM_NAMES("DF1", "DF2"), "Both forms give the same result.",
              FM_AT_ONCE),
    FM_NUMBER("b0", 1, "For rawcoefs.", FM_AT_ONCE),
    FM_NUMBER("b1", 0, "For rawcoefs.", FM_AT_ONCE),
    FM_NUMBER("b2", 0, "For rawcoefs.", FM_AT_ONCE),
    FM_NUMBER("a1", 0, "For rawcoefs.", FM_AT_ONCE),
    FM_NUMBER("a2", 0, "For rawcoefs.", FM_AT_ONCE),
};

static void setup(FmOperator *op)
{
    fm_channel_filter_setup(op, op->in.columns);
    if (fm_int_option(op, MODE) != RAW && fm_option(op, FREQUENCY) > fm_slice_rate(&op->in) / 2)
        fm_warn(op, "frequency (%g Hz) is above half its input's rate, so %g Hz is used",
                fm_option(op, FREQUENCY), fm_slice_rate(&op->in) / 2);
}

static void update(FmOperator *op)
{
    FmSection *section = &((FmChannelFilter *)op->state)->section;
    const int mode = fm_int_option(op, MODE);
    const double gain = fm_option(op, GAIN);
    if (mode == RAW) {
        *section = (FmSection){fm_option(op, B0), fm_option(op, B1), fm_option(op, B2),
                               fm_option(op, A1), fm_option(op, A2)};
        return;
    }
    *section =
        fm_section_design((FmSectionKind)mode, fm_option(op, FREQUENCY) / fm_slice_rate(&op->in),
                          fm_option(op, Q) / M_SQRT2, gain);
    if (mode < FM_SECTION_PEAK) {
        section->b0 *= gain;
        section->b1 *= gain;
        section->b2 *= gain;
    }
}

FM_OPERATOR(biquad) = {
    .name = "biquad",
    .doc = "A second-order filter on each column; rows count as successive samples.",
    FM_OPTIONS(options),
    .state_size = sizeof(FmChannelFilter),
    .any_rows = true,
    .setup = setup,
    .update = update,
    .frame = fm_channel_filter_frame,
};
