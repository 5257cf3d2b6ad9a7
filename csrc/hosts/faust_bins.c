/* A Faust program along the bins of each frame: (real, imaginary, index) in for each channel. */
#include <string.h>

#include "hosts/faust.h"

enum { BINS_A_STEP = 1024 };

typedef struct {
    const FmFaustBins *program;
    const FmFrame *frame;
    FmInstance *instance;
    int channels, param_count;
    const float *silence; /* a row, for the parts of a synthesiser's input */
    float rate;
} Running;

static FmBinJob open_program(const void *described, const FmFrame *frame, const FmSetup *setup,
                             FmArena *arena)
{
    const FmFaustBins *program = described;
    const FmUnit *unit = setup->data;
    const int outputs = program->plugin->outputs;
    Running *running = FM_NEW(arena, Running, 1);
    *running = (Running){.program = program,
                         .frame = frame,
                         .instance = fm_plugin_open(program->plugin, setup->rate, 0, arena),
                         .channels = unit->inputs,
                         .param_count = unit->param_count - FM_SPECTRAL_SETTINGS,
                         .silence = FM_NEW(arena, float, unit->inputs ? 0 : frame->bins),
                         .rate = (float)setup->rate};
    for (int i = 0; i < program->plugin->controls.count; i++) {
        const char *label = program->plugin->controls.items[i].label;
        if (!strcmp(label, "fftSize"))
            *running->instance->controls[i] = (float)frame->shape.size;
        else if (!strcmp(label, "fftHopSize"))
            *running->instance->controls[i] = (float)frame->shape.hop;
    }
    int *results = FM_NEW(arena, int, outputs);
    for (int i = 0; i < outputs; i++)
        results[i] = 2 * unit->inputs + i;
    return (FmBinJob){running, 2 * unit->inputs + outputs, FM_MAX(frame->bins / BINS_A_STEP, 1),
                      results};
}

static double memory(const void *program, FmFrameShape shape, double rate)
{
    (void)shape, (void)rate;
    return ((const FmFaustBins *)program)->silence;
}

static void clear(void *state)
{
    fm_faust_clear(((Running *)state)->instance);
}

static void run_bins(const Running *running, const FmBins *bins, int first, int count)
{
    const FmPlugin *plugin = running->program->plugin;
    const size_t stride = (size_t)running->frame->stride;
    float *in[FM_MOST_CHANNELS], *out[FM_MOST_CHANNELS];
    for (int i = 0; i < plugin->inputs; i++) {
        const float *row = i % 3 == 2          ? running->frame->indices
                           : running->channels ? bins->rows + (size_t)(i - i / 3) * stride
                                               : running->silence;
        in[i] = (float *)row + first;
    }
    for (int i = 0; i < plugin->outputs; i++)
        out[i] = bins->rows + (size_t)(2 * running->channels + i) * stride + first;
    fm_faust_compute(running->instance, count, in, out);
}

static void run(void *state, const FmBins *bins, int from, int to)
{
    const Running *running = state;
    const FmFaustBins *program = running->program;
    for (int i = 0; from == 0 && i < running->param_count; i++)
        *running->instance->controls[program->controls[i]] = fm_plugin_fit(
            &program->plugin->controls.items[program->controls[i]], bins->params[i], running->rate);
    for (int step = from; step < to; step++) {
        const int left = running->frame->bins - step * BINS_A_STEP;
        run_bins(running, bins, step * BINS_A_STEP, left < 2 * BINS_A_STEP ? left : BINS_A_STEP);
    }
}

const FmBinWork fm_faust_bin_work = {
    .open = open_program, .memory = memory, .clear = clear, .run = run};
