/* Real transforms on FFTW, unscaled. Plans are estimated and never measured, so that every run
 * gives the same bits. */
#pragma once

#include <stdbool.h>

enum { FM_FFT_PIECE = 2048 }; /* the most pairs in one step of a complex transform */

typedef struct FmFft FmFft;

/* [control] The plans for a size, which all users share and which last as long as the process.
 * NULL if memory is short. */
const FmFft *fm_fft(int size);

/* [audio] `size` samples to size / 2 + 1 pairs of (real, imaginary), and back. Both arrays are
 * aligned to 64 bytes, and are not the same. The inverse spoils its input. */
void fm_fft_forward(const FmFft *fft, const float *samples, float *bins);
void fm_fft_inverse(const FmFft *fft, float *bins, float *samples);

/* [control] As fm_fft, for `size` pairs of (real, imaginary) each way; a power of two. A real
 * transform of twice that size runs faster on these, where its caller can untangle the bins in a
 * loop of its own. */
const FmFft *fm_complex_fft(int size);

/* [audio] It is done in steps, in order, so that a large one can be spread over time. Both arrays
 * are aligned to 64 bytes, and are not the same. */
int fm_complex_fft_steps(const FmFft *fft);
void fm_complex_fft_step(const FmFft *fft, bool inverse, const float *from, float *to, int step);
