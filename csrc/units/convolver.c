#include <math.h>

#include "dsp/convolution.h"
#include "units/unit.h"

enum { RESPONSE, WET, DRY, NORMALIZE };

typedef struct {
    FmConvolution *convolution;
} Convolver;

static int width(const FmSetup *setup)
{
    const FmSamples *response = setup->samples[RESPONSE];
    return FM_MAX(setup->inputs, response ? response->width : 1);
}

static double ring(const FmSetup *setup)
{
    const FmSamples *response = setup->samples[RESPONSE];
    return fm_rings_briefly(setup) + (response ? (double)response->frames / setup->rate : 0);
}

/* What brings the mean energy of its channels to 1. */
static double normal_gain(const FmSamples *response)
{
    double energy = 0;
    for (int c = 0; c < response->width; c++)
        for (int64_t i = 0; i < response->frames; i++)
            energy += (double)response->channels[c][i] * response->channels[c][i];
    return energy > 1e-30 ? sqrt(response->width / energy) : 1;
}

static void open_convolver(void *state, const FmSetup *setup, FmArena *arena)
{
    const FmSamples *response = setup->samples[RESPONSE];
    if (!response)
        fm_raise(arena->error, FM_NOWHERE,
                 "it needs an impulse response, as in Convolver(\"hall.wav\")");
    /* Resampling keeps the height of the taps, but changes how many there are to add up. */
    double gain = response->original_rate ? response->original_rate / setup->rate : 1;
    if (setup->numbers[NORMALIZE] != 0)
        gain = normal_gain(response);
    ((Convolver *)state)->convolution = fm_convolution_new(arena, response, gain, setup->inputs);
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane, (void)start;
    fm_convolution_clear(((Convolver *)op->state)->convolution);
}

static void process(FmOp *op, int from, int to)
{
    fm_convolve(((Convolver *)op->state)->convolution, op->audio, op->out, from, to);
    for (int c = 0; c < op->outputs; c++) {
        const float *input = op->audio[c % op->inputs];
        for (int i = from; i < to; i++)
            op->out[c][i] = op->out[c][i] * fm_value(op, WET, i) + input[i] * fm_value(op, DRY, i);
    }
}

static const FmParam params[] = {
    {.name = "response",
     .doc = "The impulse response: a path, a Sound or a Buffer, of any length and width.",
     .kind = FM_PARAM_SAMPLES},
    {.name = "wet", .doc = "Level of the convolved sound.", .initial = 1, .min = 0, .max = 1},
    {.name = "dry", .doc = "Level of the input.", .min = 0, .max = 1},
    {.name = "normalize",
     .doc = "Scales the response so that white noise keeps its level.",
     .kind = FM_PARAM_FLAG},
};

FM_PLAIN_UNIT(convolver) = {
    .name = "Convolver",
    .doc = "Plays a sound through a recorded room, cabinet or filter, without latency.",
    .example = "Saw(220, 0.1) >> Convolver { Buffer { 1, 0, 0, -1 }, dry = 0.5 }",
    FM_PARAMS(params),
    .inputs = FM_ALL_CHANNELS,
    .state_size = sizeof(Convolver),
    .width = width,
    .ring = ring,
    .open = open_convolver,
    .start = start,
    .process = process,
};
