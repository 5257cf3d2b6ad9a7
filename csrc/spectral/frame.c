#include "spectral/frame.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "spectral/widths.h"

const char *const fm_frame_window_names[] = {"hann",     "hamming", "blackman",
                                             "triangle", "square",  NULL};

typedef struct Tables {
    FmFrame frame;
    struct Tables *next;
    _Alignas(64) float numbers[];
} Tables;

static pthread_mutex_t tables_lock = PTHREAD_MUTEX_INITIALIZER;
static Tables *made;

/* Periodic windows, for `x` from 0 up to 1. */
static double window_at(FmFrameWindow window, double x)
{
    switch (window) {
    case FM_FRAME_HANN:
        return 0.5 - 0.5 * cos(2 * M_PI * x);
    case FM_FRAME_HAMMING:
        return 0.54 - 0.46 * cos(2 * M_PI * x);
    case FM_FRAME_BLACKMAN:
        return 0.42 - 0.5 * cos(2 * M_PI * x) + 0.08 * cos(4 * M_PI * x);
    case FM_FRAME_TRIANGLE:
        return 1 - fabs(2 * x - 1);
    default:
        return 1;
    }
}

/* The window for synthesis is divided by the sum of all that overlap at each sample, so a bypass
 * is exact whether or not that sum is flat. Untangling doubles the bins, and the way back
 * multiplies by the size. */
static void fill_windows(FmFrameShape shape, float *analysis, float *synthesis)
{
    double area = 0;
    for (int i = 0; i < shape.size; i++) {
        synthesis[i] = (float)window_at(shape.window, (double)i / shape.size);
        area += synthesis[i];
    }
    const double scale = shape.scaled ? 2 / (shape.generates ? shape.size : area) : 1;
    for (int phase = 0; phase < shape.hop; phase++) {
        double overlapped = 0;
        for (int i = phase; i < shape.size; i += shape.hop)
            overlapped += synthesis[i] * (shape.generates ? 1.0 : synthesis[i]);
        for (int i = phase; i < shape.size; i += shape.hop) {
            analysis[i] = (float)(synthesis[i] * scale / 2);
            synthesis[i] = (float)(synthesis[i] / (fmax(overlapped, 1e-20) * scale * shape.size));
        }
    }
}

static Tables *make_tables(FmFrameShape shape)
{
    const int size = shape.size, bins = size / 2 + 1;
    const int stride = (bins + FM_MOST_LANES - 1) / FM_MOST_LANES * FM_MOST_LANES;
    const FmFft *fft = fm_complex_fft(size / 2);
    Tables *tables =
        fft ? aligned_alloc(64, sizeof *tables + (size_t)(3 * size + stride) * sizeof(float))
            : NULL;
    if (!tables)
        return NULL;
    float *analysis = tables->numbers, *synthesis = analysis + size, *indices = synthesis + size;
    float *cosines = indices + stride, *sines = cosines + size / 4;
    fill_windows(shape, analysis, synthesis);
    for (int k = 0; k < stride; k++)
        indices[k] = (float)k;
    for (int k = 0; k < size / 4; k++) {
        cosines[k] = (float)cos(2 * M_PI * k / size);
        sines[k] = (float)sin(2 * M_PI * k / size);
    }
    const int pieces = FM_MAX(1, size / 2 / FM_FFT_PIECE);
    tables->frame =
        (FmFrame){shape, bins, stride, pieces, fft, analysis, synthesis, cosines, sines, indices};
    tables->next = made;
    return made = tables;
}

static bool same_shape(FmFrameShape a, FmFrameShape b)
{
    return a.size == b.size && a.hop == b.hop && a.window == b.window && a.scaled == b.scaled &&
           a.generates == b.generates;
}

const FmFrame *fm_frame(FmFrameShape shape)
{
    pthread_mutex_lock(&tables_lock);
    const Tables *tables = made;
    while (tables && !same_shape(tables->frame.shape, shape))
        tables = tables->next;
    tables = tables ? tables : make_tables(shape);
    pthread_mutex_unlock(&tables_lock);
    return tables ? &tables->frame : NULL;
}

FM_DECLARE_WIDTHS(FmFrameLoops, fm_frame_loops);

const FmFrameLoops *fm_frame_loops(const FmFrame *frame, int lanes)
{
    const int fitting = FM_MIN(lanes, frame->shape.size / 4);
    return FM_WIDEST_TABLE(fm_frame_loops, fitting);
}
