#include "stream/bridge.h"

#include <math.h>

enum { POINTS = 64, LAGS = 80 }; /* compared at a join; tried on each side */

static float sample_at(const FmCourse *course, int channel, int64_t frame)
{
    const FmSamples *memory = course->source->memory;
    if (frame < 0 || frame >= course->end)
        return 0;
    return memory->channels[channel][frame < memory->frames ? frame : frame % memory->frames];
}

/* The squared difference of two stretches, in the first and the last channel. */
static float mismatch(const FmCourse *course, int64_t a, int64_t b, int step)
{
    const int last = course->source->width - 1;
    float sum = 0;
    for (int i = 0; i < POINTS * step; i += step) {
        float left = sample_at(course, 0, a + i) - sample_at(course, 0, b + i),
              right = sample_at(course, last, a + i) - sample_at(course, last, b + i);
        sum += left * left + right * right;
    }
    return sum;
}

/* The frame near `wanted` that goes on most like `natural`; the nearest, among equals. */
static int64_t best_join(const FmCourse *course, int64_t natural, int64_t wanted, int step)
{
    int64_t best = wanted;
    float least = INFINITY;
    for (int lag = 0; lag <= 2 * LAGS; lag++) {
        int64_t tried = wanted + (lag % 2 ? (lag + 1) / 2 : -lag / 2) * step;
        float found = mismatch(course, natural, tried, step);
        if (found < 0.9f * least) {
            least = found;
            best = tried;
        }
    }
    return best;
}

FmBridge fm_bridge_plan(const FmCourse *course, double pace, int frames)
{
    FmBridge bridge = {
        .grain = frames / FM_GRAINS, .still = pace < FM_STILL, .from = {course->from}};
    const int step = 3 * fm_rate_factor(course->source->rate);
    for (int k = 1; k <= FM_GRAINS; k++) {
        /* A grain is in step at its middle, and the stretcher at its start. */
        double middle = k < FM_GRAINS ? 0.5 : 0;
        int64_t natural = bridge.from[k - 1] + bridge.grain,
                wanted = course->from + llround(bridge.grain * ((k + middle) * pace - middle));
        bridge.from[k] = natural - wanted <= LAGS * step && wanted - natural <= LAGS * step
                             ? natural
                             : best_join(course, natural, wanted, step);
    }
    return bridge;
}

void fm_bridge_read(const FmBridge *bridge, const FmCourse *course, int channel, int64_t age,
                    float *out, int frames)
{
    const int join = bridge->grain / 4;
    for (int i = 0; i < frames; i++, age++) {
        const int64_t k = FM_MIN(age / bridge->grain, FM_GRAINS - 1),
                      into = age - k * bridge->grain;
        float sample = sample_at(course, channel, bridge->from[k] + into);
        if (k && into < join)
            sample +=
                (sample_at(course, channel, bridge->from[k - 1] + bridge->grain + into) - sample) *
                (float)(join - into) / (float)join;
        out[i] = bridge->still ? 0 : sample;
    }
}
