/* Real transforms on FFTW, unscaled. Plans are estimated and never measured, so that every run
 * gives the same bits. */
#pragma once

typedef struct FmFft FmFft;

/* [control] The plans for a size, which all users share and which last as long as the process.
 * NULL if memory is short. */
const FmFft *fm_fft(int size);

/* [audio] `size` samples to size / 2 + 1 pairs of (real, imaginary), and back. Both arrays are
 * aligned to 64 bytes, and are not the same. The inverse spoils its input. */
void fm_fft_forward(const FmFft *fft, const float *samples, float *bins);
void fm_fft_inverse(const FmFft *fft, float *bins, float *samples);
