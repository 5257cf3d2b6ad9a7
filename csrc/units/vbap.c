/* `data`, if there is any, is the holder of two channels of samples: the speakers' azimuths and
 * elevations. lua/fermata/signal/vbap.lua makes and checks it. */
#include "base/lanes.h"
#include "dsp/speakers.h"
#include "units/unit.h"

enum { SPEAKERS, AZIMUTH, ELEVATION, SPREAD };

typedef struct {
    FmSpeakers *speakers;
    float gains[FM_MOST_CHANNELS];
} Vbap;

static int width(const FmSetup *setup)
{
    return (int)setup->numbers[SPEAKERS];
}

static void open_vbap(void *state, const FmSetup *setup, FmArena *arena)
{
    const FmSamples *layout = setup->data ? *(FmSamples *const *)setup->data : NULL;
    const int count = width(setup);
    FmBearing bearings[FM_MOST_CHANNELS];
    for (int k = 0; k < count; k++)
        bearings[k] = layout && layout->frames == count
                          ? (FmBearing){layout->channels[0][k], layout->channels[1][k]}
                          : (FmBearing){360.0 * k / count, 0};
    ((Vbap *)state)->speakers = fm_speakers_new(arena, bearings, count);
}

static void process(FmOp *op, int from, int to)
{
    Vbap *vbap = op->state;
    const bool changed = fm_changed(op);

    for (int i = from; i < to; i++) {
        if (op->moving || (changed && i == from)) {
            FmBearing source = {fm_clamp(fm_value(op, AZIMUTH, i), -1e9f, 1e9f),
                                fm_clamp(fm_value(op, ELEVATION, i), -1e9f, 1e9f)};
            fm_speakers_pan(vbap->speakers, source, fm_clamp(fm_value(op, SPREAD, i), 0, 1),
                            vbap->gains);
        }
        float x = 0;
        for (int c = 0; c < op->inputs; c++)
            x += op->audio[c][i];
        x /= (float)op->inputs;
        for (int c = 0; c < op->outputs; c++)
            op->out[c][i] = x * vbap->gains[c];
    }
}

static const FmParam params[] = {
    {.name = "speakers",
     .doc = "How many stand in an even ring, clockwise from the front; or a list with an azimuth, "
            "or { azimuth, elevation }, for each channel.",
     .kind = FM_PARAM_FIXED,
     .initial = 8,
     .min = 1,
     .max = FM_MOST_CHANNELS},
    {.name = "azimuth",
     .doc = "0 is the front, and 90 the right. It wraps round.",
     .unit = "degrees",
     .min = -180,
     .max = 180},
    {.name = "elevation",
     .doc = "0 is the horizon, and 90 overhead.",
     .unit = "degrees",
     .min = 0,
     .max = 90},
    {.name = "spread",
     .doc = "From a point, at 0, to all speakers alike, at 1.",
     .min = 0,
     .max = 1},
};

FM_PLAIN_UNIT(vbap) = {
    .name = "VBAP",
    .doc = "Places a sound among a ring or a dome of speakers, at constant power. A wide input is "
           "mixed to mono.",
    .example = "Noise(0.2) >> VBAP(8, Phasor(0.25) * 360)",
    FM_PARAMS(params),
    .inputs = FM_ALL_CHANNELS,
    .state_size = sizeof(Vbap),
    .width = width,
    .open = open_vbap,
    .process = process,
};
