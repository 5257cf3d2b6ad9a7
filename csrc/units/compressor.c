/* Feed-forward, on the loudest channel. The cut that each frame asks for, in dB, is held and let go
 * at the pace of the release, and then approached at that of the attack: so a steady tone is cut by
 * just what the curve says of its peaks. */
#include <math.h>

#include "dsp/maths.h"
#include "units/unit.h"

enum { THRESHOLD, RATIO, ATTACK, RELEASE, GAIN, KNEE };

static const float DB_AN_OCTAVE = 6.02059991f;

typedef struct {
    double held, cut; /* dB */
    float threshold, slope, knee, attack_step, release_step;
} Compressor;

static float step_of(float time, float rate)
{
    return -fm_exp2m1(-FM_LOG2_E / (fm_clamp(time, 1e-7f, 1000) * rate));
}

static void tune(Compressor *c, const FmOp *op, int frame)
{
    c->threshold = DB_AN_OCTAVE * fm_log2(fm_clamp(fm_value(op, THRESHOLD, frame), 1e-6f, 1e9f));
    c->slope = 1 - 1 / fm_max(fm_value(op, RATIO, frame), 1);
    c->knee = fm_clamp(fm_value(op, KNEE, frame), 0, 60);
    c->attack_step = step_of(fm_value(op, ATTACK, frame), op->context->rate);
    c->release_step = step_of(fm_value(op, RELEASE, frame), op->context->rate);
}

FM_INLINE float cut_for(const Compressor *c, float peak)
{
    float over = DB_AN_OCTAVE * fm_log2(peak) - c->threshold, into_knee = over + c->knee / 2;
    float bent = into_knee * into_knee / (2 * c->knee);
    return into_knee <= 0 ? 0 : c->slope * (into_knee < c->knee ? bent : over);
}

FM_INLINE float follow(Compressor *c, double wanted)
{
    c->held = FM_MAX(wanted, c->held * (1.0 - c->release_step) + wanted * c->release_step);
    c->cut = c->cut * (1.0 - c->attack_step) + c->held * c->attack_step;
    return (float)c->cut;
}

FM_ALONG_TIME static void process(FmOp *op, int from, int to)
{
    Compressor c = *(Compressor *)op->state;
    const bool moves = op->moving & ~(UINT64_C(1) << GAIN);
    float levels[FM_SLICE] = {0}, room[FM_SLICE]; /* peaks, then cuts, then gains */
    for (int channel = 0; channel < op->inputs; channel++)
        for (int i = from; i < to; i++)
            levels[i] = fm_max(fabsf(op->audio[channel][i]), levels[i]);

    if (fm_changed(op))
        tune(&c, op, from);
    for (int i = from; moves && i < to; i++) {
        tune(&c, op, i);
        levels[i] = follow(&c, cut_for(&c, levels[i]));
    }
    for (int i = from; !moves && i < to; i++)
        levels[i] = cut_for(&c, levels[i]);
    for (int i = from; !moves && i < to; i++)
        levels[i] = follow(&c, levels[i]);

    const float *gain = fm_values(op, GAIN, room);
    for (int i = from; i < to; i++)
        levels[i] = fm_exp2(levels[i] * (-1 / DB_AN_OCTAVE)) * gain[i];
    for (int channel = 0; channel < op->inputs; channel++) {
        const float *input = op->audio[channel];
        float *restrict out = op->out[channel];
        for (int i = from; i < to; i++)
            out[i] = input[i] * levels[i];
    }
    *(Compressor *)op->state = c;
}

static const FmParam params[] = {
    {.name = "threshold",
     .doc = "The peak level above which it acts, such as db(-18).",
     .initial = 0.125,
     .min = 0.001,
     .max = 1,
     .logarithmic = true},
    {.name = "ratio",
     .doc = "Above the threshold, so many dB more in give one more out.",
     .initial = 3,
     .min = 1,
     .max = 20,
     .logarithmic = true},
    {.name = "attack",
     .doc = "Time constant of turning down.",
     .unit = "s",
     .kind = FM_PARAM_SECONDS,
     .initial = 0.01,
     .min = 0.0001,
     .max = 0.2,
     .logarithmic = true},
    {.name = "release",
     .doc = "Time constant of turning up again.",
     .unit = "s",
     .kind = FM_PARAM_SECONDS,
     .initial = 0.15,
     .min = 0.01,
     .max = 2,
     .logarithmic = true},
    {.name = "gain", .doc = "Make-up gain, applied afterwards.", .initial = 1, .min = 0, .max = 8},
    {.name = "knee",
     .doc = "Width of the bend around the threshold; 0 is a corner.",
     .unit = "dB",
     .initial = 6,
     .min = 0,
     .max = 24},
};

FM_PLAIN_UNIT(compressor) = {
    .name = "Compressor",
    .doc = "Turns loud passages down, by the same amount in every channel.",
    .example = "Saw(110) * Sine(1) >> Compressor(db(-20), 4)",
    FM_PARAMS(params),
    .inputs = FM_ALL_CHANNELS,
    .outputs = FM_ALL_CHANNELS,
    .state_size = sizeof(Compressor),
    .process = process,
};
