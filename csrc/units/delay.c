/* An echo. A time that glides bends the pitch, as tape does; one that jumps is reached by a
 * crossfade between two taps. */
#include "dsp/delay_run.h"
#include "dsp/maths.h"
#include "units/unit.h"

enum { TIME, FEEDBACK, WET, DRY, DAMPING, MAX_TIME };

static const float CROSSFADE = 0.03f;  /* seconds */
static const double FASTEST_GLIDE = 2; /* frames a frame */

typedef struct {
    FmDelayLine line;
    double longest, tap, old_tap; /* frames */
    float fading;                 /* the old tap's share, which falls to 0 */
    float damping, pole, damped;
    bool begun;
} Delay;

/* Unless it is told, it leaves room for a time in beats at a quarter of the usual tempo. */
static double longest_time(const FmSetup *setup)
{
    double time = setup->numbers[TIME], asked = setup->numbers[MAX_TIME];
    return asked > 0 ? asked : time > 1 ? FM_MIN(4 * time, 120) : 4;
}

static void open_delay(void *state, const FmSetup *setup, FmArena *arena)
{
    double longest = ceil(longest_time(setup) * setup->rate);
    *(Delay *)state = (Delay){.line = fm_line_for_runs(arena, longest), .longest = longest};
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane, (void)start;
    Delay *delay = op->state;
    *delay = (Delay){.line = delay->line, .longest = delay->longest};
    fm_line_clear(&delay->line);
}

FM_INLINE void move_tap(Delay *delay, double target, double fastest)
{
    if (!delay->begun || fabs(target - delay->tap) <= fastest) {
        delay->tap = target;
        delay->begun = true;
    } else if (delay->fading <= 0) {
        delay->old_tap = delay->tap;
        delay->tap = target;
        delay->fading = 1;
    }
}

/* The corner falls in equal ratios, to 500 Hz at a damping of 1. */
static float pole_of(float damping, float rate)
{
    float corner = 500 * fm_exp2(6 * (1 - damping));
    return FM_MIN(10 * damping, 1) * fm_exp2(-2 * (float)FM_PI * FM_LOG2_E * corner / rate);
}

/* Frames none of which is fed back to another, with the tap and the damping at rest. */
FM_ALONG_TIME static void echo_run(FmOp *op, int from, int count)
{
    Delay *d = op->state;
    float echoes[FM_SLICE], fed[FM_SLICE], damped = d->damped;
    const float *input = op->audio[0] + from, pole = d->pole;
    const float feedback = fm_clamp(*op->in[FEEDBACK], -1, 1), wet = *op->in[WET],
                dry = *op->in[DRY];
    float *restrict out = op->out[0] + from;
    fm_line_push_run(&d->line, input, count);
    fm_line_read_steady(&d->line, d->tap, count, echoes);
    for (int i = 0; pole != 0 && i < count; i++)
        echoes[i] = damped = echoes[i] + pole * (damped - echoes[i]);
    for (int i = 0; i < count; i++) {
        fed[i] = input[i] + feedback * echoes[i];
        out[i] = echoes[i] * wet + input[i] * dry;
    }
    d->damped = echoes[count - 1];
    fm_line_amend_run(&d->line, fed, count);
}

static bool rests(const FmOp *op, const Delay *d)
{
    return !op->moving && d->begun && d->fading <= 0 && d->tap >= FM_SLICE + 2 &&
           d->damping == fm_clamp(*op->in[DAMPING], 0, 1) &&
           d->tap == fm_frames_of(*op->in[TIME], op->context->rate, d->longest);
}

static void process(FmOp *op, int from, int to)
{
    if (to - from > 1 && rests(op, op->state)) {
        echo_run(op, from, to - from);
        return;
    }
    Delay d = *(Delay *)op->state;
    const float rate = op->context->rate;
    const bool moves = fm_moves(op, TIME);
    double target = 0;

    for (int i = from; i < to; i++) {
        if (moves || i == from)
            target = fm_frames_of(fm_value(op, TIME, i), rate, d.longest);
        move_tap(&d, target, moves ? FASTEST_GLIDE : 0);

        float x = op->audio[0][i];
        fm_line_push(&d.line, x);
        float echo = fm_line_read(&d.line, d.tap);
        if (d.fading > 0) {
            float share = d.fading * d.fading * (3 - 2 * d.fading);
            echo += share * (fm_line_read(&d.line, d.old_tap) - echo);
            d.fading -= 1 / (CROSSFADE * rate);
        }
        float damping = fm_clamp(fm_value(op, DAMPING, i), 0, 1);
        if (damping != d.damping) {
            d.damping = damping;
            d.pole = pole_of(damping, rate);
        }
        d.damped = echo + d.pole * (d.damped - echo);
        fm_line_amend(&d.line, x + fm_clamp(fm_value(op, FEEDBACK, i), -1, 1) * d.damped);
        op->out[0][i] = d.damped * fm_value(op, WET, i) + x * fm_value(op, DRY, i);
    }
    *(Delay *)op->state = d;
}

static const FmParam params[] = {
    {.name = "time",
     .doc = "Between echoes. A signal bends the pitch as it glides; a jump is crossfaded.",
     .unit = "s",
     .kind = FM_PARAM_SECONDS,
     .initial = 0.375,
     .min = 0.001,
     .max = 2,
     .logarithmic = true,
     .abrupt = true},
    {.name = "feedback",
     .doc = "Gain from each echo to the next, from -1 to 1.",
     .initial = 0.4,
     .min = 0,
     .max = 0.95},
    {.name = "wet", .doc = "Level of the first echo.", .initial = 0.5, .min = 0, .max = 1},
    {.name = "dry", .doc = "Level of the input.", .initial = 1, .min = 0, .max = 1},
    {.name = "damping", .doc = "How much duller each echo is than the last.", .min = 0, .max = 1},
    {.name = "max_time",
     .doc = "The longest that time can be. At 0 it is four times the first time, from 4 to 120 s.",
     .unit = "s",
     .kind = FM_PARAM_FIXED,
     .min = 0,
     .max = 600},
};

FM_PLAIN_UNIT(delay) = {
    .name = "Delay",
    .doc = "Echoes. A whole number of frames is delayed exactly.",
    .example = "Saw(330, 0.3):cut(0, 0.1):fade(0.005, 0.09) >> Delay(beats(1/2), 0.5)",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = sizeof(Delay),
    .ring = longest_time,
    .open = open_delay,
    .start = start,
    .process = process,
};
