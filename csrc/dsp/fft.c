#include "dsp/fft.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

struct FmFft {
    int size;
    bool is_complex;
    fftwf_plan forward, inverse;
    FmFft *next;
};

static pthread_mutex_t planner_lock =
    PTHREAD_MUTEX_INITIALIZER; /* FFTW's planner is not reentrant */
static FmFft *planned;

static FmFft *plan(int size, bool is_complex)
{
    FmFft *fft = calloc(1, sizeof *fft);
    fftwf_complex *samples = fftwf_alloc_complex((size_t)size);
    fftwf_complex *bins = fftwf_alloc_complex((size_t)size);
    if (fft && samples && bins) {
        *fft = (FmFft){.size = size, .is_complex = is_complex, .next = planned};
        if (is_complex) {
            fft->forward = fftwf_plan_dft_1d(size, samples, bins, FFTW_FORWARD, FFTW_ESTIMATE);
            fft->inverse = fftwf_plan_dft_1d(size, bins, samples, FFTW_BACKWARD, FFTW_ESTIMATE);
        } else {
            fft->forward = fftwf_plan_dft_r2c_1d(size, *samples, bins, FFTW_ESTIMATE);
            fft->inverse = fftwf_plan_dft_c2r_1d(size, bins, *samples, FFTW_ESTIMATE);
        }
        planned = fft;
    } else {
        free(fft);
        fft = NULL;
    }
    fftwf_free(samples);
    fftwf_free(bins);
    return fft;
}

static const FmFft *find(int size, bool is_complex)
{
    pthread_mutex_lock(&planner_lock);
    const FmFft *fft = planned;
    while (fft && (fft->size != size || fft->is_complex != is_complex))
        fft = fft->next;
    fft = fft ? fft : plan(size, is_complex);
    pthread_mutex_unlock(&planner_lock);
    return fft;
}

const FmFft *fm_fft(int size)
{
    return find(size, false);
}

const FmFft *fm_complex_fft(int size)
{
    return find(size, true);
}

void fm_fft_forward(const FmFft *fft, const float *samples, float *bins)
{
    fftwf_execute_dft_r2c(fft->forward, (float *)samples, (fftwf_complex *)bins);
}

void fm_fft_inverse(const FmFft *fft, float *bins, float *samples)
{
    fftwf_execute_dft_c2r(fft->inverse, (fftwf_complex *)bins, samples);
}

void fm_complex_fft_forward(const FmFft *fft, const float *pairs, float *bins)
{
    fftwf_execute_dft(fft->forward, (fftwf_complex *)pairs, (fftwf_complex *)bins);
}

void fm_complex_fft_inverse(const FmFft *fft, const float *bins, float *pairs)
{
    fftwf_execute_dft(fft->inverse, (fftwf_complex *)bins, (fftwf_complex *)pairs);
}
