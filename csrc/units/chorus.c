/* Three copies a side, each at its own distance and swept at its own pace, so that no pattern is
 * heard to repeat. The sides sweep in opposition. */
#include "dsp/delay_run.h"
#include "dsp/sweep.h"
#include "units/unit.h"

enum { FREQUENCY, DEPTH, WET, DRY, TIME };
enum { COPIES = 3 };

static const float LONGEST = 0.1f; /* of `time`, in seconds */
static const float SWING = 0.2f;   /* of `time`, at full depth */
static const float distances[2][COPIES] = {{0.71f, 1, 1.37f}, {1.29f, 0.77f, 1.07f}};
static const float paces[COPIES] = {1, 0.79f, 1.23f};

typedef struct {
    FmDelayLine lines[2];
    FmEased time, depth;
    uint32_t phases[COPIES];
} Chorus;

static double ring(const FmSetup *setup)
{
    (void)setup;
    return 1.6 * LONGEST;
}

static void open_chorus(void *state, const FmSetup *setup, FmArena *arena)
{
    Chorus *chorus = state;
    for (int side = 0; side < 2; side++)
        chorus->lines[side] = fm_line_for_runs(arena, ring(setup) * setup->rate);
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    Chorus *chorus = op->state;
    float frequency = fm_moves(op, FREQUENCY) ? 0 : op->in[FREQUENCY][0];
    chorus->time = chorus->depth = (FmEased){0};
    fm_line_clear(&chorus->lines[0]);
    fm_line_clear(&chorus->lines[1]);
    for (int k = 0; k < COPIES; k++)
        chorus->phases[k] =
            UINT32_MAX / COPIES * (uint32_t)k +
            fm_sweep_step(frequency * paces[k], 1.0 / op->context->rate) * (uint32_t)start.skip;
}

FM_ALONG_TIME static void process(FmOp *op, int from, int to)
{
    Chorus *c = op->state;
    const float rate = op->context->rate;
    const double frame_time = 1.0 / rate;
    float times[FM_SLICE], depths[FM_SLICE], sines[FM_SLICE], backs[FM_SLICE], copy[FM_SLICE];
    float sums[2][FM_SLICE] = {0};
    fm_ease_run(&c->time, op->in[TIME], fm_moves(op, TIME), LONGEST, from, to, frame_time, times);
    fm_ease_run(&c->depth, op->in[DEPTH], fm_moves(op, DEPTH), 1, from, to, frame_time, depths);
    for (int side = 0; side < 2; side++)
        fm_line_push_run(&c->lines[side], op->audio[side] + from, to - from);
    for (int k = 0; k < COPIES; k++) {
        fm_sweep_run(&c->phases[k], op->in[FREQUENCY], fm_moves(op, FREQUENCY), paces[k], 0, from,
                     to, frame_time, sines);
        for (int side = 0; side < 2; side++) {
            const float swing = side ? -SWING : SWING, distance = distances[side][k];
            for (int i = from; i < to; i++)
                backs[i] = times[i] * rate * (distance + swing * depths[i] * sines[i]);
            fm_line_read_run(&c->lines[side], backs + from, to - from, copy + from);
            for (int i = from; i < to; i++)
                sums[side][i] += copy[i];
        }
    }
    const float *wet = fm_values(op, WET, times), *dry = fm_values(op, DRY, depths);
    for (int side = 0; side < 2; side++) {
        const float *input = op->audio[side];
        float *restrict out = op->out[side];
        for (int i = from; i < to; i++)
            out[i] = sums[side][i] * wet[i] * (1 / sqrtf(COPIES)) + input[i] * dry[i];
    }
}

static const FmParam params[] = {
    {.name = "frequency",
     .doc = "How fast the copies drift.",
     .unit = "Hz",
     .initial = 0.7,
     .min = 0.05,
     .max = 8,
     .logarithmic = true},
    {.name = "depth",
     .doc = "How far they drift: at 1, by a fifth of time each way.",
     .initial = 0.5,
     .min = 0,
     .max = 1},
    {.name = "wet", .doc = "Level of the copies together.", .initial = 0.55, .min = 0, .max = 1},
    {.name = "dry", .doc = "Level of the input.", .initial = 0.75, .min = 0, .max = 1},
    {.name = "time",
     .doc = "About how late the copies are, up to 0.1 s.",
     .unit = "s",
     .kind = FM_PARAM_SECONDS,
     .initial = 0.016,
     .min = 0.005,
     .max = 0.05},
};

FM_PLAIN_UNIT(chorus) = {
    .name = "Chorus",
    .doc = "Makes one player sound like several, in stereo.",
    .example = "Saw(220, 0.3) >> Chorus(0.7, 0.5)",
    FM_PARAMS(params),
    .inputs = 2,
    .outputs = 2,
    .state_size = sizeof(Chorus),
    .ring = ring,
    .open = open_chorus,
    .start = start,
    .process = process,
};
