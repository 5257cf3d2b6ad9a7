#include "analysis/slicer.h"

enum { SIZE, HOP, CENTRED };

static const FmOption options[] = {
    FM_INTEGER("frameSize", 512, 1, FM_LONGEST_SLICE, "Samples in a slice."),
    FM_INTEGER("hopSize", 0, 0, 1 << 28, "Samples from one to the next; 0 is frameSize."),
    FM_FLAG("centeredTimeTags", 0, "Tags a slice with its centre, not its start.", FM_AT_ONCE),
};

static void take(FmOperator *op, double time, const float *samples)
{
    fm_emit(op, fm_int_option(op, CENTRED) ? time + op->out.domain / 2 : time, samples,
            op->out.rows);
}

static void setup(FmOperator *op)
{
    FmSlicer *slicer = op->state;
    const int size = fm_int_option(op, SIZE), hop = fm_int_option(op, HOP);
    fm_need_slices(op);
    *slicer = fm_input_slicer(op, size, hop ? hop : size, fm_option(op, CENTRED) * size / 2, take);
    fm_shape(op, size, 1, op->in.labels);
    op->out.domain = size / slicer->rate;
    op->out.sliced = true;
}

static void finish(FmOperator *op, double end)
{
    FmSlicer *slicer = op->state;
    if (slicer->filled <= 0)
        return;
    memset(slicer->held + slicer->filled, 0,
           (size_t)(slicer->size - slicer->filled) * sizeof(float));
    (void)end;
    take(op, slicer->newest - (slicer->filled - 1) / slicer->rate, slicer->held);
    slicer->filled = 0;
}

FM_OPERATOR(lfo_slicer) = {
    .name = "Slicer",
    .doc = "Cuts a signal into slices, with no window. The last one is padded with 0.",
    FM_OPTIONS(options),
    .state_size = sizeof(FmSlicer),
    .setup = setup,
    .reset = fm_sliced_reset,
    .finish = finish,
    FM_SLICED,
};
