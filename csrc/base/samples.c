#include "base/samples.h"

#include <stdlib.h>
#include <string.h>

#include "base/slab.h"

FmSamples *fm_samples_new(int rate, int width)
{
    FmSamples *samples = calloc(1, sizeof *samples);
    float **channels = calloc((size_t)width, sizeof *channels);
    if (!samples || !channels) {
        free(samples);
        free(channels);
        return NULL;
    }
    *samples = (FmSamples){.rate = rate, .width = width, .channels = channels, .references = 1};
    return samples;
}

bool fm_samples_expect(FmSamples *samples, int64_t frames)
{
    const size_t stride = (size_t)frames | 15, size = (stride + 1) * (size_t)samples->width;
    if (samples->capacity || frames > 1 << 28 || size * sizeof(float) < FM_LEAST_IN_A_SLAB)
        return fm_samples_reserve(samples, frames);
    float *memory = fm_slab_take(size * sizeof(float), &samples->slab);
    for (size_t c = 0; memory && c < (size_t)samples->width; c++)
        samples->channels[c] = memory + c * (stride + 1);
    samples->capacity = memory ? frames : 0;
    return memory != NULL;
}

static bool leave_slab(FmSamples *samples, int64_t frames)
{
    float **own = calloc((size_t)samples->width, sizeof *own);
    bool fits = own != NULL;
    for (int c = 0; fits && c < samples->width; c++) {
        own[c] = malloc((size_t)frames * sizeof(float));
        fits = own[c] != NULL;
        if (fits)
            memcpy(own[c], samples->channels[c], (size_t)samples->frames * sizeof(float));
    }
    for (int c = 0; own && !fits && c < samples->width; c++)
        free(own[c]);
    free(fits ? samples->channels : own);
    if (fits) {
        fm_slab_release(samples->slab);
        samples->slab = NULL;
        samples->channels = own;
        samples->capacity = frames;
    }
    return fits;
}

bool fm_samples_reserve(FmSamples *samples, int64_t frames)
{
    if (frames <= samples->capacity)
        return true;
    if (frames > INT64_MAX / 8)
        return false;
    if (samples->slab)
        return leave_slab(samples, frames);
    for (int c = 0; c < samples->width; c++) {
        float *grown = realloc(samples->channels[c], (size_t)frames * sizeof *grown);
        if (!grown)
            return false;
        samples->channels[c] = grown;
    }
    samples->capacity = frames;
    return true;
}

static inline void pick(float *restrict channel, const float *interleaved, int64_t frames,
                        int width)
{
    for (int64_t i = 0; i < frames; i++)
        channel[i] = interleaved[i * width];
}

bool fm_samples_append(FmSamples *samples, const float *interleaved, int64_t frames)
{
    int64_t total = samples->frames + frames;
    if (total > samples->capacity && !fm_samples_reserve(samples, total + total / 2))
        return false;
    for (int c = 0; c < samples->width; c++) {
        float *channel = samples->channels[c] + samples->frames;
        if (samples->width == 2) /* a constant, so that the usual case vectorises */
            pick(channel, interleaved + c, frames, 2);
        else
            pick(channel, interleaved + c, frames, samples->width);
    }
    samples->frames = total;
    return true;
}

void fm_samples_copy(const FmSamples *samples, int64_t from, int64_t frames, float *interleaved)
{
    for (int c = 0; c < samples->width; c++)
        for (int64_t i = 0; i < frames; i++)
            interleaved[i * samples->width + c] =
                from + i < samples->frames ? samples->channels[c][from + i] : 0;
}

FmSamples *fm_samples_retain(FmSamples *samples)
{
    samples->references++;
    return samples;
}

void fm_samples_release(void *released)
{
    FmSamples *samples = released;
    if (!samples || --samples->references)
        return;
    fm_samples_release(samples->resampled);
    for (int c = 0; !samples->slab && c < samples->width; c++)
        free(samples->channels[c]);
    if (samples->slab)
        fm_slab_release(samples->slab);
    free(samples->channels);
    free(samples->path);
    free(samples->layout);
    free(samples->recipe);
    free(samples);
}
