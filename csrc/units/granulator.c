/* A cloud of grains, taken from a buffer or from the recent past of the input. These are two units,
 * as only one of them has an input; lua/fermata/signal/granulator.lua chooses. */
#include "dsp/delay_line.h"
#include "dsp/dice.h"
#include "dsp/maths.h"
#include "units/unit.h"

enum { SIZE, DENSITY, POSITION, SPEED, SCATTER, DETUNE, SPREAD, JITTER, SOFTNESS, LEVEL };
enum { DRY = LEVEL + 1, BUFFER = LEVEL + 1 };
enum { MOST_GRAINS = 128, MOST_OVERLAP = 96 };

static const float MEMORY = 8; /* seconds */

typedef struct {
    double at, step; /* frames into the buffer, or behind the input */
    int age, frames;
    float slope; /* of its fades, a frame */
    float gains[2];
} Grain;

typedef struct {
    const FmSamples *buffer; /* NULL on a live input */
    FmDelayLine lines[2];
    FmDice dice;
    double due; /* the share of a gap that is left before the next grain */
    int count;
    Grain grains[MOST_GRAINS];
} Granulator;

static double ring(const FmSetup *setup)
{
    (void)setup;
    return MEMORY;
}

static void open_live(void *state, const FmSetup *setup, FmArena *arena)
{
    for (int side = 0; side < 2; side++)
        ((Granulator *)state)->lines[side] = fm_delay_line(arena, MEMORY * setup->rate + 1);
}

static void open_buffer(void *state, const FmSetup *setup, FmArena *arena)
{
    const FmSamples *buffer = setup->samples[BUFFER];
    if (!buffer || !buffer->frames)
        fm_raise(arena->error, FM_NOWHERE, "the buffer is empty");
    ((Granulator *)state)->buffer = buffer;
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    Granulator *g = op->state;
    g->dice = (FmDice){.seed = start.seed};
    g->due = g->count = 0;
    fm_line_clear(&g->lines[0]);
    fm_line_clear(&g->lines[1]);
}

/* From -1 to 1, times a parameter. */
static float stray(Granulator *g, const FmOp *op, int param, int frame, float most)
{
    return (2 * fm_throw(&g->dice) - 1) * fm_clamp(fm_value(op, param, frame), 0, most);
}

/* Folds a place back between two bounds, so that grains do not pile up on either. */
static double reflected(double at, double low, double high)
{
    if (high <= low)
        return low;
    double folded = fmod(fabs(at - low), 2 * (high - low));
    return low + FM_MIN(folded, 2 * (high - low) - folded);
}

/* The whole grain stays inside what there is to read. */
static void place(Granulator *g, Grain *grain, const FmOp *op, int frame)
{
    const double rate = op->context->rate;
    const double extent = g->buffer ? (double)g->buffer->frames - 1 : MEMORY * rate;
    double speed =
        fm_clamp(fm_value(op, SPEED, frame), -8, 8) * fm_exp2(stray(g, op, DETUNE, frame, 24) / 12);
    grain->step = g->buffer ? speed : 1 - speed;
    if (fabs(grain->step) * grain->frames > extent)
        grain->frames = FM_MAX((int)(extent / fabs(grain->step)), 1);
    double travel = grain->step * grain->frames;
    double low = FM_MAX(-travel, 0), high = extent - FM_MAX(travel, 0);
    double at = g->buffer ? fm_clamp(fm_value(op, POSITION, frame), 0, 1) * (extent + 1)
                          : fm_frames_of(fm_value(op, POSITION, frame), rate, extent);
    at = FM_MIN(FM_MAX(at, low), high) + stray(g, op, SCATTER, frame, 1000) * rate;
    grain->at = reflected(floor(at + 0.5), low, high);
}

static void add_grain(Granulator *g, const FmOp *op, int frame, float size, float density)
{
    Grain *grain = &g->grains[g->count++];
    *grain = (Grain){.frames = (int)(size * op->context->rate + 0.5f)};
    place(g, grain, op, frame);
    float softness = fm_clamp(fm_value(op, SOFTNESS, frame), 0.001f, 1);
    grain->slope = 2 / (softness * (float)grain->frames);
    /* Unrelated grains add in power; a fade keeps 3/8 of it. */
    float gain = 1 / sqrtf(fm_max(size * density * (1 - 0.625f * softness), 1));
    float pan = 0.5f * stray(g, op, SPREAD, frame, 1);
    grain->gains[0] = gain * fm_sin_quarter(0.5f - pan);
    grain->gains[1] = gain * fm_sin_quarter(0.5f + pan);
}

FM_INLINE float read_buffer(const FmSamples *buffer, int side, double at)
{
    const float *samples = buffer->channels[side < buffer->width ? side : 0];
    const int64_t last = buffer->frames - 1, whole = FM_MIN((int64_t)at, last);
    return fm_spline(samples[FM_MAX(whole - 1, 0)], samples[whole],
                     samples[FM_MIN(whole + 1, last)], samples[FM_MIN(whole + 2, last)],
                     (float)(at - (double)whole));
}

FM_INLINE void sound_grains(Granulator *g, float *sums)
{
    for (Grain *grain = g->grains; grain < g->grains + g->count;) {
        float from_edge = (float)FM_MIN(grain->age, grain->frames - grain->age);
        float root = fm_sin_quarter(fm_min(from_edge * grain->slope, 1));
        double at = FM_MAX(grain->at + grain->step * grain->age, 0);
        for (int side = 0; side < 2; side++)
            sums[side] +=
                root * root * grain->gains[side] *
                (g->buffer ? read_buffer(g->buffer, side, at) : fm_line_read(&g->lines[side], at));
        if (++grain->age == grain->frames)
            *grain = g->grains[--g->count];
        else
            grain++;
    }
}

static void process(FmOp *op, int from, int to)
{
    Granulator *g = op->state;
    const double frame_time = 1.0 / op->context->rate;

    for (int i = from; i < to; i++) {
        float size = fm_clamp(fm_value(op, SIZE, i), 0.001f, 4), sums[2] = {0, 0};
        float density = fm_clamp(fm_value(op, DENSITY, i), 0, fm_min(MOST_OVERLAP / size, 4000));
        if (density > 0 && g->due < 0.5 * density * frame_time) {
            g->due += 1 + stray(g, op, JITTER, i, 1);
            if (g->count < MOST_GRAINS)
                add_grain(g, op, i, size, density);
        }
        g->due -= density * frame_time;
        for (int side = 0; side < op->inputs; side++)
            fm_line_push(&g->lines[side], op->audio[side][i]);
        sound_grains(g, sums);
        for (int side = 0; side < 2; side++)
            op->out[side][i] = sums[side] * fm_value(op, LEVEL, i) +
                               (g->buffer ? 0 : op->audio[side][i] * fm_value(op, DRY, i));
    }
}

/* clang-format off */
#define GRAIN_PARAMS \
    [SIZE] = {.name = "size", .doc = "Length of a grain, up to 4 s.", .unit = "s", \
              .kind = FM_PARAM_SECONDS, .initial = 0.1, .min = 0.005, .max = 1, \
              .logarithmic = true}, \
    [DENSITY] = {.name = "density", .doc = "Grains a second. At most 96 overlap.", .unit = "Hz", \
                 .initial = 40, .min = 1, .max = 500, .logarithmic = true}, \
    [SPEED] = {.name = "speed", .doc = "Of each grain: 2 is an octave up, and -1 is backwards.", \
               .initial = 1, .min = -2, .max = 2}, \
    [SCATTER] = {.name = "scatter", .doc = "How far each grain's place may stray, each way.", \
                 .unit = "s", .kind = FM_PARAM_SECONDS, .initial = 0.05, .max = 1}, \
    [DETUNE] = {.name = "detune", .doc = "How far each grain's pitch may stray, each way.", \
                .unit = "semitones", .max = 12}, \
    [SPREAD] = {.name = "spread", .doc = "How widely grains are panned.", .initial = 0.6, \
                .max = 1}, \
    [JITTER] = {.name = "jitter", .doc = "How uneven the gaps between grains are.", \
                .initial = 0.5, .max = 1}, \
    [SOFTNESS] = {.name = "softness", .doc = "The share of a grain that its two fades take.", \
                  .initial = 1, .min = 0.02, .max = 1}
/* clang-format on */

static const FmParam live_params[] = {
    GRAIN_PARAMS,
    [POSITION] =
        {.name = "time",
         .doc =
             "How far back grains are taken, up to 8 s. On a buffer this is position, from 0 to 1.",
         .unit = "s",
         .kind = FM_PARAM_SECONDS,
         .initial = 0.1,
         .max = 4},
    [LEVEL] = {.name = "wet",
               .doc = "Level of the grains. On a buffer this is amp.",
               .initial = 1,
               .max = 1},
    [DRY] = {.name = "dry", .doc = "Level of the input.", .max = 1},
};

static const FmParam buffer_params[] = {
    GRAIN_PARAMS,
    [POSITION] = {.name = "position",
                  .doc = "Where grains are taken, from 0 (the start) to 1 (the end).",
                  .initial = 0.5,
                  .max = 1,
                  .abrupt = true},
    [LEVEL] = {.name = "amp", .doc = "Level of the grains.", .initial = 1, .max = 1},
    [BUFFER] = {.name = "buffer", .doc = "A Buffer, a Sound or a path.", .kind = FM_PARAM_SAMPLES},
};

FM_PLAIN_UNIT(granulator) = {
    .name = "Granulator",
    .doc = "A stereo cloud of short grains of its input. Given a Buffer, a Sound or a path first, "
           "or as `buffer`, it takes no input, and plays grains of that for ever.",
    .example = "Saw(220, 0.3) >> Granulator { size = 0.08, density = 60, speed = 2, detune = 0.2 }",
    FM_PARAMS(live_params),
    .inputs = 2,
    .outputs = 2,
    .random = true,
    .state_size = sizeof(Granulator),
    .ring = ring,
    .open = open_live,
    .start = start,
    .process = process,
};

FM_PLAIN_UNIT(buffer_granulator) = {
    .name = "buffer_granulator",
    .doc = "A stereo cloud of short grains of a buffer.",
    .example = "Granulator(Buffer { 0, 0.3, 0, -0.3, 0 }, 0.01, 200)",
    FM_PARAMS(buffer_params),
    .outputs = 2,
    .random = true,
    .state_size = sizeof(Granulator),
    .open = open_buffer,
    .start = start,
    .process = process,
};
