#include "stream/varispeed.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "stream/flow.h"

/* A sinc under a Blackman-Harris window, with this many lobes a side and points a lobe. */
enum { LOBES = 32, POINTS = 512, MOST_TAPS = 1024 };
static const double BAND = 0.9; /* the share of the narrower band at which it cuts off */

static float kernel[(LOBES + 2) * POINTS];

struct FmVarispeed {
    FmCursor *cursor;
    int64_t origin;
    double pitch, cutoff;
    int half;          /* taps on each side */
    FmSamples *window; /* the source's frames `from` to `to` */
    int64_t from, to;
};

static void make_kernel(void)
{
    kernel[0] = 1;
    for (int i = 1; i < LOBES * POINTS; i++) {
        double x = M_PI * i / POINTS, turn = x / LOBES;
        kernel[i] = (float)(sin(x) / x *
                            (0.35875 + 0.48829 * cos(turn) + 0.14128 * cos(2 * turn) +
                             0.01168 * cos(3 * turn)));
    }
}

FmVarispeed *fm_varispeed_new(FmCursor *cursor, int64_t origin, double pitch)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    FmVarispeed *varispeed = malloc(sizeof *varispeed);
    FmSamples *window = fm_channels_new(1, cursor->source->width, FM_SOURCE_CHUNK);
    if (!varispeed || !window) {
        free(varispeed);
        fm_samples_release(window);
        return NULL;
    }
    if (pitch != 1)
        pthread_once(&once, make_kernel);
    double cutoff = BAND / fmax(pitch, 1);
    *varispeed = (FmVarispeed){.cursor = cursor,
                               .origin = origin,
                               .pitch = pitch,
                               .cutoff = cutoff,
                               .half = (int)fmin(LOBES / cutoff, MOST_TAPS / 2.0),
                               .window = window};
    return varispeed;
}

/* Has the window start at `from` and reach as far toward `wanted` as it can. */
static void slide(FmVarispeed *varispeed, int64_t from, int64_t wanted)
{
    FmSamples *window = varispeed->window;
    float *rest[FM_FEED_CHANNELS];
    int64_t to = FM_MIN(wanted, from + FM_SOURCE_CHUNK);
    bool overlaps = from >= varispeed->from && from < varispeed->to;
    int64_t kept = overlaps ? FM_MIN(varispeed->to, to) - from : 0;
    for (int c = 0; c < window->width; c++) {
        if (kept)
            memmove(window->channels[c], window->channels[c] + (from - varispeed->from),
                    (size_t)kept * sizeof(float));
        rest[c] = window->channels[c] + kept;
    }
    fm_cursor_read(varispeed->cursor, varispeed->origin + from + kept, (int)(to - from - kept),
                   rest);
    varispeed->from = from;
    varispeed->to = to;
}

void fm_varispeed_read(FmVarispeed *varispeed, int64_t from, int frames, float *const *out)
{
    if (varispeed->pitch == 1) {
        fm_cursor_read(varispeed->cursor, varispeed->origin + from, frames, out);
        return;
    }
    const int half = varispeed->half, taps = 2 * half;
    const int64_t last = (int64_t)floor((double)(from + frames - 1) * varispeed->pitch) + half;
    float weights[MOST_TAPS] = {0};
    for (int i = 0; i < frames; i++) {
        double at = (double)(from + i) * varispeed->pitch;
        int64_t first = (int64_t)floor(at) - half + 1;
        if (first < varispeed->from || first + taps > varispeed->to)
            slide(varispeed, first, last + 1);
        const float step = (float)(varispeed->cutoff * POINTS),
                    centre = (float)(at - (double)first);
        for (int k = 0; k < taps; k++) {
            float x = fabsf((float)k - centre) * step;
            int point = (int)x;
            weights[k] = kernel[point] + (x - (float)point) * (kernel[point + 1] - kernel[point]);
        }
        for (int c = 0; c < varispeed->window->width; c++) {
            const float *in = varispeed->window->channels[c] + (first - varispeed->from);
            float even = 0, odd = 0;
            for (int k = 0; k < taps; k += 2) {
                even += in[k] * weights[k];
                odd += in[k + 1] * weights[k + 1];
            }
            out[c][i] = (even + odd) * (float)varispeed->cutoff;
        }
    }
}

void fm_varispeed_free(FmVarispeed *varispeed)
{
    if (varispeed)
        fm_samples_release(varispeed->window);
    free(varispeed);
}
