/* Three copies a side, each at its own distance and swept at its own pace, so that no pattern is
 * heard to repeat. The sides sweep in opposition. */
#include "dsp/delay_line.h"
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
        chorus->lines[side] = fm_delay_line(arena, ring(setup) * setup->rate);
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

static void process(FmOp *op, int from, int to)
{
    Chorus c = *(Chorus *)op->state;
    const double rate = op->context->rate, frame_time = 1 / rate;

    for (int i = from; i < to; i++) {
        double time = fm_ease(&c.time, fm_clamp(fm_value(op, TIME, i), 0, LONGEST), frame_time);
        double depth = fm_ease(&c.depth, fm_clamp(fm_value(op, DEPTH, i), 0, 1), frame_time);
        float copies[2] = {0, 0};
        fm_line_push(&c.lines[0], op->audio[0][i]);
        fm_line_push(&c.lines[1], op->audio[1][i]);
        for (int k = 0; k < COPIES; k++) {
            double swing = SWING * depth * fm_sin_phase(c.phases[k]);
            c.phases[k] += fm_sweep_step(fm_value(op, FREQUENCY, i) * paces[k], frame_time);
            copies[0] += fm_line_read(&c.lines[0], time * rate * (distances[0][k] + swing));
            copies[1] += fm_line_read(&c.lines[1], time * rate * (distances[1][k] - swing));
        }
        float wet = fm_value(op, WET, i) / sqrtf(COPIES), dry = fm_value(op, DRY, i);
        for (int side = 0; side < 2; side++)
            op->out[side][i] = copies[side] * wet + op->audio[side][i] * dry;
    }
    *(Chorus *)op->state = c;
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
