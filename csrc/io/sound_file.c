#include "io/sound_file.h"

#include <errno.h>
#include <soxr.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "io/sound_reader.h"

enum { CHUNK = 16384 };       /* samples */
enum { MOST_KEPT = 1 << 22 }; /* samples: 16 MB, or 43 s of stereo at 48 kHz */

static bool read_all(FmSoundReader *reader, FmSamples *samples)
{
    bool fits = fm_samples_expect(samples, fm_reader_layout(reader)->shape.frames);
    float chunk[CHUNK];
    for (int64_t count; fits && (count = fm_reader_read(reader, chunk, CHUNK / samples->width));)
        fits = fm_samples_append(samples, chunk, count);
    return fits;
}

static bool leave_on_disk(const char *path, const FmSoundLayout *layout, FmSamples *samples)
{
    samples->frames = layout->shape.frames;
    return (samples->path = realpath(path, NULL)) && (samples->layout = fm_layout_copy(layout));
}

FmSamples *fm_sound_load(const char *path, bool streams, FmError *message)
{
    FmSoundReader *reader = fm_reader_open(path, NULL, message);
    if (!reader)
        return NULL;
    const FmSoundLayout *layout = fm_reader_layout(reader);
    const FmSoundShape shape = layout->shape;
    FmSamples *samples = fm_samples_new(shape.rate, shape.width);
    streams = streams && shape.frames > MOST_KEPT / shape.width;
    if (samples && (streams ? leave_on_disk(path, layout, samples) : read_all(reader, samples))) {
        samples->sampling = shape.sampling;
        fm_reader_warning(reader, message);
    } else {
        fm_fail(message, "cannot read '%s': %s", path, streams ? strerror(errno) : "out of memory");
        fm_samples_release(samples);
        samples = NULL;
    }
    fm_reader_close(reader);
    return samples;
}

bool fm_samples_fetch(FmSamples *samples, FmError *error)
{
    error->message[0] = 0;
    if (!samples->path || samples->capacity)
        return true;
    FmSamples *whole = fm_sound_load(samples->path, false, error);
    if (!whole)
        return false;
    bool same = whole->frames == samples->frames && whole->width == samples->width;
    if (same) {
        float **empty = samples->channels;
        samples->channels = whole->channels;
        samples->capacity = whole->capacity;
        samples->slab = whole->slab;
        whole->channels = empty;
        whole->slab = NULL;
    }
    fm_samples_release(whole);
    return same ||
           fm_fail(error, "cannot read '%s': it has changed since it was opened", samples->path);
}

int64_t fm_resampled_frames(int64_t frames, int from_rate, int to_rate)
{
    return (frames * to_rate + from_rate / 2) / from_rate;
}

/* In pieces: given a whole sound at once, soxr would hold it several times over, in doubles. */
static const char *resample(const FmSamples *samples, int channel, int rate, float *out,
                            size_t wanted)
{
    enum { PIECE = 16384 };
    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
    soxr_error_t problem = NULL;
    soxr_t resampler = soxr_create(samples->rate, rate, 1, &problem, NULL, &quality, NULL);
    const float *in = samples->channels[channel];
    size_t left = (size_t)samples->frames;
    for (size_t made = 1, taken = 0; !problem && wanted && (taken || made);) {
        problem = soxr_process(resampler, left ? in : NULL, FM_MIN(left, PIECE), &taken, out,
                               FM_MIN(wanted, PIECE), &made);
        in += taken, left -= taken;
        out += made, wanted -= made;
    }
    memset(out, 0, wanted * sizeof(float));
    soxr_delete(resampler);
    return problem;
}

FmSamples *fm_samples_at_rate(FmSamples *samples, int rate, FmError *error)
{
    if (!fm_samples_fetch(samples, error))
        return NULL;
    if (samples->rate == rate || samples->any_rate)
        return samples;
    if (samples->resampled && samples->resampled->rate == rate)
        return samples->resampled;
    int64_t frames = fm_resampled_frames(samples->frames, samples->rate, rate);
    FmSamples *copy = fm_samples_new(rate, samples->width);
    const char *problem = copy && fm_samples_expect(copy, frames) ? NULL : "out of memory";
    for (int c = 0; !problem && frames && c < samples->width; c++)
        problem = resample(samples, c, rate, copy->channels[c], (size_t)frames);
    if (problem) {
        fm_samples_release(copy);
        fm_fail(error, "cannot resample from %d to %d Hz: %s", samples->rate, rate, problem);
        return NULL;
    }
    copy->original_rate = samples->rate;
    copy->frames = frames;
    copy->sampling = samples->sampling;
    copy->sampling.loop_from *= (double)rate / samples->rate;
    copy->sampling.loop_to *= (double)rate / samples->rate;
    fm_samples_release(samples->resampled);
    return samples->resampled = copy;
}
