/* MovingAverage, MovingMedian and Delta, each tagged with the middle of its frames. */
#include "analysis/kit.h"

enum { ORDER, FILL, RATE = FILL };

static const FmOption average_options[] = {
    FM_INTEGER("order", 10, 1, 1 << 20, "Frames."),
    FM_NUMBER("fill", 0, "What the history starts full of."),
};

static const FmOption median_options[] = {
    FM_INTEGER("order", 9, 1, 1 << 20, "Frames; an odd number."),
    FM_NUMBER("fill", 0, "What the history starts full of."),
};

static const FmOption delta_options[] = {
    FM_INTEGER("size", 3, 2, 1 << 16, "Frames."),
    FM_HERTZ("useFrameRate", 0, 0, "Frames a second; 0 is the stream's own."),
};

typedef struct {
    FmRecent recent;
    float *scratch, *out;
    double *weights;
    double shift; /* seconds */
} Moving;

static void setup(FmOperator *op)
{
    const int order = fm_int_option(op, ORDER);
    fm_need_vectors(op);
    if (op->type->options == median_options && order % 2 == 0)
        fm_refuse(op, "order must be odd, got %d", order);
    Moving *moving = op->state;
    *moving = (Moving){fm_recent(op, order, fm_frame_size(&op->in)), FM_ARRAY(op, float, order),
                       fm_frame_like_input(op), .shift = (order - 1) / (2 * op->in.rate)};
    op->out.latency += moving->shift;
}

static void fill(FmOperator *op)
{
    FmRecent *recent = &((Moving *)op->state)->recent;
    for (int i = 0; i < recent->size * recent->width; i++)
        recent->values[i] = (float)fm_option(op, FILL);
    recent->count = recent->size;
}

static void smooth(FmOperator *op, double time, const float *values, int rows)
{
    Moving *moving = op->state;
    fm_recent_add(&moving->recent, time, values);
    for (int i = 0; i < moving->recent.width; i++)
        moving->out[i] = op->type->options == median_options
                             ? fm_recent_median(&moving->recent, i, moving->scratch)
                             : fm_recent_mean(&moving->recent, i);
    fm_emit(op, time - moving->shift, moving->out, rows);
}

static void setup_delta(FmOperator *op)
{
    Moving *moving = op->state;
    const double size = fm_option(op, ORDER);
    const double rate = fm_option(op, RATE) > 0 ? fm_option(op, RATE) : op->in.rate;
    setup(op);
    moving->shift = (size - 1) / (2 * rate);
    moving->weights = FM_ARRAY(op, double, moving->recent.size);
    for (int k = 0; k < moving->recent.size; k++)
        moving->weights[k] = rate * (k - (size - 1) / 2) * 12 / (size * (size * size - 1));
}

static void empty(FmOperator *op)
{
    Moving *moving = op->state;
    moving->recent.count = 0;
    memset(moving->out, 0, (size_t)moving->recent.width * sizeof(float));
}

static void slope(FmOperator *op, double time, const float *values, int rows)
{
    Moving *moving = op->state;
    fm_recent_add(&moving->recent, time, values);
    if (moving->recent.count == moving->recent.size)
        fm_recent_weigh(&moving->recent, moving->weights, 1, moving->out);
    fm_emit(op, time - moving->shift, moving->out, rows);
}

#define SMOOTHING .state_size = sizeof(Moving), .setup = setup, .reset = fill, .frame = smooth

FM_OPERATOR(lfo_moving_average) = {
    .name = "MovingAverage",
    .doc = "The mean of each element over the last frames.",
    FM_OPTIONS(average_options),
    SMOOTHING,
};

FM_OPERATOR(lfo_moving_median) = {
    .name = "MovingMedian",
    .doc = "The median of each element over the last frames.",
    FM_OPTIONS(median_options),
    SMOOTHING,
};

FM_OPERATOR(lfo_delta) = {
    .name = "Delta",
    .doc = "The least-squares slope per second of each element; 0 until enough frames have come.",
    FM_OPTIONS(delta_options),
    .state_size = sizeof(Moving),
    .setup = setup_delta,
    .reset = empty,
    .frame = slope,
};
