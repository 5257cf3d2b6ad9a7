/* From slices to spectra, mel bands and cepstra. */
#pragma once

#include "analysis/slicer.h"
#include "dsp/fft.h"

typedef struct {
    const FmKernels *kernels;
    const FmFft *fft;
    int size, bins;
    int taken;           /* samples of a slice that are used; the rest is padded with 0 */
    const float *window; /* NULL for none */
    float *samples, *pairs;
    float *gains; /* one a bin, for its magnitude or its power; they start at 1 */
} FmTransform;

/* [control] */
FmTransform fm_transform(FmOperator *op, int size, int slice, const float *window);

/* [audio] Fills `pairs`. */
void fm_transform_run(const FmTransform *transform, const float *slice);

/* [audio] The same, and then the bins times their gains. */
void fm_transform_powers(const FmTransform *transform, const float *slice, float *out);
void fm_transform_magnitudes(const FmTransform *transform, const float *slice, float *out);

/* [control] Sets the gains so that a sine's bin holds its amplitude, or the square of that. */
void fm_transform_normalise(FmTransform *transform, bool squared);

int fm_power_of_two_from(int least);

typedef struct {
    int bins, bands;
    double top;       /* Hz of the last bin */
    double low, high; /* Hz of the outer edges */
    bool slaney;      /* his scale and equal areas; otherwise HTK's, and equal heights */
    bool hynek;       /* weighted for equal loudness */
} FmMelDesign;

typedef struct {
    const FmKernels *kernels;
    FmSparse matrix;
    int bins, bands;
    float *widened; /* for a spectrum that is narrower than a vector */
} FmMelBank;

/* [control] Warns of bands that hold no bin. */
FmMelBank fm_mel_bank(FmOperator *op, FmMelDesign design);

/* [audio] `out` needs room for FM_WIDEST more. */
void fm_mel_run(const FmMelBank *bank, const float *spectrum, float *out, bool log, double power);

typedef enum { FM_DCT_PLP, FM_DCT_SLANEY, FM_DCT_HTK, FM_DCT_FEACALC } FmDctKind;

/* [control] For the `dense` kernel. */
const float *fm_dct_matrix(FmOperator *op, FmDctKind kind, int order, int size);
