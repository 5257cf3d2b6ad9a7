/* mean, std, meanstd, min and max of each segment. Frames are sorted into segments by their time
 * tags, so they wait here for as long as a boundary can be late. */
#include "analysis/segments.h"

enum { COLUMNS, GEOMETRIC, DURATION, OVERLAP };
enum { MOST_PENDING = 1024 };

static const FmOption options[] = {
    FM_WORDS("columns", "Labels or indices from 0; all by default."),
    FM_FLAG("geometric", 0,
            "Works on logarithms, as suits a pitch: the deviation is then a ratio. Values that "
            "are not above 0 are left out."),
    FM_FLAG("duration", 0, "Adds a column: the segment's length in ms."),
    FM_INTEGER("overlap", 32, 1, 4096, "The most segments open at once; one more ends the oldest."),
};

typedef struct {
    FmBoundary start;
    FmTally *tallies;
} Open;

typedef struct {
    int wanted, count;
    int *indices;
    float *out;
    FmRecent waiting;
    FmBoundary *pending; /* in order of time */
    int pending_count;
    Open *open; /* the oldest first */
    int open_count;
} Statistics;

static void prepare(FmOperator *op, int wanted)
{
    Statistics *s = op->state;
    const FmSetting *words = &op->settings[COLUMNS];
    const int width = words->count ? words->count : op->in.columns,
              most = fm_int_option(op, OVERLAP);
    s->wanted = wanted | fm_int_option(op, DURATION);
    s->count = width * op->in.rows;
    s->indices = FM_ARRAY(op, int, (size_t)width *(size_t)op->in.rows);
    for (int i = 0; i < s->count; i++)
        s->indices[i] = i / width * op->in.columns +
                        (words->count ? fm_column_named(op, words->words[i % width]) : i % width);
    s->out = fm_statistics_shape(op, s->wanted, s->indices, s->count);
    s->waiting = fm_recent(op, (int)fmin(ceil(op->in.boundary_lag * op->in.rate), 1e9) + 1,
                           fm_frame_size(&op->in));
    s->pending = FM_ARRAY(op, FmBoundary, MOST_PENDING);
    s->open = FM_ARRAY(op, Open, most);
    for (int i = 0; i < (op->in.segmented ? most : 1); i++)
        s->open[i].tallies = FM_ARRAY(op, FmTally, s->count);
    op->out.latency += op->in.boundary_lag;
    op->out.burst = op->in.segmented ? most + (op->in.boundary_lag > 0 ? MOST_PENDING / 2 : 1) : 1;
}

static void reset(FmOperator *op)
{
    Statistics *s = op->state;
    s->waiting.count = s->pending_count = s->open_count = 0;
}

static void close_segment(FmOperator *op, int index, double time, bool kept)
{
    Statistics *s = op->state;
    const Open closed = s->open[index];
    memmove(s->open + index, s->open + index + 1,
            (size_t)(--s->open_count - index) * sizeof closed);
    s->open[s->open_count] = closed;
    if (!kept)
        return;
    float *out = s->out;
    if (s->wanted & FM_DURATION)
        *out++ = (float)(1000 * fmax(time - closed.start.time, 0));
    for (int i = 0; i < s->count; i++) {
        float *end = fm_tally_write(&closed.tallies[i], s->wanted, out);
        for (; out < end; out++)
            *out = fm_int_option(op, GEOMETRIC) && closed.tallies[i].count > 0 ? expf(*out) : *out;
    }
    fm_emit(op, closed.start.tag, s->out, 1);
}

static void apply(FmOperator *op, FmBoundary boundary)
{
    Statistics *s = op->state;
    if (boundary.kind == FM_SEGMENT_START) {
        if (s->open_count == fm_int_option(op, OVERLAP))
            close_segment(op, 0, boundary.time, true);
        Open *opened = &s->open[s->open_count++];
        opened->start = boundary;
        memset(opened->tallies, 0, (size_t)s->count * sizeof(FmTally));
        return;
    }
    for (int i = 0; i < s->open_count; i++)
        if (s->open[i].start.id == boundary.id && s->open[i].start.source == boundary.source) {
            close_segment(op, i, boundary.time, boundary.kind == FM_SEGMENT_END);
            return;
        }
}

static void apply_until(FmOperator *op, double time)
{
    Statistics *s = op->state;
    int done = 0;
    while (done < s->pending_count && s->pending[done].time <= time + FM_SAME_TIME)
        apply(op, s->pending[done++]);
    s->pending_count -= done;
    if (done)
        memmove(s->pending, s->pending + done, (size_t)s->pending_count * sizeof *s->pending);
}

static void boundary(FmOperator *op, const FmBoundary *coming)
{
    Statistics *s = op->state;
    if (!op->in.segmented)
        return;
    if (s->pending_count == MOST_PENDING)
        apply_until(op, s->pending[0].time);
    int at = s->pending_count++;
    for (; at && s->pending[at - 1].time > coming->time; at--)
        s->pending[at] = s->pending[at - 1];
    s->pending[at] = *coming;
}

static void count_oldest(FmOperator *op)
{
    Statistics *s = op->state;
    const int age = --s->waiting.count;
    const float *values = fm_recent_frame(&s->waiting, age);
    const double time = s->waiting.times[fm_recent_slot(&s->waiting, age)];
    if (!op->in.segmented && !s->open_count)
        apply(op, (FmBoundary){FM_SEGMENT_START, time, .tag = time});
    apply_until(op, time);
    for (int k = 0; k < s->open_count; k++)
        for (int i = 0; i < s->count; i++) {
            const double x = values[s->indices[i]];
            if (x > 0 || !fm_int_option(op, GEOMETRIC))
                fm_tally_add(&s->open[k].tallies[i], fm_int_option(op, GEOMETRIC) ? log(x) : x);
        }
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Statistics *s = op->state;
    (void)rows;
    fm_recent_add(&s->waiting, time, values);
    if (s->waiting.count == s->waiting.size)
        count_oldest(op);
}

static void finish(FmOperator *op, double end)
{
    Statistics *s = op->state;
    while (s->waiting.count)
        count_oldest(op);
    apply_until(op, INFINITY);
    while (s->open_count)
        close_segment(op, 0, end, true);
}

#define STATISTIC(id, text)                                                                \
    {                                                                                      \
        .name = #id,                                                                       \
        .doc = text " in each segment; with no segmenter before it, in the whole stream.", \
        FM_OPTIONS(options), .state_size = sizeof(Statistics), .gathers = true,            \
        .setup = setup_##id, .reset = reset, .frame = frame, .boundary = boundary,         \
        .finish = finish                                                                   \
    }

#define SETUP(id, wanted)                  \
    static void setup_##id(FmOperator *op) \
    {                                      \
        prepare(op, wanted);               \
    }

SETUP(mean, FM_MEAN)
SETUP(std, FM_DEVIATION)
SETUP(meanstd, FM_MEAN | FM_DEVIATION)
SETUP(min, FM_LEAST)
SETUP(max, FM_GREATEST)

FM_OPERATOR(mean) = STATISTIC(mean, "Each column's mean");
FM_OPERATOR(std) = STATISTIC(std, "Each column's standard deviation");
FM_OPERATOR(meanstd) = STATISTIC(meanstd, "Each column's mean and standard deviation");
FM_OPERATOR(min) = STATISTIC(min, "Each column's least value");
FM_OPERATOR(max) = STATISTIC(max, "Each column's greatest value");
