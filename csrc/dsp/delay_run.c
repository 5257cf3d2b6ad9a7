#include "dsp/delay_run.h"

enum { TAPS = 4, AHEAD = 128 }; /* frames */

FM_INLINE void store(float *restrict kept, const float *samples, int count)
{
    for (int i = 0; i < count; i++)
        kept[i] = fabsf(samples[i]) < FM_LOUDEST_KEPT ? samples[i] : 0;
}

FM_ALONG_TIME void fm_line_amend_run(FmDelayLine *line, const float *samples, int count)
{
    const int first = line->newest + 1 - count, wrapped = FM_MAX(-first, 0);
    store(line->samples + line->size - wrapped, samples, wrapped);
    store(line->samples + first + wrapped, samples + wrapped, count - wrapped);
}

void fm_line_push_run(FmDelayLine *line, const float *samples, int count)
{
    line->newest += count - (line->newest + count >= line->size ? line->size : 0);
    line->filled = FM_MIN(line->filled + count, line->size);
    fm_line_amend_run(line, samples, count);
    /* A long line has left the cache since it was last here. */
    for (int at = AHEAD; at < AHEAD + count && line->newest + at < line->size; at += 16)
        __builtin_prefetch(line->samples + line->newest + at, 1);
}

/* The frames around `back`, the oldest first. Under two frames they lie on a straight line. */
static void fetch(const FmDelayLine *line, int back, bool is_straight, float *taps)
{
    const float far = fm_line_at(line, back + 1), near = fm_line_at(line, back);
    taps[0] = is_straight ? 2 * far - near : fm_line_at(line, back + 2);
    taps[1] = far;
    taps[2] = near;
    taps[3] = is_straight ? 2 * near - far : fm_line_at(line, back - 1);
}

FM_ALONG_TIME void fm_line_read_run(const FmDelayLine *line, const float *backs, int count,
                                    float *restrict out)
{
    int wholes[FM_LONGEST_RUN], least = INT32_MAX, most = 0;
    float taps[FM_LONGEST_RUN][TAPS];
    for (int i = 0; i < count; i++) {
        wholes[i] = (int)backs[i];
        least = FM_MIN(least, wholes[i]);
        most = FM_MAX(most, wholes[i]);
    }
    const int first = line->newest - (count - 1);
    const int wrap = first + count - least < 0 ? line->size : 0;
    if (least >= 2 && most + count + 1 < line->filled && first - most - 2 + wrap >= 0) {
        const float *samples = line->samples + wrap;
        for (int i = 0; i < count; i++)
            memcpy(taps[i], samples + (first + i - wholes[i] - 2), sizeof taps[i]);
    } else {
        for (int i = 0; i < count; i++)
            fetch(line, wholes[i] + count - 1 - i, wholes[i] < 2, taps[i]);
    }
    for (int i = 0; i < count; i++)
        out[i] =
            fm_spline(taps[i][3], taps[i][2], taps[i][1], taps[i][0], backs[i] - (float)wholes[i]);
}

FM_ALONG_TIME void fm_line_read_steady(const FmDelayLine *line, double back, int count,
                                       float *restrict out)
{
    const int whole = (int)back, span = count + TAPS - 1, oldest = whole + count + 1;
    const float part = (float)(back - whole);
    const int first = line->newest - oldest + (line->newest < oldest ? line->size : 0);
    float copied[FM_LONGEST_RUN + TAPS] = {0};
    const bool is_whole = oldest < line->filled && first + span <= line->size;
    for (int i = 0; !is_whole && oldest - span < line->filled && i < span; i++)
        copied[i] = fm_line_at(line, oldest - i);
    const float *taps = is_whole ? line->samples + first : copied;
    for (int i = 0; i < count; i++)
        out[i] = fm_spline(taps[i + 3], taps[i + 2], taps[i + 1], taps[i], part);
}

int fm_run_within(const float *backs, int count)
{
    int frames = 1;
    while (frames < count && backs[frames] >= (float)(frames + 2))
        frames++;
    return frames;
}
