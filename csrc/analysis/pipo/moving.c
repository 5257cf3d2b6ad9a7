/* mvavrg and median. */
#include "analysis/kit.h"

static const FmOption mean_options[] = {FM_INTEGER("size", 8, 1, 1 << 20, "Frames.")};
static const FmOption median_options[] = {FM_INTEGER("size", 7, 1, 1 << 20, "Frames.")};

typedef struct {
    FmRecent recent;
    float *scratch, *out;
} Moving;

static void setup(FmOperator *op)
{
    const int size = fm_int_option(op, 0);
    *(Moving *)op->state = (Moving){fm_recent(op, size, fm_frame_size(&op->in)),
                                    FM_ARRAY(op, float, size), fm_frame_like_input(op)};
    op->out.latency += (size - 1) / (2 * op->in.rate);
}

static void reset(FmOperator *op)
{
    ((Moving *)op->state)->recent.count = 0;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Moving *moving = op->state;
    FmRecent *recent = &moving->recent;
    fm_recent_add(recent, time, values);
    for (int i = 0; i < recent->width; i++)
        moving->out[i] = op->type->options == median_options
                             ? fm_recent_median(recent, i, moving->scratch)
                             : fm_recent_mean(recent, i);
    const double earlier = recent->times[fm_recent_slot(recent, recent->count / 2)],
                 later = recent->times[fm_recent_slot(recent, (recent->count - 1) / 2)];
    fm_emit(op, (earlier + later) / 2, moving->out, rows);
}

#define MOVING .state_size = sizeof(Moving), .setup = setup, .reset = reset, .frame = frame

FM_OPERATOR(mvavrg) = {
    .name = "mvavrg",
    .doc = "The mean of each value over the last frames, tagged with their middle.",
    FM_OPTIONS(mean_options),
    MOVING,
};

FM_OPERATOR(median) = {
    .name = "median",
    .doc = "The median of each value over the last frames, tagged with their middle.",
    FM_OPTIONS(median_options),
    MOVING,
};
