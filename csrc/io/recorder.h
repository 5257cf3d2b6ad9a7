/* Writes what the audio thread hands it to a sound file, on a worker. */
#pragma once

#include "io/sound_writer.h"

typedef struct FmRecorder FmRecorder;

/* [control] */
FmRecorder *fm_recorder_open(const char *path, FmSoundFormat format, FmError *error);

/* [audio] Frames for which there is no room are counted as lost, unless it may `wait`. The last
 * `doubtful` frames are left out of the file, unless a frame that is not doubtful follows them. */
void fm_recorder_write(FmRecorder *recorder, const float *interleaved, int frames, int doubtful,
                       bool wait);

/* [control] Why writing has stopped, or NULL. */
const char *fm_recorder_problem(FmRecorder *recorder);

/* [control] Frees it. A file that is no `recording` is removed, and leaves its path as it was. */
void fm_recorder_discard(FmRecorder *recorder);

/* [control] Writes what is left, and frees it. False if anything was lost. */
bool fm_recorder_close(FmRecorder *recorder, FmError *error);
