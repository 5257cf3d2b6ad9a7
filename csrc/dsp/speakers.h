/* Vector-base amplitude panning, after Pulkki, for any layout of speakers. */
#pragma once

#include "base/arena.h"

typedef struct FmSpeakers FmSpeakers;

/* Degrees: to the right of the front, and above the horizon. */
typedef struct {
    double azimuth, elevation;
} FmBearing;

/* [control] No two speakers may stand in one place. */
FmSpeakers *fm_speakers_new(FmArena *arena, const FmBearing *bearings, int count);

/* [audio] A gain for each speaker; their squares sum to 1. `spread` is from 0, a point, to 1, the
 * same everywhere. */
void fm_speakers_pan(FmSpeakers *speakers, FmBearing source, float spread, float *gains);
