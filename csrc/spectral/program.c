/* What a bin program needs before it runs: its memories, and the spectra of stored sounds. */
#include "spectral/program.h"

#include <math.h>

#include "spectral/widths.h"

enum { MOST_MEGABYTES = 1024 };

const char *const fm_bin_op_names[] = {
    "constant", "param",  "rate",     "size",      "hop",      "time",  "index",   "random",
    "copy",     "add",    "subtract", "multiply",  "divide",   "power", "at_most", "at_least",
    "below",    "equals", "choose",   "abs",       "sqrt",     "tanh",  "exp",     "log",
    "sin",      "cos",    "floor",    "magnitude", "phase",    "sum",   "peak",    "at",
    "previous", "recall", "store",    "table",     "spectrum", NULL};

FM_DECLARE_WIDTHS(FmBinInterpreter, fm_bin_interpreter);

static double frames_back(const FmBinInstruction *instruction, int hop, double rate)
{
    return ceil(instruction->number + instruction->seconds * rate / hop);
}

static double memory(const void *described, FmFrameShape shape, double rate)
{
    const FmBinProgram *program = described;
    double frames = 0;
    for (int i = 0; i < program->count; i++)
        if (program->instructions[i].op == FM_BIN_PREVIOUS)
            frames += frames_back(&program->instructions[i], shape.hop, rate);
    return frames * shape.hop / rate;
}

static float *floats(FmArena *arena, size_t count)
{
    return fm_arena_take(arena, count * sizeof(float), 64);
}

/* The root of the mean power of each bin, over all channels and all the frames that fit. */
static float *mean_spectrum(const FmSamples *sound, FmFrameShape shape, int lanes, FmArena *arena)
{
    shape.generates = false;
    const FmFrame *frame = fm_frame(shape);
    if (!frame)
        fm_raise(arena->error, FM_NOWHERE, "out of memory");
    const FmFrameLoops *loops = fm_frame_loops(frame, lanes);
    const size_t size = (size_t)shape.size, stride = (size_t)frame->stride;
    float *mean = floats(arena, stride), *real = floats(arena, stride),
          *imag = floats(arena, stride);
    float *samples = floats(arena, size), *pairs = floats(arena, size + 2);
    double count = 0;
    for (int c = 0; sound && c < sound->width; c++) {
        for (int64_t at = 0; !at || at + shape.size <= sound->frames; at += shape.size / 2) {
            for (int i = 0; i < shape.size; i++)
                samples[i] =
                    at + i < sound->frames ? sound->channels[c][at + i] * frame->analysis[i] : 0;
            for (int step = 0; step < fm_complex_fft_steps(frame->fft); step++)
                fm_complex_fft_step(frame->fft, false, samples, pairs, step);
            for (int piece = 0; piece < frame->pieces; piece++)
                loops->untangle(frame, piece, pairs, real, imag);
            for (int k = 0; k < frame->bins; k++)
                mean[k] += real[k] * real[k] + imag[k] * imag[k];
            count++;
        }
    }
    for (int k = 0; k < frame->bins; k++)
        mean[k] = (float)sqrt(mean[k] / fmax(count, 1));
    return mean;
}

static FmBinMemory open_memory(const FmBinInstruction *instruction, const FmFrame *frame,
                               const FmSetup *setup, FmArena *arena)
{
    const int width = instruction->out.uniform ? FM_MOST_LANES : frame->stride;
    double depth = 1;
    switch (instruction->op) {
    case FM_BIN_TABLE:
        return (FmBinMemory){.samples = setup->samples[instruction->slot]};
    case FM_BIN_SPECTRUM:
        return (FmBinMemory){.rows = mean_spectrum(setup->samples[instruction->slot], frame->shape,
                                                   setup->lanes, arena)};
    case FM_BIN_PREVIOUS:
        depth += frames_back(instruction, frame->shape.hop, setup->rate);
        break;
    case FM_BIN_RECALL:
        break;
    default:
        return (FmBinMemory){0};
    }
    const double megabytes = depth * width * sizeof(float) / (1 << 20);
    if (megabytes > MOST_MEGABYTES)
        fm_raise(arena->error, FM_NOWHERE,
                 "previous would keep %.0f MB of frames, and the most is %d; look less far back, "
                 "or lower the overlap",
                 megabytes, MOST_MEGABYTES);
    return (FmBinMemory){.rows = floats(arena, (size_t)depth * (size_t)width), .depth = (int)depth};
}

static FmBinJob open_program(const void *described, const FmFrame *frame, const FmSetup *setup,
                             FmArena *arena)
{
    const FmBinProgram *program = described;
    FmBinMachine *machine = FM_NEW(arena, FmBinMachine, 1);
    *machine = (FmBinMachine){.program = program,
                              .frame = frame,
                              .interpreter = FM_WIDEST_TABLE(fm_bin_interpreter, setup->lanes),
                              .memories = FM_NEW(arena, FmBinMemory, program->count),
                              .rate = (float)setup->rate,
                              .cleared = true};
    for (int i = 0; i < program->count; i++)
        machine->memories[i] = open_memory(&program->instructions[i], frame, setup, arena);
    return (FmBinJob){machine, program->rows, program->count, program->results};
}

static void clear(void *state)
{
    ((FmBinMachine *)state)->cleared = true;
}

static void run(void *state, const FmBins *bins, int from, int to)
{
    FmBinMachine *machine = state;
    if (from == 0) {
        machine->age = machine->cleared ? 0 : machine->age + 1;
        machine->cleared = false;
    }
    for (int i = from; i < to; i++)
        machine->interpreter->run(machine, bins, i);
}

const FmBinWork fm_bin_program_work = {
    .scaled = true, .open = open_program, .memory = memory, .clear = clear, .run = run};
