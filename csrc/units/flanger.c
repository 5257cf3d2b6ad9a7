/* The delay sweeps in equal ratios, so that the comb moves evenly in pitch. */
#include "dsp/delay_run.h"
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
    ((Flanger *)state)->line = fm_line_for_runs(arena, ring(setup) * setup->rate + 1);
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

FM_ALONG_TIME static void process(FmOp *op, int from, int to)
{
    Flanger *f = op->state;
    const float rate = op->context->rate, *input = op->audio[0];
    const double frame_time = 1.0 / rate;
    float backs[FM_SLICE], depths[FM_SLICE], sines[FM_SLICE], copies[FM_SLICE], fed[FM_SLICE];
    fm_ease_run(&f->time, op->in[TIME], fm_moves(op, TIME), LONGEST, from, to, frame_time, backs);
    fm_ease_run(&f->depth, op->in[DEPTH], fm_moves(op, DEPTH), 1, from, to, frame_time, depths);
    fm_sweep_run(&f->phase, op->in[FREQUENCY], fm_moves(op, FREQUENCY), 1, 0, from, to, frame_time,
                 sines);
    for (int i = from; i < to; i++)
        backs[i] *= rate * fm_exp2(OCTAVES * depths[i] * sines[i]);

    const float *feedback = fm_values(op, FEEDBACK, depths);
    for (int first = from, count; first < to; first += count) {
        count = fm_run_within(backs + first, to - first);
        fm_line_push_run(&f->line, input + first, count);
        fm_line_read_run(&f->line, backs + first, count, copies + first);
        for (int i = first; i < first + count; i++)
            fed[i] = input[i] + fm_clamp(feedback[i], -0.98f, 0.98f) * copies[i];
        fm_line_amend_run(&f->line, fed + first, count);
    }
    const float *wet = fm_values(op, WET, depths), *dry = fm_values(op, DRY, sines);
    float *restrict out = op->out[0];
    for (int i = from; i < to; i++)
        out[i] = copies[i] * wet[i] + input[i] * dry[i];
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
