/* Reading sound files. All [control] or [worker]. */
#pragma once

#include "base/error.h"
#include "base/samples.h"

/* The whole file at its own rate, or NULL. Samples that are not finite become 0. */
FmSamples *fm_sound_load(const char *path, FmError *error);

/* How many frames `frames` at one rate become at another. */
int64_t fm_resampled_frames(int64_t frames, int from_rate, int to_rate);

/* `samples` at `rate`, or NULL. `samples` owns the result until it is asked for another rate. */
FmSamples *fm_samples_at_rate(FmSamples *samples, int rate, FmError *error);
