#include "analysis/segments.h"

enum { LOG, FLOOR, ORDER, THRESHOLD, OFF, INTERVAL, LONGEST };

static const FmOption options[] = {
    FM_FLAG("logInput", 0, "Detects on the natural logarithm."),
    FM_NUMBER("minInput", 1e-12, "Lower inputs count as this."),
    FM_INTEGER("filterOrder", 5, 1, 1 << 16, "Frames in the mean that a frame is compared with."),
    FM_NUMBER("threshold", 3, "The rise that makes an onset.", FM_AT_ONCE),
    FM_BOUNDED("offThreshold", -INFINITY, -INFINITY, INFINITY, "A segment ends at or below this.",
               FM_AT_ONCE),
    FM_BOUNDED("minInter", 0.05, 0, INFINITY, "The least time between onsets.", .unit = "s",
               FM_AT_ONCE),
    FM_BOUNDED("maxDuration", INFINITY, 0, INFINITY, "A segment ends after so long.", .unit = "s",
               FM_AT_ONCE),
};

typedef struct {
    FmSegmenter segmenter;
    FmRecent recent;
    FmTally tally;
} Segmenter;

static void setup(FmOperator *op)
{
    Segmenter *s = op->state;
    if (fm_frame_size(&op->in) != 1)
        fm_refuse(op, "it takes one value a frame, as from Rms, but its input has %d",
                  fm_frame_size(&op->in));
    if (fm_int_option(op, LOG) && fm_option(op, FLOOR) <= 0)
        fm_refuse(op, "with logInput, minInput must be above 0");
    s->recent = fm_recent(op, fm_int_option(op, ORDER), 1);
    s->segmenter = fm_segmenter(op, FM_DURATION, 0);
    if (!op->gathered)
        fm_shape(op, 1, 5, FM_NAMES("duration", "min", "max", "mean", "stddev"));
}

static float level_of(const FmOperator *op, double x)
{
    x = fmax(x, fm_option(op, FLOOR));
    return (float)(fm_int_option(op, LOG) ? log(x) : x);
}

static void reset(FmOperator *op)
{
    Segmenter *s = op->state;
    for (int i = 0; i < s->recent.size; i++)
        fm_recent_add(&s->recent, 0, &(float){level_of(op, -INFINITY)});
    s->segmenter.is_open = false;
    s->segmenter.start = -INFINITY;
}

static void finish(FmOperator *op, double end)
{
    Segmenter *s = op->state;
    if (op->gathered) {
        fm_segment_close(op, &s->segmenter, end, 0);
    } else if (s->segmenter.is_open) {
        float out[5] = {(float)(end - s->segmenter.start)};
        fm_tally_write(&s->tally, FM_LEAST | FM_GREATEST | FM_MEAN | FM_DEVIATION, out + 1);
        s->segmenter.is_open = false;
        fm_emit(op, s->segmenter.start, out, 1);
    }
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Segmenter *s = op->state;
    const float level = level_of(op, *values);
    (void)rows;
    if (level - fm_recent_mean(&s->recent, 0) > fm_option(op, THRESHOLD) &&
        time - s->segmenter.start > fm_option(op, INTERVAL)) {
        finish(op, time);
        fm_segment_open(op, &s->segmenter, time, time);
        s->tally = (FmTally){0};
    }
    fm_recent_add(&s->recent, time, &level);
    fm_tally_add(&s->tally, *values);
    fm_segment_add(op, &s->segmenter, time, values);
    if (time - s->segmenter.start >= fm_option(op, LONGEST) || level <= fm_option(op, OFF))
        finish(op, time);
}

FM_OPERATOR(lfo_segmenter) = {
    .name = "Segmenter",
    .doc = "Segments where one value rises above its recent mean, and gives each segment's "
           "duration in seconds, min, max, mean and stddev.",
    FM_OPTIONS(options),
    .state_size = sizeof(Segmenter),
    .segments = true,
    .setup = setup,
    .reset = reset,
    .frame = frame,
    .finish = finish,
};
