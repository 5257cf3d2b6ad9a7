/* The waves-lfo benchmark: one second at 44.1 kHz, in frames without overlap. Contenders take
 * turns, and each figure is its best turn, in processor time. */
#include <aubio/aubio.h>
#include <fftw3.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "analysis/analysis.h"

enum { RATE = 44100, TURNS = 15, PASSES = 40, BANDS = 24, COEFFICIENTS = 13 };
enum { FFT, MFCC, RMS, TASKS };

static float *sound;
static volatile float sink;

typedef struct {
    int size, task;
    FmAnalysis *graph;
    fftwf_plan plan;
    fftwf_complex *bins;
    aubio_pvoc_t *vocoder;
    aubio_mfcc_t *mfcc;
    cvec_t *spectrum;
    fvec_t *coefficients;
} Bench;

static void receive(void *context, double time, const float *values, int rows)
{
    (void)context, (void)time, (void)rows;
    sink = values[0];
}

static void fermata_pass(const Bench *b)
{
    fm_analysis_reset(b->graph);
    fm_analysis_frames(b->graph, &(FmFrames){.count = RATE, .values = sound});
}

/* Straight from the input, with no copy, window or magnitude. */
static void fftw_pass(const Bench *b)
{
    for (int at = 0; at + b->size <= RATE; at += b->size) {
        fftwf_execute_dft_r2c(b->plan, sound + at, b->bins);
        sink = b->bins[0][0];
    }
}

static void aubio_pass(const Bench *b)
{
    for (int at = 0; at + b->size <= RATE; at += b->size) {
        fvec_t frame = {(uint_t)b->size, sound + at};
        if (b->task == RMS) {
            sink = __builtin_sqrtf(aubio_level_lin(&frame));
            continue;
        }
        aubio_pvoc_do(b->vocoder, &frame, b->spectrum);
        if (b->task == MFCC)
            aubio_mfcc_do(b->mfcc, b->spectrum, b->coefficients);
        sink = b->spectrum->norm[0];
    }
}

static double passes_a_second(void (*pass)(const Bench *), const Bench *b)
{
    struct timespec from, to;
    pass(b);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &from);
    for (int i = 0; i < PASSES; i++)
        pass(b);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &to);
    return PASSES /
           ((double)(to.tv_sec - from.tv_sec) + 1e-9 * (double)(to.tv_nsec - from.tv_nsec));
}

static FmAnalysis *open_graph(int task, int size)
{
    const FmElement last[] = {
        {"Fft", .settings = FM_SETTINGS({"size", .number = size}, {"window", .text = "hann"})},
        {"Mfcc", .settings = FM_SETTINGS({"nbrBands", .number = BANDS},
                                         {"nbrCoefs", .number = COEFFICIENTS})},
        {.name = "Rms"},
    };
    const FmElement graph[] = {{"Slicer", .settings = FM_SETTINGS({"frameSize", .number = size})},
                               last[task]};
    FmError error = {0};
    FmAnalysis *opened =
        fm_analysis_open(graph, 2, &(FmAttributes){.rate = RATE, .rows = 1, .columns = 1}, &error);
    if (!opened) {
        fprintf(stderr, "%s\n", error.message);
        exit(1);
    }
    fm_analysis_connect(opened, receive, NULL);
    return opened;
}

static void measure(Bench *b, fftwf_plan tuned)
{
    static const char *const names[] = {"FFT", "MFCC", "RMS"};
    static const double goals[] = {0.6, 0.45, 4};
    Bench with_tuned = *b;
    with_tuned.plan = tuned;
    double best[4] = {0};
    for (int turn = 0; turn < TURNS; turn++) {
        const double now[] = {passes_a_second(fermata_pass, b), passes_a_second(aubio_pass, b),
                              passes_a_second(fftw_pass, b),
                              passes_a_second(fftw_pass, &with_tuned)};
        for (int k = 0; k < 4; k++)
            best[k] = now[k] > best[k] ? now[k] : best[k];
    }
    printf("%-5s %5d %9.0f %9.0f", names[b->task], b->size, best[0], best[1]);
    if (b->task == RMS)
        printf(" %9s %9s   %.1f of aubio (goal %g)\n", "", "", best[0] / best[1], goals[RMS]);
    else
        printf(" %9.0f %9.0f   %.2f of FFTW, %.2f of it tuned (goal %g)\n", best[2], best[3],
               best[0] / best[2], best[0] / best[3], goals[b->task]);
}

int main(void)
{
    sound = aligned_alloc(64, 64 * RATE);
    float *scratch = aligned_alloc(64, 64 * RATE);
    for (int i = 0; i < RATE; i++)
        sound[i] = (float)rand() / (float)RAND_MAX - 0.5f;
    printf("analysis, in passes a second\ntask  frame   fermata     aubio bare FFTW     tuned\n");
    for (int size = 256; size <= 4096; size *= 4) {
        const uint_t n = (uint_t)size;
        Bench b = {size,
                   .bins = aligned_alloc(64, 16 * n),
                   .vocoder = new_aubio_pvoc(n, n),
                   .mfcc = new_aubio_mfcc(n, BANDS, COEFFICIENTS, RATE),
                   .spectrum = new_cvec(n),
                   .coefficients = new_fvec(COEFFICIENTS)};
        b.plan = fftwf_plan_dft_r2c_1d(size, scratch, b.bins, FFTW_ESTIMATE);
        const fftwf_plan tuned = fftwf_plan_dft_r2c_1d(size, scratch, b.bins, FFTW_MEASURE);
        fftwf_forget_wisdom(); /* or fermata's plans would gain from it */
        for (b.task = 0; b.task < TASKS; b.task++) {
            b.graph = open_graph(b.task, size);
            measure(&b, tuned);
            fm_analysis_close(b.graph);
        }
    }
    return 0;
}
