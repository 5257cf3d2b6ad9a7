/* A slicer that first brings the input to a rate of its own, so that what follows behaves alike at
 * any sample rate. */
#pragma once

#include "analysis/slicer.h"

typedef struct {
    FmSlicer slicer; /* at the new rate */
    const FmKernels *kernels;
    double in_rate, step; /* input samples for each new one */
    int taps;             /* 0 if the rates are the same */
    const float *phases;  /* a windowed sinc, at each fraction of a sample */
    float *past;          /* the last `taps` input samples, twice over */
    int at;
    int64_t taken, made;
    double next; /* where the filter of the next new sample begins, in input samples */
} FmResampler;

/* [control] Like fm_input_slicer, with sizes in samples at `rate`. */
FmResampler fm_resampler(FmOperator *op, double rate, int size, int hop, double tagged,
                         FmSliceTaker take);

/* [audio] For an operator whose state begins with one. */
void fm_resampled_reset(FmOperator *op);
void fm_resampled_frame(FmOperator *op, double time, const float *values, int rows);

/* [audio] Feeds it so many seconds of silence that follow `end`. */
void fm_resampled_pad(FmOperator *op, double end, double seconds);
