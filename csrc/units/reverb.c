/* Schroeder and Moorer's design in the tuning of Freeverb: for each side, eight damped combs in
 * parallel and four all-passes in series. */
#include <math.h>

#include "units/unit.h"

enum { ROOM, DAMPING, WET, DRY };
enum { COMBS = 8, ALLPASSES = 4, LINES = COMBS + ALLPASSES, STEREO_SPREAD = 23 };

/* Frames at 44.1 kHz. */
static const int lengths[LINES] = {1116, 1188, 1277, 1356, 1422, 1491,
                                   1557, 1617, 556,  441,  341,  225};

typedef struct {
    int offset, length, at;
} Line;

typedef struct {
    Line lines[2][LINES];
    float damped[2][COMBS];
    float memory[];
} Reverb;

static int length_of(int side, int line, double rate)
{
    return (int)lround((lengths[line] + side * STEREO_SPREAD) * rate / 44100);
}

static size_t size(const FmSetup *setup)
{
    size_t frames = 0;
    for (int k = 0; k < 2 * LINES; k++)
        frames += (size_t)length_of(k / LINES, k % LINES, setup->rate);
    return sizeof(Reverb) + frames * sizeof(float);
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane, (void)start;
    Reverb *reverb = op->state;
    for (int k = 0, offset = 0; k < 2 * LINES; k++) {
        int length = length_of(k / LINES, k % LINES, op->context->rate);
        reverb->lines[k / LINES][k % LINES] = (Line){offset, length, 0};
        offset += length;
    }
}

static float within(float x, float low, float high)
{
    return x > low ? (x < high ? x : high) : low;
}

/* A run of frames over which no line wraps. */
static void run_side(FmOp *op, int side, int from, int count)
{
    Reverb *reverb = op->state;
    float *taps[LINES], damped[COMBS], wet[FM_SLICE];
    for (int k = 0; k < LINES; k++) {
        Line *line = &reverb->lines[side][k];
        taps[k] = reverb->memory + line->offset + line->at;
        line->at = line->at + count == line->length ? 0 : line->at + count;
    }
    for (int k = 0; k < COMBS; k++)
        damped[k] = reverb->damped[side][k];
    for (int i = 0; i < count; i++) {
        float input = 0.015f * (op->audio[0][from + i] + op->audio[1][from + i]), sum = 0;
        float feedback = 0.7f + 0.28f * within(fm_value(op, ROOM, from + i), 0, 1);
        float damping = 0.4f * within(fm_value(op, DAMPING, from + i), 0, 1);
#pragma GCC unroll 8
        for (int k = 0; k < COMBS; k++) {
            float echo = taps[k][i];
            damped[k] = echo * (1 - damping) + damped[k] * damping;
            taps[k][i] = input + damped[k] * feedback;
            sum += echo;
        }
        wet[i] = sum;
    }
    for (int k = 0; k < COMBS; k++)
        reverb->damped[side][k] = damped[k];
    for (int k = COMBS; k < LINES; k++) {
        for (int i = 0; i < count; i++) {
            float echo = taps[k][i];
            taps[k][i] = wet[i] + 0.5f * echo;
            wet[i] = echo - wet[i];
        }
    }
    for (int i = from; i < from + count; i++)
        op->out[side][i] =
            wet[i - from] * fm_value(op, WET, i) + op->audio[side][i] * fm_value(op, DRY, i);
}

static void process(FmOp *op, int from, int to)
{
    const Reverb *reverb = op->state;
    for (int side = 0; side < 2; side++) {
        for (int at = from, count; at < to; at += count) {
            count = to - at;
            for (int k = 0; k < LINES; k++)
                count = FM_MIN(count, reverb->lines[side][k].length - reverb->lines[side][k].at);
            run_side(op, side, at, count);
        }
    }
}

static double ring(const FmSetup *setup)
{
    (void)setup;
    return 0.1;
}

static const FmParam params[] = {
    {.name = "room",
     .doc = "Size: the decay to -60 dB takes from 0.6 s at 0 to 11 s at 1.",
     .initial = 0.7,
     .min = 0,
     .max = 1},
    {.name = "damping",
     .doc = "How much sooner high frequencies die.",
     .initial = 0.5,
     .min = 0,
     .max = 1},
    {.name = "wet", .doc = "Level of the reverberation.", .initial = 0.3, .min = 0, .max = 1},
    {.name = "dry", .doc = "Level of the input.", .initial = 0.7, .min = 0, .max = 1},
};

FM_PLAIN_UNIT(reverb) = {
    .name = "Reverb",
    .doc = "A stereo room.",
    .example = "Saw(220, 0.3):cut(0, 0.1) >> Reverb { room = 0.8 }",
    FM_PARAMS(params),
    .inputs = 2,
    .outputs = 2,
    .size = size,
    .ring = ring,
    .start = start,
    .process = process,
};
