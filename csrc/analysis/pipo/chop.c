#include "analysis/segments.h"

enum { SIZE, OFFSET, STATISTICS };

static const FmOption options[] = {
    FM_MILLISECONDS("size", 242, "A segment's length; 0 makes one of the whole stream.",
                    FM_AT_ONCE),
    FM_MILLISECONDS("offset", 0, "Where the first one starts.", FM_AT_ONCE),
    FM_STATISTIC_OPTIONS(1),
};

typedef struct {
    FmSegmenter segmenter;
    double start, end; /* of the latest segment */
} Chop;

static void setup(FmOperator *op)
{
    ((Chop *)op->state)->segmenter = fm_segmenter(op, fm_statistics_asked(op, STATISTICS), 0);
    if (!op->gathered && fm_option(op, SIZE) > 0)
        op->out.rate = fmin(op->in.rate, 1000 / fm_option(op, SIZE));
}

static void reset(FmOperator *op)
{
    Chop *chop = op->state;
    chop->segmenter.is_open = false;
    chop->end = -INFINITY;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Chop *chop = op->state;
    const double size = fm_option(op, SIZE) / 1000, offset = fm_option(op, OFFSET) / 1000;
    const double now = time + FM_SAME_TIME;
    (void)rows;
    if (size > 0 && isinf(chop->end) && chop->segmenter.is_open) /* it was 0 until now */
        chop->end = time;
    if (now >= chop->end)
        fm_segment_close(op, &chop->segmenter, chop->end, 0);
    if (!chop->segmenter.is_open && now >= offset) {
        const double k = size > 0 ? floor((now - offset) / size) : 0;
        chop->start = fmax(offset + k * size, chop->end);
        chop->end = size > 0 ? offset + (k + 1) * size : INFINITY;
        fm_segment_open(op, &chop->segmenter, chop->start, chop->start);
    }
    fm_segment_add(op, &chop->segmenter, time, values);
}

static void finish(FmOperator *op, double end)
{
    fm_segment_close(op, &((Chop *)op->state)->segmenter, end, 0);
}

FM_OPERATOR(chop) = {
    .name = "chop",
    .doc = "Segments at even steps of time, and gives the statistics asked for. A step that holds "
           "no frame gives nothing.",
    FM_OPTIONS(options),
    .state_size = sizeof(Chop),
    .segments = true,
    .setup = setup,
    .reset = reset,
    .frame = frame,
    .finish = finish,
};
