/* Reading sound files. All [control] or [worker]. */
#pragma once

#include "base/error.h"
#include "base/samples.h"

/* Reads a file of any length in constant memory, at its own rate. One thread at a time. */
typedef struct FmSoundReader FmSoundReader;

typedef struct {
    int rate, width;
    int64_t frames; /* as the header claims; fm_reader_count finds the truth */
} FmSoundShape;

/* NULL on error. */
FmSoundReader *fm_reader_open(const char *path, FmSoundShape *shape, FmError *error);

/* Returns how many frames it read: fewer than were asked for only where the file ends or breaks
 * off. Samples that are not finite become 0. */
int64_t fm_reader_read(FmSoundReader *reader, float *interleaved, int64_t frames);

/* False if the file does not reach that frame, which counts from 0. */
bool fm_reader_seek(FmSoundReader *reader, int64_t frame);

/* The frames that can really be read. It decodes the whole file only if the header is wrong. Seek
 * before reading again. */
int64_t fm_reader_count(FmSoundReader *reader);

/* Takes NULL too. */
void fm_reader_close(FmSoundReader *reader);

/* The whole file at its own rate, or NULL. */
FmSamples *fm_sound_load(const char *path, FmError *error);

/* The same for a short file. A long one stays on disk: the result has a `path`, and no samples. */
FmSamples *fm_sound_open(const char *path, FmError *error);

/* Brings the samples of a long file into memory, if they are not there yet. */
bool fm_samples_fetch(FmSamples *samples, FmError *error);

/* How many frames `frames` at one rate become at another. */
int64_t fm_resampled_frames(int64_t frames, int from_rate, int to_rate);

/* `samples` in memory at `rate`, or NULL. `samples` owns the result until it is asked for another
 * rate. */
FmSamples *fm_samples_at_rate(FmSamples *samples, int rate, FmError *error);
