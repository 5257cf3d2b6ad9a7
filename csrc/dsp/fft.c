#include "dsp/fft.h"

#include <fftw3.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum { FORWARD, INVERSE };

/* A complex transform of several pieces sees its input as a matrix. Its first steps transform the
 * columns, a few at a time, and write them as rows, turned by `twiddles`. Its last steps transform
 * the columns of that. */
struct FmFft {
    int size, pieces, rows;
    bool is_complex;
    fftwf_plan first[2], last[2];
    FmFft *next;
    float twiddles[]; /* pairs */
};

static pthread_mutex_t planner_lock =
    PTHREAD_MUTEX_INITIALIZER; /* FFTW's planner is not reentrant */
static FmFft *planned;

static void plan_pieces(FmFft *fft, fftwf_complex *from, fftwf_complex *to)
{
    /* The longer side comes first: FFTW is slow at long columns in place. */
    const int rows = fft->rows = 1 << (__builtin_ctz((unsigned)fft->size) + 1) / 2;
    const int columns = fft->size / rows;
    for (int way = FORWARD; way <= INVERSE; way++) {
        const int sign = way == FORWARD ? FFTW_FORWARD : FFTW_BACKWARD;
        fft->first[way] = fftwf_plan_many_dft(1, &rows, columns / fft->pieces, from, NULL, columns,
                                              1, to, NULL, 1, rows, sign, FFTW_ESTIMATE);
        fft->last[way] = fftwf_plan_many_dft(1, &columns, rows / fft->pieces, to, NULL, rows, 1, to,
                                             NULL, rows, 1, sign, FFTW_ESTIMATE);
    }
    float *twiddle = fft->twiddles;
    for (int column = 0; column < columns; column++) {
        for (int row = 0; row < rows; row++) {
            *twiddle++ = (float)cos(2 * M_PI * column * row / fft->size);
            *twiddle++ = (float)sin(2 * M_PI * column * row / fft->size);
        }
    }
}

static FmFft *plan(int size, bool is_complex)
{
    const int pieces = is_complex && size > FM_FFT_PIECE ? size / FM_FFT_PIECE : 1;
    FmFft *fft = calloc(1, sizeof *fft + (pieces > 1 ? (size_t)size * sizeof(fftwf_complex) : 0));
    fftwf_complex *samples = fftwf_alloc_complex((size_t)size);
    fftwf_complex *bins = fftwf_alloc_complex((size_t)size);
    if (fft && samples && bins) {
        *fft = (FmFft){.size = size, .pieces = pieces, .is_complex = is_complex, .next = planned};
        if (pieces > 1) {
            plan_pieces(fft, samples, bins);
        } else if (is_complex) {
            fft->first[FORWARD] =
                fftwf_plan_dft_1d(size, samples, bins, FFTW_FORWARD, FFTW_ESTIMATE);
            fft->first[INVERSE] =
                fftwf_plan_dft_1d(size, bins, samples, FFTW_BACKWARD, FFTW_ESTIMATE);
        } else {
            fft->first[FORWARD] = fftwf_plan_dft_r2c_1d(size, *samples, bins, FFTW_ESTIMATE);
            fft->first[INVERSE] = fftwf_plan_dft_c2r_1d(size, bins, *samples, FFTW_ESTIMATE);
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
    fftwf_execute_dft_r2c(fft->first[FORWARD], (float *)samples, (fftwf_complex *)bins);
}

void fm_fft_inverse(const FmFft *fft, float *bins, float *samples)
{
    fftwf_execute_dft_c2r(fft->first[INVERSE], (fftwf_complex *)bins, samples);
}

int fm_complex_fft_steps(const FmFft *fft)
{
    return fft->pieces > 1 ? 2 * fft->pieces : 1;
}

static void turn(float *restrict pairs, const float *restrict twiddles, float sign)
{
    for (int i = 0; i < 2 * FM_FFT_PIECE; i += 2) {
        const float real = pairs[i], imag = pairs[i + 1];
        const float cosine = twiddles[i], sine = sign * twiddles[i + 1];
        pairs[i] = real * cosine - imag * sine;
        pairs[i + 1] = imag * cosine + real * sine;
    }
}

void fm_complex_fft_step(const FmFft *fft, bool inverse, const float *from, float *to, int step)
{
    fftwf_complex *in = (fftwf_complex *)from, *out = (fftwf_complex *)to;
    if (fft->pieces == 1) {
        fftwf_execute_dft(fft->first[inverse], in, out);
    } else if (step < fft->pieces) {
        const ptrdiff_t done = (ptrdiff_t)step * FM_FFT_PIECE;
        fftwf_execute_dft(fft->first[inverse], in + done / fft->rows, out + done);
        turn(out[done], fft->twiddles + 2 * done, inverse ? 1 : -1);
    } else {
        out += (ptrdiff_t)(step - fft->pieces) * (fft->rows / fft->pieces);
        fftwf_execute_dft(fft->last[inverse], out, out);
    }
}
