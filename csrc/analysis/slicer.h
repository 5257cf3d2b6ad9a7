/* Cutting a signal into slices, and the windows that go over them. */
#pragma once

#include "analysis/kit.h"

/* In the order of fm_window_names. */
typedef enum {
    FM_NO_WINDOW,
    FM_HANN_WINDOW,
    FM_HAMMING_WINDOW,
    FM_BLACKMAN_WINDOW,
    FM_BLACKMAN_HARRIS_WINDOW,
    FM_SINE_WINDOW,
} FmSliceWindow;

/* Whether a window's mean, or its mean square, is made 1. */
typedef enum { FM_NO_NORM, FM_LINEAR_NORM, FM_POWER_NORM } FmWindowNorm;

#define FM_WINDOW_NAMES "none", "hann", "hamming", "blackman", "blackmanharris", "sine"

/* [control] A periodic window. */
float *fm_slice_window(FmOperator *op, int size, FmSliceWindow shape, FmWindowNorm norm);

/* [audio] Takes a slice, and the time of its first sample. */
typedef void (*FmSliceTaker)(FmOperator *op, double time, const float *samples);

typedef struct {
    int size, hop;
    int stride; /* floats from one sample to the next in what it is fed */
    double rate;
    FmSliceTaker take;
    float *held;
    int filled;    /* negative while samples between two slices are skipped */
    double newest; /* the time of the last sample that came */
} FmSlicer;

/* [control] */
FmSlicer fm_slicer(FmOperator *op, int size, int hop, int stride, double rate, FmSliceTaker take);

/* [audio] The frames' values are its samples, at its rate. */
void fm_slicer_feed(FmOperator *op, FmSlicer *slicer, const FmFrames *samples);

/* [control] A slicer for the operator's input. It sets the output's rate and latency, for frames
 * that are tagged `tagged` samples into their slice. */
FmSlicer fm_input_slicer(FmOperator *op, int size, int hop, double tagged, FmSliceTaker take);

/* [audio] `reset`, `frame` and `frames` for an operator whose state begins with such a slicer. */
void fm_sliced_reset(FmOperator *op);
void fm_sliced_frame(FmOperator *op, double time, const float *values, int rows);
void fm_sliced_frames(FmOperator *op, const FmFrames *frames);

#define FM_SLICED .takes = FM_TAKES_AUDIO, .frame = fm_sliced_frame, .frames = fm_sliced_frames
