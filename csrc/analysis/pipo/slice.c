#include "analysis/slicer.h"

enum { SIZE, HOP, WINDOW, NORM };

static const FmOption options[] = {
    FM_INTEGER("size", 2048, 1, FM_LONGEST_SLICE, "Samples in a slice."),
    FM_INTEGER("hop", 512, 1, 1 << 28, "Samples from one slice to the next."),
    FM_CHOICE("wind", FM_HANN_WINDOW, FM_NAMES(FM_WINDOW_NAMES), "The window."),
    FM_CHOICE("norm", 0, FM_NAMES("none", "linear", "power"),
              "Scales the window to a mean, or a mean square, of 1."),
};

typedef struct {
    FmSlicer slicer;
    const FmKernels *kernels;
    const float *window;
    float *out;
    double to_centre; /* seconds */
} Slice;

static void take(FmOperator *op, double time, const float *samples)
{
    Slice *slice = op->state;
    if (slice->window)
        slice->kernels->multiply(samples, slice->window, slice->out, op->out.rows);
    fm_emit(op, time + slice->to_centre, slice->window ? slice->out : samples, op->out.rows);
}

static void setup(FmOperator *op)
{
    Slice *slice = op->state;
    const int size = fm_int_option(op, SIZE), centre = (size + 1) / 2;
    const FmSliceWindow shape = (FmSliceWindow)fm_int_option(op, WINDOW);
    slice->slicer = fm_input_slicer(op, size, fm_int_option(op, HOP), centre, take);
    slice->kernels = fm_kernels();
    if (shape != FM_NO_WINDOW)
        slice->window = fm_slice_window(op, size, shape, (FmWindowNorm)fm_int_option(op, NORM));
    slice->out = fm_shape(op, size, 1, op->in.labels);
    slice->to_centre = centre / slice->slicer.rate;
    op->out.domain = size / slice->slicer.rate;
    op->out.sliced = true;
}

FM_OPERATOR(slice) = {
    .name = "slice",
    .doc = "Cuts the first column into windowed slices, each tagged with its centre.",
    FM_OPTIONS(options),
    .state_size = sizeof(Slice),
    .setup = setup,
    .reset = fm_sliced_reset,
    FM_SLICED,
};
