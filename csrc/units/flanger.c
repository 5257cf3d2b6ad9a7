/* The delay sweeps in equal ratios, so that the comb moves evenly in pitch. */
#include "dsp/delay_line.h"
#include "dsp/sweep.h"
#include "units/unit.h"

enum { FREQUENCY, DEPTH, FEEDBACK, WET, DRY, TIME };
enum { OCTAVES = 2 }; /* each way, at full depth */

static const float LONGEST = 0.05f; /* of `time`, in seconds */

typedef struct {
    FmDelayLine line;
    FmEased time, depth;
    uint32_t phase;
} Flanger;

static double ring(const FmSetup *setup)
{
    (void)setup;
    return LONGEST * (1 << OCTAVES);
}

static void open_flanger(void *state, const FmSetup *setup, FmArena *arena)
{
    ((Flanger *)state)->line = fm_delay_line(arena, ring(setup) * setup->rate + 1);
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    Flanger *flanger = op->state;
    float frequency = fm_moves(op, FREQUENCY) ? 0 : op->in[FREQUENCY][0];
    uint32_t step = fm_sweep_step(frequency, 1.0 / op->context->rate);
    *flanger = (Flanger){.line = flanger->line, .phase = step * (uint32_t)start.skip};
    fm_line_clear(&flanger->line);
}

static void process(FmOp *op, int from, int to)
{
    Flanger f = *(Flanger *)op->state;
    const double rate = op->context->rate, frame_time = 1 / rate;

    for (int i = from; i < to; i++) {
        double time = fm_ease(&f.time, fm_clamp(fm_value(op, TIME, i), 0, LONGEST), frame_time);
        double depth = fm_ease(&f.depth, fm_clamp(fm_value(op, DEPTH, i), 0, 1), frame_time);
        float x = op->audio[0][i], ratio = fm_exp2(OCTAVES * (float)depth * fm_sin_phase(f.phase));
        f.phase += fm_sweep_step(fm_value(op, FREQUENCY, i), frame_time);
        fm_line_push(&f.line, x);
        float copy = fm_line_read(&f.line, time * rate * ratio);
        fm_line_amend(&f.line, x + fm_clamp(fm_value(op, FEEDBACK, i), -0.98f, 0.98f) * copy);
        op->out[0][i] = copy * fm_value(op, WET, i) + x * fm_value(op, DRY, i);
    }
    *(Flanger *)op->state = f;
}

static const FmParam params[] = {
    {.name = "frequency",
     .doc = "Sweeps a second.",
     .unit = "Hz",
     .initial = 0.25,
     .min = 0.01,
     .max = 20,
     .logarithmic = true},
    {.name = "depth",
     .doc = "How far the comb moves: at 1, two octaves each way.",
     .initial = 0.7,
     .min = 0,
     .max = 1},
    {.name = "feedback",
     .doc = "Sharpens the comb, up to 0.98; below 0 it sounds hollow.",
     .initial = 0.4,
     .min = -0.95,
     .max = 0.95},
    {.name = "wet", .doc = "Level of the delayed copy.", .initial = 0.5, .min = 0, .max = 1},
    {.name = "dry", .doc = "Level of the input.", .initial = 0.5, .min = 0, .max = 1},
    {.name = "time",
     .doc = "The delay in the middle of the sweep, up to 0.05 s.",
     .unit = "s",
     .kind = FM_PARAM_SECONDS,
     .initial = 0.002,
     .min = 0.0002,
     .max = 0.02,
     .logarithmic = true},
};

FM_PLAIN_UNIT(flanger) = {
    .name = "Flanger",
    .doc = "A comb filter that sweeps up and down.",
    .example = "Noise(0.3) >> Flanger(0.2, 0.8, 0.6)",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = sizeof(Flanger),
    .ring = ring,
    .open = open_flanger,
    .start = start,
    .process = process,
};
