#include "analysis/segments.h"

int fm_statistics_asked(const FmOperator *op, int first_option)
{
    int wanted = 0;
    for (int bit = 0; bit < 5; bit++)
        wanted |= fm_int_option(op, first_option + bit) << bit;
    return wanted;
}

/* Welford's recurrence, which stays exact where the mean dwarfs the deviation. */
void fm_tally_add(FmTally *tally, double x)
{
    const double step = x - tally->mean;
    tally->least = tally->count > 0 ? FM_MIN(tally->least, x) : x;
    tally->greatest = tally->count > 0 ? FM_MAX(tally->greatest, x) : x;
    tally->mean += step / ++tally->count;
    tally->squares += step * (x - tally->mean);
}

float *fm_tally_write(const FmTally *tally, int wanted, float *out)
{
    const double all[] = {tally->least, tally->greatest, tally->mean,
                          sqrt(tally->squares / fmax(tally->count, 1))};
    for (int k = 0; k < 4; k++)
        if (wanted & FM_LEAST << k)
            *out++ = (float)all[k];
    return out;
}

float *fm_statistics_shape(FmOperator *op, int wanted, const int *indices, int count)
{
    static const char *const suffixes[] = {"Min", "Max", "Mean", "StdDev"};
    const char **labels = FM_ARRAY(op, const char *, 4 * count + 1);
    int columns = 0;
    if (wanted & FM_DURATION)
        labels[columns++] = "Duration";
    for (int i = 0; i < count; i++)
        for (int k = 0; k < 4; k++)
            if (wanted & FM_LEAST << k)
                labels[columns++] =
                    fm_text(op, "%s%s", fm_value_label(op, indices ? indices[i] : i), suffixes[k]);
    op->out.irregular = true;
    op->out.segmented = false;
    op->out.boundary_lag = 0;
    return fm_shape(op, columns > 0, columns, labels);
}

FmSegmenter fm_segmenter(FmOperator *op, int wanted, double lag)
{
    const int size = fm_frame_size(&op->in);
    if (op->gathered) {
        op->out.segmented = true;
        op->out.boundary_lag = fmax(op->in.boundary_lag, lag);
        return (FmSegmenter){0};
    }
    op->out.burst = 2;
    op->out.latency += lag;
    return (FmSegmenter){.wanted = wanted,
                         .tallies = FM_ARRAY(op, FmTally, size),
                         .row = fm_statistics_shape(op, wanted, NULL, size)};
}

void fm_segment_open(FmOperator *op, FmSegmenter *segmenter, double time, double tag)
{
    segmenter->is_open = true;
    segmenter->start = time;
    segmenter->tag = tag;
    if (op->gathered)
        fm_emit_boundary(op, (FmBoundary){FM_SEGMENT_START, time, tag, .id = ++segmenter->id});
    else if (!segmenter->wanted)
        fm_emit(op, tag, segmenter->row, 0);
    else
        memset(segmenter->tallies, 0, (size_t)fm_frame_size(&op->in) * sizeof(FmTally));
}

void fm_segment_add(FmOperator *op, FmSegmenter *segmenter, double time, const float *values)
{
    if (op->gathered)
        fm_emit(op, time, values, op->in.rows);
    else if (segmenter->is_open && segmenter->wanted > FM_DURATION)
        for (int i = 0; i < fm_frame_size(&op->in); i++)
            fm_tally_add(&segmenter->tallies[i], values[i]);
}

void fm_segment_close(FmOperator *op, FmSegmenter *segmenter, double time, double least)
{
    if (!segmenter->is_open)
        return;
    segmenter->is_open = false;
    const double duration = fmax(time - segmenter->start, 0);
    const bool kept = duration >= least - FM_SAME_TIME;
    if (op->gathered) {
        fm_emit_boundary(
            op, (FmBoundary){kept ? FM_SEGMENT_END : FM_SEGMENT_CANCEL, time, .id = segmenter->id});
    } else if (kept && segmenter->wanted) {
        float *out = segmenter->row;
        if (segmenter->wanted & FM_DURATION)
            *out++ = (float)(1000 * duration);
        for (int i = 0; i < fm_frame_size(&op->in); i++)
            out = fm_tally_write(&segmenter->tallies[i], segmenter->wanted, out);
        fm_emit(op, segmenter->tag, segmenter->row, 1);
    }
}
