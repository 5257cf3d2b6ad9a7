/* Karplus and Strong's string. The loop is a delay read through a Lagrange interpolator, and a
 * one-pole low-pass whose delay and loss at the fundamental are taken out of the rest: so the pitch
 * and the decay are the ones asked for. */
#include <math.h>

#include "base/map.h"
#include "dsp/maths.h"
#include "units/unit.h"

enum { FREQUENCY, DECAY, DAMPING, TONE, POSITION, BLEND };
enum { TAPS = 6, LOWEST = 16 /* Hz */ };

typedef struct {
    float frequency, decay, damping; /* what the rest was computed from */
    int delay;                       /* of the first tap */
    float taps[TAPS], pole;
} Tuning;

typedef struct {
    Tuning tuning;
    uint64_t seed, frame;
    int period, offset; /* of the pluck, in frames */
    float softness, softened[2], damped;
    unsigned mask;
    float line[];
} String;

static unsigned line_length(double rate)
{
    unsigned length = 64;
    while (length < rate / LOWEST + TAPS)
        length *= 2;
    return length;
}

static size_t size(const FmSetup *setup)
{
    return sizeof(String) + line_length(setup->rate) * sizeof(float);
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    String *string = op->state;
    string->seed = start.seed;
    string->mask = line_length(op->context->rate) - 1;
}

static Tuning tune(float frequency, float decay, float damping, double rate)
{
    const double turn = 2 * FM_PI * frequency / rate, half = pow(sin(turn / 2), 2);
    /* Losses are in nepers a pass. The low-pass has 1 / gain^2 = 1 + k sin^2(w / 2); it is set by
     * its loss at 3 kHz, but may take only part of what the fundamental loses. */
    const double loss = FM_MIN(log(1000) / (decay * frequency), 10);
    const double treble = 100 * damping * damping / frequency;
    const double k = FM_MIN(expm1(2 * treble) / pow(sin(FM_PI * 3000 / rate), 2),
                            FM_MIN(expm1(1.4 * loss), 0.1) / half);
    const double pole = (sqrt(1 + k) - 1) / (sqrt(1 + k) + 1);
    const double gain = exp(-loss) * sqrt(1 + k * half);
    const double delay = rate / frequency - atan2(pole * sin(turn), 1 - pole * cos(turn)) / turn;

    Tuning tuning = {frequency, decay, damping, (int)delay - TAPS / 2 + 1, .pole = (float)pole};
    for (int tap = 0; tap < TAPS; tap++) {
        double weight = gain;
        for (int other = 0; other < TAPS; other++)
            weight *= other == tap ? 1 : (delay - tuning.delay - other) / (tap - other);
        tuning.taps[tap] = (float)weight;
    }
    return tuning;
}

/* From 0 to 1. */
static float chance(uint64_t seed, uint64_t index)
{
    return (float)(fm_hash(seed, index) >> 40) * 0x1p-24f;
}

/* One period of a ramp, roughened. */
static float burst(const String *string, int frame)
{
    if (frame < 0 || frame >= string->period)
        return 0;
    return 0.5f - (float)frame / (float)string->period +
           0.4f * (chance(~string->seed, (uint64_t)frame) - 0.5f);
}

/* The burst less its reflection, which leaves no offset, and none of the harmonics that have a node
 * where the string is plucked. */
static float pluck(String *string)
{
    const int frame = (int)FM_MIN(string->frame, INT32_MAX);
    float x = burst(string, frame) - burst(string, frame - string->offset);
    for (int k = 0; k < 2; k++)
        x = string->softened[k] += string->softness * (x - string->softened[k]);
    return x;
}

static void begin(String *string, const FmOp *op, int frame)
{
    const float rate = op->context->rate, frequency = string->tuning.frequency;
    const float position = fm_clamp(fm_value(op, POSITION, frame), 0.01f, 0.99f);
    const float cutoff = 2 * frequency + 200 * powf(100, fm_clamp(fm_value(op, TONE, frame), 0, 1));
    string->period = (int)(rate / frequency);
    string->offset = FM_MAX(1, (int)(position * (float)string->period + 0.5f));
    string->softness = -expm1f(-2 * (float)FM_PI * cutoff / rate);
}

static void process(FmOp *op, int from, int to)
{
    String *string = op->state;
    Tuning *tuning = &string->tuning;
    const float rate = op->context->rate;
    for (int i = from; i < to; i++, string->frame++) {
        if (i == from || op->moving) {
            const float frequency = fm_clamp(fabsf(fm_value(op, FREQUENCY, i)), LOWEST, rate / 4);
            const float decay = fm_clamp(fm_value(op, DECAY, i), 0.001f, 1000);
            const float damping = fm_clamp(fm_value(op, DAMPING, i), 0, 1);
            if (frequency != tuning->frequency || decay != tuning->decay ||
                damping != tuning->damping)
                *tuning = tune(frequency, decay, damping, rate);
        }
        if (string->frame == 0)
            begin(string, op, i);

        const unsigned now = (unsigned)string->frame, first = now - (unsigned)tuning->delay;
        float echo = 0;
        for (unsigned tap = 0; tap < TAPS; tap++)
            echo += tuning->taps[tap] * string->line[(first - tap) & string->mask];
        const float blend = fm_value(op, BLEND, i);
        if (blend < 1 && chance(string->seed, string->frame) >= blend)
            echo = -echo;
        string->damped = echo + tuning->pole * (string->damped - echo);
        /* A delay that leaps about can feed the loop. */
        op->out[0][i] = fm_clamp(string->damped + pluck(string), -4, 4);
        string->line[now & string->mask] = op->out[0][i];
    }
}

static const FmParam params[] = {
    {.name = "frequency", .initial = 220, .min = 20, .max = 5000, .logarithmic = true},
    {.name = "decay", .kind = FM_PARAM_SECONDS, .initial = 2, .min = 0.1, .max = 10},
    {.name = "damping", .initial = 0.4, .min = 0, .max = 1},
    {.name = "tone", .initial = 0.7, .min = 0, .max = 1},
    {.name = "position", .initial = 0.2, .min = 0, .max = 0.5},
    {.name = "blend", .initial = 1, .min = 0, .max = 1},
};

FM_PLAIN_UNIT(plucked) = {
    .name = "plucked",
    .doc = "The string of Pluck, which describes its parameters.",
    FM_PARAMS(params),
    .outputs = 1,
    .random = true,
    .size = size,
    .start = start,
    .process = process,
};
