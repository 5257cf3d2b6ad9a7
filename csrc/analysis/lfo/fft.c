#include "analysis/spectrum.h"

enum { SIZE, WINDOW, MODE, NORM };
enum { HANNING = FM_SINE_WINDOW + 1, RECTANGLE };

static const FmOption options[] = {
    FM_INTEGER("size", 1024, 2, FM_LONGEST_SLICE,
               "A power of two; a slice is padded or cut to it."),
    FM_CHOICE("window", 0, FM_NAMES(FM_WINDOW_NAMES, "hanning", "rectangle"), "The window."),
    FM_CHOICE("mode", 0, FM_NAMES("magnitude", "power"), "What each bin holds."),
    FM_CHOICE("norm", 0, FM_NAMES("auto", "none", "linear", "power"),
              "Scales the window; auto is linear for magnitudes, and power for powers."),
};

typedef struct {
    FmTransform transform;
    float *out;
} Fft;

static void setup(FmOperator *op)
{
    Fft *fft = op->state;
    const int size = fm_int_option(op, SIZE), length = FM_MIN(size, fm_frame_size(&op->in));
    const int named = fm_int_option(op, WINDOW), mode = fm_int_option(op, MODE);
    const int shape = named == HANNING ? FM_HANN_WINDOW : named == RECTANGLE ? FM_NO_WINDOW : named;
    const int norm = fm_int_option(op, NORM) ? fm_int_option(op, NORM) - 1 : FM_LINEAR_NORM + mode;
    fm_need_slices(op);
    if (size != fm_power_of_two_from(size))
        fm_refuse(op, "size must be a power of two, got %d", size);
    fft->transform = fm_transform(
        op, size, length,
        shape ? fm_slice_window(op, length, (FmSliceWindow)shape, (FmWindowNorm)norm) : NULL);
    fm_transform_normalise(&fft->transform, mode);
    fft->out = fm_shape(op, 1, fft->transform.bins, NULL);
    op->out.domain = fm_slice_rate(&op->in) / 2;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Fft *fft = op->state;
    (void)rows;
    (fm_int_option(op, MODE) ? fm_transform_powers : fm_transform_magnitudes)(&fft->transform,
                                                                              values, fft->out);
    fm_emit(op, time, fft->out, 1);
}

FM_OPERATOR(lfo_fft) = {
    .name = "Fft",
    .doc = "The spectrum of a slice, as a vector.",
    FM_OPTIONS(options),
    .state_size = sizeof(Fft),
    .takes = FM_TAKES_SLICES,
    .setup = setup,
    .frame = frame,
};
