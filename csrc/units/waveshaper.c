#include "dsp/oversample.h"
#include "units/unit.h"

enum { CURVE, DRIVE, WET, DRY, NAIVE };

typedef struct {
    FmOversampler up, down;
    const float *points; /* NULL for the cubic */
    int64_t segments;
    float at_rest;
} Waveshaper;

FM_INLINE float curve_at(const Waveshaper *w, float x)
{
    x = fm_clamp(x, -1, 1);
    if (!w->points)
        return x * (1.5f - 0.5f * x * x);
    double place = (x + 1.0) * 0.5 * (double)w->segments;
    int64_t at = FM_MIN((int64_t)place, w->segments - 1);
    double rise = (double)w->points[at + 1] - w->points[at];
    return (float)(w->points[at] + rise * (place - (double)at));
}

static void open_shaper(void *state, const FmSetup *setup, FmArena *arena)
{
    Waveshaper *w = state;
    const FmSamples *curve = setup->samples[CURVE];
    if (curve && curve->frames < 2)
        fm_raise(arena->error, FM_NOWHERE, "the curve needs at least 2 points, got %d",
                 (int)curve->frames);
    if (curve)
        *w = (Waveshaper){.points = curve->channels[0], .segments = curve->frames - 1};
    w->at_rest = curve_at(w, 0);
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane, (void)start;
    Waveshaper *w = op->state;
    w->up = w->down = (FmOversampler){0};
}

FM_INLINE void shape(const FmOp *op, const float *samples, int from, int to, float *restrict out)
{
    const Waveshaper w = *(const Waveshaper *)op->state;
    float room[3][FM_SLICE];
    const float *drive = fm_values(op, DRIVE, room[0]), *wet = fm_values(op, WET, room[1]),
                *dry = fm_values(op, DRY, room[2]);
    for (int i = from; i < to; i++) {
        const float x = samples[i];
        out[i] = (curve_at(&w, x * drive[i]) - w.at_rest) * wet[i] + x * dry[i];
    }
}

FM_ALONG_TIME static void process(FmOp *op, int from, int to)
{
    Waveshaper *w = op->state;
    if (fm_setting(op, NAIVE)) {
        shape(op, op->audio[0], from, to, op->out[0]);
        return;
    }
    lanes fine[FM_OVERSAMPLING][FM_SLICE], shaped[FM_OVERSAMPLING][FM_SLICE];
    fm_upsample(&w->up, op->audio[0], from, to, fine);
    for (int k = 0; k < FM_OVERSAMPLING; k++)
        shape(op, fine[k], from, to, shaped[k]);
    fm_downsample(&w->down, shaped, from, to, op->out[0]);
}

static const FmParam params[] = {
    {.name = "curve",
     .doc = "A function, or a list or Buffer of outputs for inputs spread evenly from -1 to 1. "
            "Its value at 0 is subtracted. Without one, a soft clip.",
     .kind = FM_PARAM_SAMPLES},
    {.name = "drive",
     .doc = "Gain into the curve, whose ends hold beyond -1 and 1.",
     .initial = 1,
     .min = 0.1,
     .max = 10,
     .logarithmic = true},
    {.name = "wet", .doc = "Level of the shaped sound.", .initial = 1, .min = 0, .max = 1},
    {.name = "dry", .doc = "Level of the input, in phase with it.", .min = 0, .max = 1},
    {.name = "naive",
     .doc = "Shapes sample by sample, without oversampling: exact, but it aliases.",
     .kind = FM_PARAM_FLAG},
};

FM_PLAIN_UNIT(waveshaper) = {
    .name = "Waveshaper",
    .doc = "Bends a wave through any curve.",
    .example = "Sine(110, 0.8) >> Waveshaper(function(x) return 2 * x ^ 3 - 1.5 * x end)",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = sizeof(Waveshaper),
    .ring = fm_rings_briefly,
    .open = open_shaper,
    .start = start,
    .process = process,
};
