#include "dsp/limiter.h"

#include <math.h>

#include "units/unit.h"

enum { CEILING, RELEASE, LOOKAHEAD };

typedef struct {
    FmLimiter *core;
} Limiter;

static int latency(const FmSetup *setup)
{
    return (int)lround(setup->numbers[LOOKAHEAD] * setup->rate);
}

static void open_limiter(void *state, const FmSetup *setup, FmArena *arena)
{
    ((Limiter *)state)->core = fm_limiter_new(arena, setup->inputs, setup->rate, latency(setup));
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane, (void)start;
    fm_limiter_clear(((Limiter *)op->state)->core);
}

static void process(FmOp *op, int from, int to)
{
    const Limiter *limiter = op->state;
    float frame[FM_MOST_CHANNELS];
    for (int i = from; i < to; i++) {
        for (int c = 0; c < op->inputs; c++)
            frame[c] = op->audio[c][i];
        fm_limiter_next(limiter->core, frame, fm_value(op, CEILING, i), fm_value(op, RELEASE, i));
        for (int c = 0; c < op->inputs; c++)
            op->out[c][i] = frame[c];
    }
}

static const FmParam params[] = {
    {.name = "ceiling",
     .doc = "The level that no sample exceeds, such as db(-1).",
     .initial = 1,
     .min = 0.01,
     .max = 1,
     .logarithmic = true},
    {.name = "release",
     .doc = "Time constant of turning up again.",
     .unit = "s",
     .kind = FM_PARAM_SECONDS,
     .initial = 0.08,
     .min = 0.005,
     .max = 2,
     .logarithmic = true},
    {.name = "lookahead",
     .doc = "How long before a peak it starts to turn down. This is its latency.",
     .unit = "s",
     .kind = FM_PARAM_FIXED,
     .initial = 0.003,
     .min = 0,
     .max = 0.05},
};

FM_PLAIN_UNIT(limiter) = {
    .name = "Limiter",
    .doc = "Keeps every channel under a ceiling, and changes nothing while they are below it.",
    .example = "Saw(110, 2) * Sine(1) >> Limiter(db(-6))",
    FM_PARAMS(params),
    .inputs = FM_ALL_CHANNELS,
    .outputs = FM_ALL_CHANNELS,
    .state_size = sizeof(Limiter),
    .latency = latency,
    .open = open_limiter,
    .start = start,
    .process = process,
};
