/* A graph in a plain C program, without Lua. After `make`, from the top folder:
 *
 *   cc -Icsrc examples/analysis/host.c build/lib/libfermata-analysis.a -lfftw3f -lm -pthread -o
 * host
 */
#include <math.h>
#include <stdio.h>

#include "analysis/analysis.h"

enum { RATE = 44100, BLOCK = 441, BLOCKS = 25 };

static void print_frame(void *context, double time, const float *values, int rows)
{
    const FmAttributes *stream = context;
    printf("%.3f s:", time);
    for (int i = 0; i < rows * stream->columns; i++)
        printf(" %s %.1f", stream->labels[i % stream->columns], values[i]);
    printf("\n");
}

int main(void)
{
    /* slice<yin,fft:moments> */
    const FmElement graph[] = {
        {"slice", .settings = FM_SETTINGS({"size", .number = 4096}, {"hop", .number = 2048})},
        {.name = "<"},
        {"yin", .settings = FM_SETTINGS({"minfreq", .number = 80})},
        {.name = ","},
        {.name = "fft"},
        {"moments", .settings = FM_SETTINGS({"order", .number = 1}, {"scaling", .text = "Domain"})},
        {.name = ">"},
    };
    const FmAttributes sound = {.rate = RATE, .rows = 1, .columns = 1};
    FmError error = {0};
    FmAnalysis *analysis = fm_analysis_open(graph, sizeof graph / sizeof *graph, &sound, &error);
    if (!analysis) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    fm_analysis_connect(analysis, print_frame, (void *)fm_analysis_output(analysis));

    /* From here on nothing takes memory, so this could be an audio callback. */
    for (int start = 0; start < BLOCKS * BLOCK; start += BLOCK) {
        float samples[BLOCK];
        for (int i = 0; i < BLOCK; i++)
            samples[i] = (float)sin(2 * acos(-1) * 440 * (start + i) / RATE);
        fm_analysis_frames(analysis,
                           &(FmFrames){.index = start, .count = BLOCK, .values = samples});
    }
    fm_analysis_finish(analysis, (double)BLOCKS * BLOCK / RATE);
    fm_analysis_close(analysis);
    return 0;
}
