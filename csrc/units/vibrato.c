/* A delay of swing (1 - cos), which starts at nothing. Its slope bends the pitch, so the swing is
 * set from the depth and the frequency together. */
#include "dsp/delay_run.h"
#include "dsp/sweep.h"
#include "units/unit.h"

enum { FREQUENCY, DEPTH };

static const float WIDEST_SWING = 0.05f; /* seconds */

typedef struct {
    FmDelayLine line;
    FmEased swing;
    uint32_t phase;
} Vibrato;

static double ring(const FmSetup *setup)
{
    (void)setup;
    return 2 * WIDEST_SWING;
}

static void open_vibrato(void *state, const FmSetup *setup, FmArena *arena)
{
    ((Vibrato *)state)->line = fm_line_for_runs(arena, ring(setup) * setup->rate + 1);
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    Vibrato *vibrato = op->state;
    float frequency = fm_moves(op, FREQUENCY) ? 0 : op->in[FREQUENCY][0];
    uint32_t step = fm_sweep_step(frequency, 1.0 / op->context->rate);
    *vibrato = (Vibrato){.line = vibrato->line, .phase = step * (uint32_t)start.skip};
    fm_line_clear(&vibrato->line);
}

/* The speed goes from 1 - s to 1 + s, which are twice `semitones` apart. */
static float swing_of(float frequency, float semitones)
{
    float s = fm_tanh(fm_clamp(semitones, 0, 12) / (12 * FM_LOG2_E));
    return fm_min(s / (2 * (float)FM_PI * fm_max(fabsf(frequency), 1e-6f)), WIDEST_SWING);
}

FM_ALONG_TIME static void process(FmOp *op, int from, int to)
{
    Vibrato *v = op->state;
    const float rate = op->context->rate;
    const double frame_time = 1.0 / rate;
    float swings[FM_SLICE] = {0}, backs[FM_SLICE], halves[FM_SLICE];
    for (int i = op->moving ? from : 0; i < (op->moving ? to : 1); i++)
        swings[i] = swing_of(fm_value(op, FREQUENCY, i), fm_value(op, DEPTH, i));
    fm_ease_run(&v->swing, swings, op->moving, WIDEST_SWING, from, to, frame_time, backs);
    fm_sweep_run(&v->phase, op->in[FREQUENCY], fm_moves(op, FREQUENCY), 1, 1, from, to, frame_time,
                 halves);
    for (int i = from; i < to; i++)
        backs[i] *= 2 * rate * halves[i] * halves[i];
    fm_line_push_run(&v->line, op->audio[0] + from, to - from);
    fm_line_read_run(&v->line, backs + from, to - from, op->out[0] + from);
}

static const FmParam params[] = {
    {.name = "frequency",
     .doc = "Wavers a second.",
     .unit = "Hz",
     .initial = 5.5,
     .min = 0.2,
     .max = 12,
     .logarithmic = true},
    {.name = "depth",
     .doc = "How far the pitch goes each way; at most 5 semitones for each Hz of frequency.",
     .unit = "semitones",
     .initial = 0.3,
     .min = 0,
     .max = 2},
};

FM_PLAIN_UNIT(vibrato) = {
    .name = "Vibrato",
    .doc = "Makes the pitch of any sound waver.",
    .example = "Saw(330, 0.3) >> Vibrato(6, 0.5)",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = sizeof(Vibrato),
    .ring = ring,
    .open = open_vibrato,
    .start = start,
    .process = process,
};
