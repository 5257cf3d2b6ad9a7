#include "analysis/segments.h"

enum { THRESHOLD, OFF, INTERVAL, SHORTEST, LONGEST, FIRST, COUNT, STATISTICS };

static const FmOption options[] = {
    FM_NUMBER("threshold", -12, "It opens above this mean.", FM_AT_ONCE),
    FM_NUMBER("offthresh", -80, "It closes below this mean.", FM_AT_ONCE),
    FM_MILLISECONDS("mininter", 50, "The least time between openings.", FM_AT_ONCE),
    FM_MILLISECONDS("durthresh", 0, "Shorter segments are dropped.", FM_AT_ONCE),
    FM_MILLISECONDS("maxdur", 0, "Starts a new segment after so long; 0 never does.", FM_AT_ONCE),
    FM_INTEGER("colindex", 0, 0, 0, "The first column that is watched."),
    FM_INTEGER("numcols", -1, 0, 0, "How many are watched; -1 for all."),
    FM_STATISTIC_OPTIONS(0),
};

typedef struct {
    FmSegmenter segmenter;
    int first, count;
} Gate;

static void setup(FmOperator *op)
{
    Gate *gate = op->state;
    gate->count = FM_MAX(fm_int_option(op, COUNT), 0);
    gate->first = fm_column_range(op, fm_int_option(op, FIRST), &gate->count);
    if (op->in.columns == 1)
        gate->count = op->in.rows;
    gate->segmenter = fm_segmenter(op, fm_statistics_asked(op, STATISTICS), 0);
    op->out.latency += op->gathered ? 0 : 1 / op->in.rate;
}

static void reset(FmOperator *op)
{
    FmSegmenter *segmenter = &((Gate *)op->state)->segmenter;
    segmenter->is_open = false;
    segmenter->start = 0;
}

static void finish(FmOperator *op, double end)
{
    fm_segment_close(op, &((Gate *)op->state)->segmenter, end, fm_option(op, SHORTEST) / 1000);
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Gate *gate = op->state;
    FmSegmenter *segmenter = &gate->segmenter;
    const double since = 1000 * (time - segmenter->start + FM_SAME_TIME);
    double level = 0;
    (void)rows;
    for (int i = 0; i < gate->count; i++)
        level += values[gate->first + i];
    level /= gate->count;
    if (segmenter->is_open && level < fm_option(op, OFF)) {
        finish(op, time);
    } else if (segmenter->is_open
                   ? fm_option(op, LONGEST) > 0 && since >= fm_option(op, LONGEST)
                   : level > fm_option(op, THRESHOLD) && since >= fm_option(op, INTERVAL)) {
        finish(op, time);
        fm_segment_open(op, segmenter, time, time - 1 / op->in.rate);
    }
    fm_segment_add(op, segmenter, time, values);
}

FM_OPERATOR(gate) = {
    .name = "gate",
    .doc = "Segments while the input is above a level. Gives a marker at each opening, or the "
           "statistics asked for, tagged one frame early.",
    FM_OPTIONS(options),
    .state_size = sizeof(Gate),
    .segments = true,
    .setup = setup,
    .reset = reset,
    .frame = frame,
    .finish = finish,
};
