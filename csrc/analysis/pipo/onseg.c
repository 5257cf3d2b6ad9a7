#include "analysis/segments.h"

enum {
    FILTER,
    THRESHOLD,
    MODE,
    INTERVAL,
    OFF,
    SHORTEST,
    LONGEST,
    AT_START,
    RAW,
    FIRST,
    COUNT,
    STATISTICS
};
enum { MEAN, SQUARE, RMS, DIVERGENCE };

static const FmOption options[] = {
    FM_INTEGER("filtersize", 3, 1, 1 << 16, "Frames in the median that a frame is compared with."),
    FM_NUMBER("threshold", 5, "The rise that makes an onset.", FM_AT_ONCE),
    FM_CHOICE("odfmode", MEAN, FM_NAMES("mean", "square", "rms", "kullbackleibler"),
              "How the rise is measured across columns."),
    FM_MILLISECONDS("mininter", 50, "The least time between onsets.", FM_AT_ONCE),
    FM_NUMBER("offthresh", -80, "A segment ends below this energy.", FM_AT_ONCE),
    FM_MILLISECONDS("durthresh", 0, "Shorter segments are dropped.", FM_AT_ONCE),
    FM_MILLISECONDS("maxsize", 0, "Forces an onset after so long; 0 never does.", FM_AT_ONCE),
    FM_FLAG("startisonset", 0, "Opens a segment at the start.", FM_AT_ONCE),
    FM_FLAG("odfoutput", 0, "Emits the detection function itself."),
    FM_INTEGER("colindex", 0, 0, 0, "The first column that is watched."),
    FM_INTEGER("numcols", -1, 0, 0, "How many are watched; -1 for all."),
    FM_STATISTIC_OPTIONS(0),
};

typedef struct {
    FmSegmenter segmenter;
    FmRecent recent;
    float *scratch, *scaled;
    int first;
    double last_onset;
    bool was_onset;
} Onseg;

static void setup(FmOperator *op)
{
    Onseg *onseg = op->state;
    int count = FM_MAX(fm_int_option(op, COUNT), 0);
    onseg->first = fm_column_range(op, fm_int_option(op, FIRST), &count);
    if (op->in.columns == 1)
        count = op->in.rows;
    onseg->recent = fm_recent(op, fm_int_option(op, FILTER), count);
    onseg->scratch = FM_ARRAY(op, float, onseg->recent.size);
    onseg->scaled = FM_ARRAY(op, float, count);
    if (fm_int_option(op, RAW))
        fm_shape(op, 1, 1, FM_NAMES("ODF"));
    else
        onseg->segmenter = fm_segmenter(op, fm_statistics_asked(op, STATISTICS), 0);
    if (fm_int_option(op, RAW) || !op->gathered)
        op->out.latency += 1 / op->in.rate;
}

static void reset(FmOperator *op)
{
    Onseg *onseg = op->state;
    onseg->recent.count = 0;
    onseg->segmenter.is_open = onseg->was_onset = false;
    onseg->last_onset = -INFINITY;
}

static double detect(Onseg *onseg, int mode, const float *x, double *energy)
{
    const int count = onseg->recent.width;
    double sum = 0, squares = 0, rise = 0;
    for (int i = 0; i < count; i++) {
        sum += x[i];
        squares += (double)x[i] * x[i];
    }
    for (int i = 0; i < count; i++) {
        const double now = onseg->scaled[i] =
            mode == DIVERGENCE && sum != 0 ? (float)(x[i] / sum) : x[i];
        const double before = fm_recent_median(&onseg->recent, i, onseg->scratch);
        if (mode != DIVERGENCE)
            rise += mode == MEAN ? now - before : (now - before) * (now - before);
        else if (before * now > 0)
            rise += before * log(before / now);
    }
    fm_recent_add(&onseg->recent, 0, onseg->scaled);
    *energy = mode == MEAN ? sum / count : mode == RMS ? sqrt(squares / count) : squares / count;
    return mode == RMS ? sqrt(rise / count) : rise / count;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Onseg *onseg = op->state;
    FmSegmenter *segmenter = &onseg->segmenter;
    const double period = 1 / op->in.rate, longest = fm_option(op, LONGEST);
    const bool starts = !onseg->recent.count && fm_int_option(op, AT_START);
    double energy, rise = detect(onseg, fm_int_option(op, MODE), values + onseg->first, &energy);
    (void)rows;
    if (fm_int_option(op, RAW)) {
        fm_emit(op, time - period, &(float){(float)rise}, 1);
        return;
    }
    if (starts) {
        onseg->last_onset = period;
        fm_segment_open(op, segmenter, fmin(period, time), 0);
    }
    const double since = 1000 * (time - onseg->last_onset + FM_SAME_TIME);
    const bool is_onset = (rise > fm_option(op, THRESHOLD) && !onseg->was_onset &&
                           since >= fm_option(op, INTERVAL)) ||
                          (longest > 0 && since >= longest);
    onseg->was_onset = is_onset;
    if (is_onset || energy < fm_option(op, OFF))
        fm_segment_close(op, segmenter, time, fm_option(op, SHORTEST) / 1000);
    if (is_onset) {
        onseg->last_onset = time;
        fm_segment_open(op, segmenter, time, time - period);
    }
    fm_segment_add(op, segmenter, time, values);
}

static void finish(FmOperator *op, double end)
{
    fm_segment_close(op, &((Onseg *)op->state)->segmenter, end, fm_option(op, SHORTEST) / 1000);
}

FM_OPERATOR(onseg) = {
    .name = "onseg",
    .doc = "Segments where the input, usually in dB, rises above its recent median. Gives markers, "
           "or the statistics asked for, tagged one frame early.",
    FM_OPTIONS(options),
    .state_size = sizeof(Onseg),
    .segments = true,
    .setup = setup,
    .reset = reset,
    .frame = frame,
    .finish = finish,
};
