/* Sound files as samples. All [control] or [worker]. */
#pragma once

#include "base/error.h"
#include "base/samples.h"

/* The whole file at its own rate, or NULL. If it `streams`, a long one stays on disk: the result
 * has a `path`, and no samples. With a result, the message is a warning, or empty. */
FmSamples *fm_sound_load(const char *path, bool streams, FmError *message);

/* Brings the samples of a long file into memory, if they are not there yet. If that works, the
 * message is a warning, or empty. */
bool fm_samples_fetch(FmSamples *samples, FmError *error);

/* How many frames `frames` at one rate become at another. */
int64_t fm_resampled_frames(int64_t frames, int from_rate, int to_rate);

/* `samples` in memory at `rate`, or NULL. `samples` owns the result until it is asked for another
 * rate. */
FmSamples *fm_samples_at_rate(FmSamples *samples, int rate, FmError *error);
