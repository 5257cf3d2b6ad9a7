/* The least gain that any recent frame needs is let go slowly, and rounded by two running means
 * that together span the look-ahead. A mean of gains that are all low enough is low enough. Gains
 * are whole numbers, so that the sums never drift, and come back to exactly 1. */
#include "dsp/limiter.h"

#include <float.h>
#include <math.h>

#include "dsp/maths.h"

static const int64_t FULL = INT64_C(1) << 32; /* a cut that leaves nothing */
static const double HOLD = 0.015; /* seconds: the gain stays still between the peaks of 33 Hz */

typedef struct {
    int64_t *terms, total;
    int size, at;
} RunningSum;

typedef struct {
    int64_t cut, until;
} Demand;

struct FmLimiter {
    int channels, lookahead, at;
    float rate, release, release_step;
    float *waiting;  /* lookahead + 1 frames, each followed by its ceiling */
    Demand *demands; /* a ring of those that may yet be the deepest; the first is */
    int span, first, count;
    int64_t now;
    double cut;
    RunningSum sums[2];
};

FmLimiter *fm_limiter_new(FmArena *arena, int channels, double rate, int lookahead)
{
    FmLimiter *limiter = FM_NEW(arena, FmLimiter, 1);
    *limiter = (FmLimiter){.channels = channels,
                           .lookahead = lookahead,
                           .rate = (float)rate,
                           .release = -1,
                           .span = lookahead + 1 + (int)(HOLD * rate)};
    limiter->waiting = FM_NEW(arena, float, (lookahead + 1) * (channels + 1));
    limiter->demands = FM_NEW(arena, Demand, limiter->span);
    for (int k = 0; k < 2; k++) {
        int size = (lookahead + k) / 2 + 1;
        limiter->sums[k] = (RunningSum){.terms = FM_NEW(arena, int64_t, size), .size = size};
    }
    return limiter;
}

void fm_limiter_clear(FmLimiter *limiter)
{
    memset(limiter->waiting, 0,
           sizeof(float) * (size_t)(limiter->lookahead + 1) * (size_t)(limiter->channels + 1));
    for (RunningSum *sum = limiter->sums; sum < limiter->sums + 2; sum++) {
        memset(sum->terms, 0, sizeof(int64_t) * (size_t)sum->size);
        sum->total = 0;
    }
    limiter->count = 0;
    limiter->cut = 0;
}

static int64_t add(RunningSum *sum, int64_t term)
{
    sum->total += term - sum->terms[sum->at];
    sum->terms[sum->at] = term;
    sum->at = sum->at + 1 == sum->size ? 0 : sum->at + 1;
    return sum->total;
}

static Demand *demand(FmLimiter *limiter, int index)
{
    int at = limiter->first + index;
    return &limiter->demands[at < limiter->span ? at : at - limiter->span];
}

/* The deepest cut of the last `span` frames, of which this is the newest. */
static int64_t deepest(FmLimiter *limiter, int64_t cut)
{
    limiter->now++;
    if (limiter->count && demand(limiter, 0)->until == limiter->now) {
        limiter->first = (limiter->first + 1) % limiter->span;
        limiter->count--;
    }
    while (limiter->count && demand(limiter, limiter->count - 1)->cut <= cut)
        limiter->count--;
    *demand(limiter, limiter->count++) = (Demand){cut, limiter->now + limiter->span};
    return demand(limiter, 0)->cut;
}

static float gain_after(FmLimiter *limiter, float peak, float ceiling, float release)
{
    if (release != limiter->release) {
        limiter->release = release;
        limiter->release_step = -fm_exp2m1(-FM_LOG2_E / (release * limiter->rate));
    }
    int64_t needed = peak > ceiling ? FULL - (int64_t)((double)FULL * ceiling / peak) : 0;
    double held = (double)deepest(limiter, needed);
    double eased = limiter->cut + limiter->release_step * (held - limiter->cut);
    limiter->cut = eased > held + 1e-5 * (double)FULL ? eased : held;

    RunningSum *sums = limiter->sums;
    int64_t total = add(&sums[1], add(&sums[0], (int64_t)limiter->cut));
    return total ? (float)(1 - (double)total / ((double)FULL * sums[0].size * sums[1].size)) : 1;
}

void fm_limiter_next(FmLimiter *limiter, float *frame, float ceiling, float release)
{
    const int channels = limiter->channels;
    float *newest = limiter->waiting + (ptrdiff_t)limiter->at * (channels + 1), peak = 0;
    limiter->at = limiter->at == limiter->lookahead ? 0 : limiter->at + 1;
    const float *due = limiter->waiting + (ptrdiff_t)limiter->at * (channels + 1);

    for (int c = 0; c < channels; c++) {
        newest[c] = isfinite(frame[c]) ? frame[c] : 0;
        peak = fm_max(fabsf(newest[c]), peak);
    }
    newest[channels] = fm_clamp(ceiling, 0, FLT_MAX);
    float gain = gain_after(limiter, peak, newest[channels], fm_clamp(release, 1e-4f, 100));
    /* The clamp takes off only what rounding left, the ceiling's own rounding to a float too. */
    float most = due[channels] * (1 - FLT_EPSILON);
    for (int c = 0; c < channels; c++)
        frame[c] = gain == 1 && fabsf(due[c]) <= due[channels]
                       ? due[c]
                       : fm_clamp(due[c] * gain, -most, most);
}
