/* An operator that is a graph of others. */
#pragma once

#include "analysis/kit.h"

typedef struct {
    FmAnalysis *inner;
} FmPreset;

/* [control] For `setup`. */
void fm_preset_open(FmOperator *op, const FmElement *elements, int count);

/* [audio] */
void fm_preset_reset(FmOperator *op);
void fm_preset_frame(FmOperator *op, double time, const float *values, int rows);
void fm_preset_frames(FmOperator *op, const FmFrames *frames);
void fm_preset_finish(FmOperator *op, double end);

#define FM_PRESET                                                                       \
    .state_size = sizeof(FmPreset), .reset = fm_preset_reset, .frame = fm_preset_frame, \
    .frames = fm_preset_frames, .finish = fm_preset_finish
