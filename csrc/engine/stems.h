/* The sound of some intervals, each in a file that lines up with the mix. Offline only. */
#pragma once

#include "engine/take.h"

typedef struct {
    uint64_t name; /* its hash: an edit replaces the interval's track, and frees the old one */
    FmSoundWriter *writer;
    float *held; /* interleaved frames, from the first that is not yet written */
} FmStem;

typedef struct {
    FmObserver observer;
    const FmTake *take;
    int width;
    int64_t written, capacity; /* frames */
    bool overrun;
    int count;
    FmStem stems[];
} FmStems;

/* [control] Readies one stem for the interval of that name. */
bool fm_stem_open(FmStem *stem, const char *name, const char *path, FmSoundFormat format,
                  FmError *error);

/* [control] Before the first pull. `stems` is zeroed but for its count and its open stems. */
void fm_stems_attach(FmStems *stems, FmEngine *engine, const FmTake *take, int width);

/* [control] Between pulls: writes as far as the mix is written, and makes room for `reach` frames
 * more than the engine has computed. */
bool fm_stems_write(FmStems *stems, int64_t reach, FmError *error);

/* [control] Without `keep`, the files are removed. It may be called again. */
bool fm_stems_close(FmStems *stems, bool keep, FmError *error);
