/* Schroeder and Moorer's design in the tuning of Freeverb: for each side, eight damped combs in
 * parallel and four all-passes in series. Unlike Freeverb's, the combs all decay at one pace, so
 * the end of the tail is not left to the ringing of the longest; and damping is alike at any rate.
 *
 * A comb's damping is a recursion in time, so four combs share a vector, and tiles of four frames
 * are transposed on their way from the lines and back. */
#include <math.h>

#include "dsp/maths.h"
#include "units/unit.h"

enum { ROOM, DAMPING, WET, DRY };
enum { COMBS = 8, ALLPASSES = 4, LINES = COMBS + ALLPASSES, STEREO_SPREAD = 23 };
enum { QUADS = COMBS / 4, MEAN_COMB = 1378 };

/* Frames at 44.1 kHz. */
static const int lengths[LINES] = {1116, 1188, 1277, 1356, 1422, 1491,
                                   1557, 1617, 556,  441,  341,  225};

typedef float Quad __attribute__((vector_size(16), aligned(4)));

/* Each is followed by room for a slice, so that a run of frames need not stop where it wraps. */
typedef struct {
    int offset, length, at;
} Line;

typedef struct {
    Quad feedback[QUADS]; /* with the damping's own gain */
    float pole;
} Tuning;

typedef struct {
    Line lines[2][LINES];
    Quad damped[2][QUADS];
    Tuning tuning;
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
        frames += (size_t)length_of(k / LINES, k % LINES, setup->rate) + FM_SLICE;
    return sizeof(Reverb) + frames * sizeof(float);
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane, (void)start;
    Reverb *reverb = op->state;
    for (int k = 0, offset = 0; k < 2 * LINES; k++) {
        int length = length_of(k / LINES, k % LINES, op->context->rate);
        reverb->lines[k / LINES][k % LINES] = (Line){offset, length, 0};
        offset += length + FM_SLICE;
    }
}

static Tuning tuning_at(const FmOp *op, int frame)
{
    Tuning tuning;
    float mean = 0.7f + 0.28f * fm_clamp(fm_value(op, ROOM, frame), 0, 1);
    float loss = fm_log2(mean) / (FM_LOG2_E * MEAN_COMB);
    for (int k = 0; k < COMBS; k++) { /* mean ^ (length / MEAN_COMB), by its series */
        float excess = loss * (float)(lengths[k] - MEAN_COMB);
        tuning.feedback[k / 4][k % 4] = mean * (1 + excess * (1 + 0.5f * excess));
    }
    /* The pole that loses as much in the middle of the spectrum as this one does at 48 kHz. */
    float pole = 0.4f * fm_clamp(fm_value(op, DAMPING, frame), 0, 1);
    float ratio = op->context->rate / 48000,
          curve = ratio * ratio * pole / ((1 - pole) * (1 - pole));
    tuning.pole = 2 * curve / (2 * curve + 1 + sqrtf(4 * curve + 1));
    for (int k = 0; k < QUADS; k++)
        tuning.feedback[k] *= 1 - tuning.pole;
    return tuning;
}

FM_INLINE void transpose(Quad *tile)
{
    Quad low[2], high[2];
    for (ptrdiff_t k = 0; k < 2; k++) {
        low[k] = __builtin_shufflevector(tile[2 * k], tile[2 * k + 1], 0, 4, 1, 5);
        high[k] = __builtin_shufflevector(tile[2 * k], tile[2 * k + 1], 2, 6, 3, 7);
    }
    tile[0] = __builtin_shufflevector(low[0], low[1], 0, 1, 4, 5);
    tile[1] = __builtin_shufflevector(low[0], low[1], 2, 3, 6, 7);
    tile[2] = __builtin_shufflevector(high[0], high[1], 0, 1, 4, 5);
    tile[3] = __builtin_shufflevector(high[0], high[1], 2, 3, 6, 7);
}

/* Four frames of four combs. Returns their sum at each frame. */
FM_INLINE Quad run_tile(float *const *taps, int i, Quad *damped, Quad feedback, float pole,
                        Quad input)
{
    Quad tile[4];
    for (int k = 0; k < 4; k++)
        tile[k] = *(Quad *)(taps[k] + i);
    const Quad sum = (tile[0] + tile[1]) + (tile[2] + tile[3]);
    transpose(tile);
    for (int k = 0; k < 4; k++) {
        *damped = tile[k] = tile[k] * feedback + *damped * pole;
    }
    transpose(tile);
    for (int k = 0; k < 4; k++)
        *(Quad *)(taps[k] + i) = tile[k] + input;
    return sum;
}

/* One frame of them, rounded in the same way. */
FM_INLINE float run_frame(float *const *taps, int i, Quad *damped, Quad feedback, float pole,
                          float input)
{
    const Quad echoes = {taps[0][i], taps[1][i], taps[2][i], taps[3][i]};
    *damped = echoes * feedback + *damped * pole;
    const Quad fed = *damped + input;
    for (int k = 0; k < 4; k++)
        taps[k][i] = fed[k];
    return (echoes[0] + echoes[1]) + (echoes[2] + echoes[3]);
}

FM_INLINE void run_combs(const FmOp *op, float *const *taps, Quad *state, int from, int count,
                         float *wet)
{
    const float *left = op->audio[0] + from, *right = op->audio[1] + from;
    const bool moves = fm_moves(op, ROOM) || fm_moves(op, DAMPING);
    Tuning t = ((const Reverb *)op->state)->tuning;
    Quad damped[QUADS] = {state[0], state[1]};
    int i = 0;
    for (; !moves && i + 4 <= count; i += 4) {
        Quad input = 0.015f * (*(const Quad *)(left + i) + *(const Quad *)(right + i));
        *(Quad *)(wet + i) = run_tile(taps, i, &damped[0], t.feedback[0], t.pole, input) +
                             run_tile(taps + 4, i, &damped[1], t.feedback[1], t.pole, input);
    }
    for (; i < count; i++) {
        float input = 0.015f * (left[i] + right[i]);
        if (moves)
            t = tuning_at(op, from + i);
        wet[i] = run_frame(taps, i, &damped[0], t.feedback[0], t.pole, input) +
                 run_frame(taps + 4, i, &damped[1], t.feedback[1], t.pole, input);
    }
    state[0] = damped[0];
    state[1] = damped[1];
}

FM_INLINE void run_allpass(float *restrict line, float *restrict wet, int count)
{
    for (int i = 0; i < count; i++) {
        float echo = line[i];
        line[i] = wet[i] + 0.5f * echo;
        wet[i] = echo - wet[i];
    }
}

FM_INLINE void mix(const FmOp *op, int side, int from, int count, const float *wet)
{
    const float *input = op->audio[side] + from;
    float *restrict out = op->out[side] + from;
    if (fm_moves(op, WET) || fm_moves(op, DRY)) {
        for (int i = 0; i < count; i++)
            out[i] = wet[i] * fm_value(op, WET, from + i) + input[i] * fm_value(op, DRY, from + i);
        return;
    }
    const float wet_level = op->in[WET][0], dry_level = op->in[DRY][0];
    for (int i = 0; i < count; i++)
        out[i] = wet[i] * wet_level + input[i] * dry_level;
}

/* No line is shorter than `count`. */
FM_ALONG_TIME static void run_side(FmOp *op, int side, int from, int count)
{
    Reverb *reverb = op->state;
    float *taps[LINES], wet[FM_SLICE];
    for (int k = 0; k < LINES; k++) {
        const Line *line = &reverb->lines[side][k];
        float *first = reverb->memory + line->offset;
        taps[k] = first + line->at;
        if (line->at + count > line->length)
            memcpy(first + line->length, first,
                   sizeof(float) * (size_t)(line->at + count - line->length));
    }
    run_combs(op, taps, reverb->damped[side], from, count, wet);
    for (int k = COMBS; k < LINES; k++)
        run_allpass(taps[k], wet, count);
    mix(op, side, from, count, wet);
    for (int k = 0; k < LINES; k++) {
        Line *line = &reverb->lines[side][k];
        float *first = reverb->memory + line->offset;
        line->at += count;
        if (line->at >= line->length) {
            line->at -= line->length;
            memcpy(first, first + line->length, sizeof(float) * (size_t)line->at);
        }
    }
}

static void process(FmOp *op, int from, int to)
{
    Reverb *reverb = op->state;
    const int shortest = reverb->lines[0][LINES - 1].length;
    if (fm_changed(op))
        reverb->tuning = tuning_at(op, from);
    for (; from < to; from += shortest)
        for (int side = 0; side < 2; side++)
            run_side(op, side, from, FM_MIN(to - from, shortest));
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
