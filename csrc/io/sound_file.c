#include "io/sound_file.h"

#include <errno.h>
#include <math.h>
#include <sndfile.h>
#include <soxr.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK = 16384 }; /* samples */
enum { MOST_CHANNELS = 256 };

static SNDFILE *open_sound(const char *path, SF_INFO *info, FmError *error)
{
    struct stat status;
    if (stat(path, &status) || access(path, R_OK)) {
        fm_fail(error, "cannot read '%s': %s", path, strerror(errno));
        return NULL;
    }
    if (!S_ISREG(status.st_mode) || !status.st_size) {
        fm_fail(error, "cannot read '%s': it is %s", path,
                S_ISREG(status.st_mode) ? "empty" : "not a file");
        return NULL;
    }
    *info = (SF_INFO){0};
    SNDFILE *file = sf_open(path, SFM_READ, info);
    if (!file) {
        fm_fail(error,
                "cannot read '%s' as sound: %s If it does play elsewhere, convert it: sox '%s' -b "
                "24 converted.wav",
                path, sf_strerror(NULL), path);
    } else if (info->channels > MOST_CHANNELS) {
        fm_fail(error, "'%s' has %d channels; the most is %d", path, info->channels, MOST_CHANNELS);
        sf_close(file);
        return NULL;
    }
    return file;
}

FmSamples *fm_sound_load(const char *path, FmError *error)
{
    SF_INFO info;
    SNDFILE *file = open_sound(path, &info, error);
    if (!file)
        return NULL;
    FmSamples *samples = fm_samples_new(info.samplerate, info.channels);
    /* A header can claim any length, so it is only a hint. */
    bool fits = samples && (info.frames > 1 << 28 || fm_samples_reserve(samples, info.frames));
    float chunk[CHUNK];
    for (sf_count_t count;
         fits && (count = sf_readf_float(file, chunk, CHUNK / info.channels)) > 0;) {
        for (int i = 0; i < CHUNK && i < count * info.channels; i++)
            chunk[i] = fabsf(chunk[i]) < INFINITY ? chunk[i] : 0;
        fits = fm_samples_append(samples, chunk, count);
    }
    sf_close(file);
    if (fits)
        return samples;
    fm_samples_release(samples);
    fm_fail(error, "cannot read '%s': out of memory", path);
    return NULL;
}

int64_t fm_resampled_frames(int64_t frames, int from_rate, int to_rate)
{
    return (frames * to_rate + from_rate / 2) / from_rate;
}

FmSamples *fm_samples_at_rate(FmSamples *samples, int rate, FmError *error)
{
    if (samples->rate == rate || samples->any_rate)
        return samples;
    if (samples->resampled && samples->resampled->rate == rate)
        return samples->resampled;
    int64_t frames = fm_resampled_frames(samples->frames, samples->rate, rate);
    FmSamples *copy = fm_samples_new(rate, samples->width);
    const char *problem = copy && fm_samples_reserve(copy, frames) ? NULL : "out of memory";
    soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
    for (int c = 0; !problem && frames && c < samples->width; c++) {
        size_t made = 0;
        problem =
            soxr_oneshot(samples->rate, rate, 1, samples->channels[c], (size_t)samples->frames,
                         NULL, copy->channels[c], (size_t)frames, &made, NULL, &quality, NULL);
        memset(copy->channels[c] + made, 0, ((size_t)frames - made) * sizeof(float));
    }
    if (problem) {
        fm_samples_release(copy);
        fm_fail(error, "cannot resample from %d to %d Hz: %s", samples->rate, rate, problem);
        return NULL;
    }
    copy->frames = frames;
    fm_samples_release(samples->resampled);
    return samples->resampled = copy;
}
