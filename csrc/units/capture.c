/* Fills samples in memory from its input, and is silent. Nothing may play them until it has done.
 */
#include <math.h>

#include "units/unit.h"

enum { SAMPLES };

typedef struct {
    FmSamples *samples;
    int64_t at, frames; /* a take that is cut short loses frames while it is being filled */
} Capture;

static void open_capture(void *state, const FmSetup *setup, FmArena *arena)
{
    (void)arena;
    FmSamples *samples = setup->samples[SAMPLES];
    *(Capture *)state = (Capture){.samples = samples, .frames = samples->frames};
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    ((Capture *)op->state)->at = start.skip;
}

static void process(FmOp *op, int from, int to)
{
    Capture *capture = op->state;
    const FmSamples *samples = capture->samples;
    for (int i = from; i < to; i++, capture->at++) {
        for (int c = 0; capture->at < capture->frames && c < FM_MIN(samples->width, op->inputs);
             c++)
            samples->channels[c][capture->at] =
                fabsf(op->audio[c][i]) < FM_LOUDEST ? op->audio[c][i] : 0;
        op->out[0][i] = 0;
    }
}

static const FmParam params[] = {{.name = "samples", .kind = FM_PARAM_SAMPLES}};

FM_PLAIN_UNIT(capture) = {
    .name = "capture",
    FM_PARAMS(params),
    .inputs = FM_ALL_CHANNELS,
    .outputs = 1,
    .state_size = sizeof(Capture),
    .open = open_capture,
    .start = start,
    .process = process,
};
