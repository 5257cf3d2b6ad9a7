/* Writing sound files, in the format that the extension names. All [control] or [worker]. */
#pragma once

#include <stdint.h>

#include "base/error.h"

typedef struct FmSoundWriter FmSoundWriter;

typedef struct {
    int rate, width;
    int bits; /* 16, 24, 32 (float), or 0 for the format's best */
    /* A recording is written in place and stays readable after a crash. Anything else goes to a
     * file beside `path`, which replaces it only when it is whole. */
    bool recording;
} FmSoundFormat;

FmSoundWriter *fm_writer_open(const char *path, FmSoundFormat format, FmError *error);

bool fm_writer_write(FmSoundWriter *writer, const float *interleaved, int64_t frames,
                     FmError *error);

/* Frees the writer. Without `keep`, an unfinished file that is no recording is removed. */
bool fm_writer_close(FmSoundWriter *writer, bool keep, FmError *error);
