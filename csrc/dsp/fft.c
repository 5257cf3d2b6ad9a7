#include "dsp/fft.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdlib.h>

struct FmFft {
    int size;
    fftwf_plan forward, inverse;
    FmFft *next;
};

static pthread_mutex_t planner_lock =
    PTHREAD_MUTEX_INITIALIZER; /* FFTW's planner is not reentrant */
static FmFft *planned;

static FmFft *plan(int size)
{
    FmFft *fft = calloc(1, sizeof *fft);
    float *samples = fftwf_alloc_real((size_t)size);
    fftwf_complex *bins = fftwf_alloc_complex((size_t)size / 2 + 1);
    if (fft && samples && bins) {
        *fft = (FmFft){size, fftwf_plan_dft_r2c_1d(size, samples, bins, FFTW_ESTIMATE),
                       fftwf_plan_dft_c2r_1d(size, bins, samples, FFTW_ESTIMATE), planned};
        planned = fft;
    } else {
        free(fft);
        fft = NULL;
    }
    fftwf_free(samples);
    fftwf_free(bins);
    return fft;
}

const FmFft *fm_fft(int size)
{
    pthread_mutex_lock(&planner_lock);
    const FmFft *fft = planned;
    while (fft && fft->size != size)
        fft = fft->next;
    fft = fft ? fft : plan(size);
    pthread_mutex_unlock(&planner_lock);
    return fft;
}

void fm_fft_forward(const FmFft *fft, const float *samples, float *bins)
{
    fftwf_execute_dft_r2c(fft->forward, (float *)samples, (fftwf_complex *)bins);
}

void fm_fft_inverse(const FmFft *fft, float *bins, float *samples)
{
    fftwf_execute_dft_c2r(fft->inverse, (fftwf_complex *)bins, samples);
}
