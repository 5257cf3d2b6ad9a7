#include "io/sound_file.h"

#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <sndfile.h>
#include <soxr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/arena.h"

enum { CHUNK = 16384 }; /* samples */
enum { MOST_CHANNELS = 256 };
enum { MOST_KEPT = 1 << 22 }; /* samples: 16 MB, or 43 s of stereo at 48 kHz */

struct FmSoundReader {
    SNDFILE *file;
    SF_INFO info;
    int64_t at; /* the next frame; -1 after a seek that failed */
    char path[];
};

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
    static pthread_mutex_t opening = PTHREAD_MUTEX_INITIALIZER; /* its error is a global */
    pthread_mutex_lock(&opening);
    SNDFILE *file = sf_open(path, SFM_READ, info);
    if (!file) {
        fm_fail(error,
                "cannot read '%s' as sound: %s If it does play elsewhere, convert it: sox '%s' -b "
                "24 converted.wav",
                path, sf_strerror(NULL), path);
    } else if (info->channels > MOST_CHANNELS) {
        fm_fail(error, "'%s' has %d channels; the most is %d", path, info->channels, MOST_CHANNELS);
        sf_close(file);
        file = NULL;
    }
    pthread_mutex_unlock(&opening);
    return file;
}

FmSoundReader *fm_reader_open(const char *path, FmSoundShape *shape, FmError *error)
{
    FmSoundReader *reader = calloc(1, sizeof *reader + strlen(path) + 1);
    if (!reader) {
        fm_fail(error, "cannot read '%s': out of memory", path);
        return NULL;
    }
    memcpy(reader->path, path, strlen(path) + 1);
    reader->file = open_sound(path, &reader->info, error);
    if (!reader->file) {
        free(reader);
        return NULL;
    }
    *shape = (FmSoundShape){reader->info.samplerate, reader->info.channels, reader->info.frames};
    return reader;
}

int64_t fm_reader_read(FmSoundReader *reader, float *interleaved, int64_t frames)
{
    int64_t count = reader->at < 0 ? 0 : sf_readf_float(reader->file, interleaved, frames);
    if (count <= 0)
        return 0;
    for (int64_t i = 0; i < count * reader->info.channels; i++)
        interleaved[i] = fabsf(interleaved[i]) < INFINITY ? interleaved[i] : 0;
    reader->at += count;
    return count;
}

/* A decoder that has failed may not recover, so it is made anew. */
static bool rewind_reader(FmSoundReader *reader)
{
    SF_INFO info;
    SNDFILE *file = open_sound(reader->path, &info, &(FmError){0});
    bool same = file && info.channels == reader->info.channels;
    if (file)
        sf_close(same ? reader->file : file);
    if (same)
        reader->file = file;
    reader->at = same ? 0 : -1;
    return same;
}

static bool decode_to(FmSoundReader *reader, int64_t frame)
{
    float chunk[CHUNK];
    if ((reader->at < 0 || reader->at > frame) && !rewind_reader(reader))
        return false;
    while (reader->at < frame)
        if (!fm_reader_read(reader, chunk,
                            FM_MIN(frame - reader->at, CHUNK / reader->info.channels)))
            return false;
    return true;
}

static bool jump_to(FmSoundReader *reader, int64_t frame)
{
    reader->at = sf_seek(reader->file, frame, SEEK_SET) == frame ? frame : -1;
    return reader->at == frame;
}

bool fm_reader_seek(FmSoundReader *reader, int64_t frame)
{
    if (frame < 0 || frame > reader->info.frames)
        return false;
    return frame == reader->at || (reader->info.seekable && jump_to(reader, frame)) ||
           decode_to(reader, frame);
}

int64_t fm_reader_count(FmSoundReader *reader)
{
    const int64_t claimed = reader->info.frames;
    float last[MOST_CHANNELS];
    if (claimed > 0 && claimed < INT64_MAX / 2 && jump_to(reader, claimed - 1) &&
        fm_reader_read(reader, last, 1))
        return claimed;
    reader->at = -1;
    decode_to(reader, INT64_MAX);
    int64_t frames = FM_MAX(reader->at, 0);
    reader->at = -1;
    return frames;
}

void fm_reader_close(FmSoundReader *reader)
{
    if (reader)
        sf_close(reader->file);
    free(reader);
}

static bool is_long(FmSoundShape shape)
{
    return shape.frames > MOST_KEPT / shape.width;
}

static FmSamples *read_all(FmSoundReader *reader, FmSoundShape shape, FmError *error)
{
    FmSamples *samples = fm_samples_new(shape.rate, shape.width);
    /* A header can claim any length, so it is only a hint. */
    bool fits = samples && (shape.frames > 1 << 28 || fm_samples_expect(samples, shape.frames));
    float chunk[CHUNK];
    for (int64_t count; fits && (count = fm_reader_read(reader, chunk, CHUNK / shape.width));)
        fits = fm_samples_append(samples, chunk, count);
    if (fits)
        return samples;
    fm_samples_release(samples);
    fm_fail(error, "cannot read '%s': out of memory", reader->path);
    return NULL;
}

FmSamples *fm_sound_load(const char *path, FmError *error)
{
    FmSoundShape shape;
    FmSoundReader *reader = fm_reader_open(path, &shape, error);
    FmSamples *samples = reader ? read_all(reader, shape, error) : NULL;
    fm_reader_close(reader);
    return samples;
}

static FmSamples *leave_on_disk(const char *path, FmSoundShape shape, FmError *error)
{
    FmSamples *samples = fm_samples_new(shape.rate, shape.width);
    if (samples && (samples->path = realpath(path, NULL))) {
        samples->frames = shape.frames;
        return samples;
    }
    fm_fail(error, "cannot read '%s': %s", path, strerror(errno));
    fm_samples_release(samples);
    return NULL;
}

FmSamples *fm_sound_open(const char *path, FmError *error)
{
    FmSoundShape shape;
    FmSoundReader *reader = fm_reader_open(path, &shape, error);
    if (!reader)
        return NULL;
    if (is_long(shape))
        shape.frames = fm_reader_count(reader);
    if (!is_long(shape))
        fm_reader_seek(reader, 0);
    FmSamples *samples =
        is_long(shape) ? leave_on_disk(path, shape, error) : read_all(reader, shape, error);
    fm_reader_close(reader);
    return samples;
}

bool fm_samples_fetch(FmSamples *samples, FmError *error)
{
    if (!samples->path || samples->capacity)
        return true;
    FmSamples *whole = fm_sound_load(samples->path, error);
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
           fm_fail(error, "cannot read '%s': it is damaged, or has changed since it was opened",
                   samples->path);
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
    fm_samples_release(samples->resampled);
    return samples->resampled = copy;
}
