#include "analysis/slicer.h"

static double window_at(FmSliceWindow shape, double phase)
{
    static const double cosines[][4] = {
        [FM_NO_WINDOW] = {1},
        [FM_HANN_WINDOW] = {0.5, -0.5},
        [FM_HAMMING_WINDOW] = {0.54, -0.46},
        [FM_BLACKMAN_WINDOW] = {0.42, -0.5, 0.08},
        [FM_BLACKMAN_HARRIS_WINDOW] = {0.35875, -0.48829, 0.14128, -0.01168},
    };
    if (shape == FM_SINE_WINDOW)
        return sin(phase / 2);
    double sum = cosines[shape][0];
    for (int k = 1; k < 4 && cosines[shape][k] != 0; k++)
        sum += cosines[shape][k] * cos(k * phase);
    return sum;
}

float *fm_slice_window(FmOperator *op, int size, FmSliceWindow shape, FmWindowNorm norm)
{
    float *window = FM_ARRAY(op, float, size);
    double sum = 0;
    for (int n = 0; n < size; n++) {
        const double w = window_at(shape, 2 * M_PI * n / size);
        window[n] = (float)w;
        sum += norm == FM_POWER_NORM ? w * w : w;
    }
    const double gain = norm == FM_POWER_NORM ? sqrt(size / sum) : size / sum;
    for (int n = 0; norm != FM_NO_NORM && sum > 1e-12 && n < size; n++)
        window[n] = (float)(window[n] * gain);
    return window;
}

FmSlicer fm_slicer(FmOperator *op, int size, int hop, int stride, double rate, FmSliceTaker take)
{
    return (FmSlicer){size, hop, stride, rate, take, .held = FM_ARRAY(op, float, size)};
}

FmSlicer fm_input_slicer(FmOperator *op, int size, int hop, double tagged, FmSliceTaker take)
{
    const bool sliced = op->in.sliced;
    const double rate = fm_slice_rate(&op->in);
    op->out.rate = rate / hop;
    op->out.latency += (size - tagged) / rate;
    op->out.burst = sliced ? op->in.rows / hop + 1 : 1;
    return fm_slicer(op, size, hop, sliced ? op->in.columns : fm_frame_size(&op->in), rate, take);
}

/* `start` is where the slice begins among the samples, and may be negative. Its time is worked out
 * from its last sample, which is always among them. */
static void take_slice(FmOperator *op, const FmSlicer *slicer, const FmFrames *samples, int start,
                       const float *slice)
{
    const double last = (double)(samples->index + start + slicer->size - 1) / slicer->rate;
    slicer->take(op, samples->origin + last - (slicer->size - 1) / slicer->rate, slice);
}

void fm_slicer_feed(FmOperator *op, FmSlicer *slicer, const FmFrames *samples)
{
    const int size = slicer->size, hop = slicer->hop, count = samples->count;
    for (int start = -slicer->filled;; start += hop) {
        if (start >= 0 && start + size <= count && slicer->stride == 1) {
            take_slice(op, slicer, samples, start, samples->values + start);
            continue;
        }
        const int from = FM_MAX(start, 0), to = FM_MIN(start + size, count);
        if (slicer->stride == 1 && to - from > 1)
            memcpy(slicer->held + from - start, samples->values + from, (size_t)(to - from) * 4);
        else
            for (int i = from; i < to; i++)
                slicer->held[i - start] = samples->values[(ptrdiff_t)i * slicer->stride];
        if (start + size > count) {
            slicer->filled = count - start;
            slicer->newest = samples->origin + (double)(samples->index + count - 1) / slicer->rate;
            return;
        }
        take_slice(op, slicer, samples, start, slicer->held);
        if (start + hop < 0)
            memmove(slicer->held, slicer->held + hop, (size_t)(-start - hop) * sizeof(float));
    }
}

void fm_sliced_reset(FmOperator *op)
{
    ((FmSlicer *)op->state)->filled = 0;
}

void fm_sliced_frame(FmOperator *op, double time, const float *values, int rows)
{
    fm_slicer_feed(op, op->state, &(FmFrames){time, 0, op->in.sliced ? rows : 1, values});
}

void fm_sliced_frames(FmOperator *op, const FmFrames *frames)
{
    if (!op->in.sliced)
        fm_slicer_feed(op, op->state, frames);
    for (int i = 0; op->in.sliced && i < frames->count; i++)
        fm_sliced_frame(op, fm_frame_time(op, frames, i),
                        frames->values + (ptrdiff_t)i * fm_frame_size(&op->in), op->in.rows);
}
