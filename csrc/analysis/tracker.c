#include "analysis/tracker.h"

enum { FINE = 4 };                               /* lags to a sample */
enum { LASTING = FINE * FM_TRACKER_RATE / 200 }; /* 5 ms, in such lags */

#define PERIODS 2.5       /* of the lowest pitch, in a slice */
#define OCTAVE_COST 0.07f /* a multiple of the period fits as well, and must lose */
#define JUMP_COST 0.45f   /* for each octave from one slice to the next */
#define SWITCH_COST 0.3f  /* between pitch and none */
#define UNVOICED_COST 0.7f
#define ROUNDING 0.05f      /* of a depth that is read at the nearest lag */
#define CLEAR_DEPTH 0.2f    /* only so clear a pitch is kept through what has none */
#define SILENT_LEVEL (-120) /* dB */

FmTracker fm_tracker(FmOperator *op, double lowest, double highest)
{
    FmTracker t = {.size = 2 * (int)ceil(PERIODS * FM_TRACKER_RATE / lowest / 2),
                   .shortest = (int)(FINE * FM_TRACKER_RATE / highest),
                   .longest = (int)ceil(FINE * FM_TRACKER_RATE / lowest)};
    const int size = fm_power_of_two_from(t.size + t.longest / FINE + 2);
    t.transform =
        fm_transform(op, size, t.size, fm_slice_window(op, t.size, FM_HANN_WINDOW, FM_POWER_NORM));
    t.inverse = fm_fft(FINE * size);
    if (!t.inverse)
        fm_refuse(op, "out of memory");
    t.window_pairs = FM_ARRAY(op, float, size + 2);
    t.centred = FM_ARRAY(op, float, t.size);
    t.squared = FM_ARRAY(op, float, t.size);
    t.wide = FM_ARRAY(op, float, FINE *size + 2);
    t.products = FM_ARRAY(op, float, FINE *size);
    t.energies = FM_ARRAY(op, float, FINE *size);
    t.differences = FM_ARRAY(op, float, t.longest + 2);
    for (int n = 0; n < t.size; n++)
        t.centred[n] = 1;
    fm_transform_run(&t.transform, t.centred);
    memcpy(t.window_pairs, t.transform.pairs, (size_t)(size + 2) * sizeof(float));
    return t;
}

void fm_tracker_reset(FmTracker *tracker)
{
    tracker->taken = tracker->given = 0;
    tracker->held = 0;
}

/* The even part of the correlation of the windowed `x` with `other`, or with itself, at fine lags.
 */
static void correlate(FmTracker *t, const float *x, const float *other, float *out)
{
    const float *pairs = t->transform.pairs;
    fm_transform_run(&t->transform, x);
    other = other ? other : pairs;
    memset(t->wide, 0, (size_t)(FINE * t->transform.size + 2) * sizeof(float));
    for (int k = 0; k < t->transform.size; k += 2)
        t->wide[k] = pairs[k] * other[k] + pairs[k + 1] * other[k + 1];
    fm_fft_inverse(t->inverse, t->wide, out);
}

/* The sum of w[n] w[n + lag] (x[n] - x[n + lag])^2, over the like sum of their squares. It is 0 at
 * a true period whatever the window, and is centred on the slice at every lag. Returns the level.
 */
static float measure_differences(FmTracker *t, const float *slice)
{
    float mean = 0;
    for (int n = 0; n < t->size; n++)
        mean += slice[n];
    mean /= (float)t->size;
    for (int n = 0; n < t->size; n++)
        t->centred[n] = slice[n] - mean;
    t->transform.kernels->multiply(t->centred, t->centred, t->squared, t->size);
    correlate(t, t->centred, NULL, t->products);
    correlate(t, t->squared, t->window_pairs, t->energies);
    const float least = 1e-5f * t->energies[0] + 1e-30f;
    for (int lag = 0; lag <= t->longest + 1; lag++)
        t->differences[lag] =
            t->energies[lag] > least ? 1 - t->products[lag] / t->energies[lag] : 1;
    return 10 * log10f(FM_MAX(t->products[0], 1e-20f) / (float)t->transform.size / (float)t->size);
}

static void offer(FmPitchStep *step, float octaves, float depth, float cost)
{
    int at = step->count;
    if (at == FM_TRACKER_STATES) {
        for (int i = at = 1; i < FM_TRACKER_STATES; i++)
            at = step->cost[i] > step->cost[at] ? i : at;
        if (step->cost[at] <= cost)
            return;
    }
    step->count = FM_MAX(step->count, at + 1);
    step->octaves[at] = octaves;
    step->depth[at] = depth;
    step->cost[at] = cost;
}

/* A hiss also dips at a short lag, but not at that lag's multiples, as a high note does. */
static float depth_at_multiple(const FmTracker *t, float period)
{
    const float times = floorf((float)FM_MIN(LASTING, t->longest) / period);
    return times >= 2 ? t->differences[(int)(times * period + 0.5f)] : 0;
}

static void find_candidates(const FmTracker *t, FmPitchStep *step)
{
    const float *d = t->differences;
    float sum = 0, best = 0, least = INFINITY;
    for (int lag = 1; lag <= t->longest; lag++) {
        sum += d[lag];
        if (lag < t->shortest || !(d[lag] < d[lag - 1] && d[lag] <= d[lag + 1] && sum > 0))
            continue;
        const float curve = d[lag - 1] + d[lag + 1] - 2 * d[lag],
                    slope = (d[lag + 1] - d[lag - 1]) / 2;
        if (!(curve > 0))
            continue;
        const float period = (float)lag - slope / curve,
                    octaves = log2f(FINE * FM_TRACKER_RATE / period);
        const float here = FM_MAX(d[lag] - slope * slope / (2 * curve), 0) * (float)lag / sum;
        const float depth = fmaxf(here, depth_at_multiple(t, period) - ROUNDING);
        const float cost = depth - OCTAVE_COST * octaves;
        if (depth < 1)
            offer(step, octaves, depth, cost);
        best = cost < least ? octaves : best;
        least = FM_MIN(least, cost);
    }
    for (int i = 1; i < step->count; i++) /* so that a low pitch is as voiced as a high one */
        step->cost[i] += OCTAVE_COST * best;
}

static FmPitchStep *step_at(FmTracker *t, int64_t index)
{
    return &t->steps[index % FM_COUNT(t->steps)];
}

static int cheapest(const FmPitchStep *step)
{
    int best = 0;
    for (int i = 1; i < step->count; i++)
        best = step->cost[i] < step->cost[best] ? i : best;
    return best;
}

void fm_tracker_add(FmTracker *t, double time, const float *slice)
{
    FmPitchStep *step = step_at(t, t->taken);
    *step = (FmPitchStep){time, measure_differences(t, slice), 1, .depth = {1},
                          .cost = {UNVOICED_COST}};
    if (step->level > SILENT_LEVEL)
        find_candidates(t, step);
    const FmPitchStep *before = t->taken ? step_at(t, t->taken - 1) : NULL;
    for (int i = 0; before && i < step->count; i++) {
        float least = INFINITY;
        for (int j = 0; j < before->count; j++) {
            const float move = i && j   ? JUMP_COST * fabsf(step->octaves[i] - before->octaves[j])
                               : i || j ? SWITCH_COST
                                        : 0;
            step->from[i] = before->cost[j] + move < least ? j : step->from[i];
            least = FM_MIN(least, before->cost[j] + move);
        }
        step->cost[i] += least - before->cost[cheapest(before)];
    }
    t->taken++;
}

bool fm_tracker_next(FmTracker *t, bool ends, FmPitch *pitch)
{
    if (t->taken - t->given <= (ends ? 0 : FM_TRACKER_AHEAD))
        return false;
    int state = cheapest(step_at(t, t->taken - 1));
    for (int64_t index = t->taken - 1; index > t->given; index--)
        state = step_at(t, index)->from[state];
    const FmPitchStep *step = step_at(t, t->given++);
    const float frequency = state ? exp2f(step->octaves[state]) : t->held;
    t->held = step->depth[state] < CLEAR_DEPTH ? frequency : t->held;
    *pitch = (FmPitch){step->time, frequency, 1 - step->depth[state]};
    return true;
}
