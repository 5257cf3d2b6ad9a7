/* Convolution with a long response, without latency and at an even cost. */
#pragma once

#include "base/arena.h"
#include "base/samples.h"

typedef struct FmConvolution FmConvolution;

/* [control] It has as many outputs as the wider of the input and the response, and the channels of
 * the narrower repeat. The response is copied, times `gain`. */
FmConvolution *fm_convolution_new(FmArena *arena, const FmSamples *response, double gain,
                                  int inputs);

/* [audio] Forgets what it has heard. */
void fm_convolution_clear(FmConvolution *convolution);

/* [audio] Fills frames `from` to `to` - 1. How frames are divided among calls changes no sample. */
void fm_convolve(FmConvolution *convolution, const float *const *in, float *const *out, int from,
                 int to);
