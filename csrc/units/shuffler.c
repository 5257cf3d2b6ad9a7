/* A head that is on the live input, or somewhere in its past. It moves only on the steps of a grid,
 * with a short crossfade from where it was. */
#include "dsp/delay_line.h"
#include "dsp/dice.h"
#include "dsp/maths.h"
#include "units/unit.h"

enum { TIME, CHANCE, SIZE, REVERSE, REPITCH, MIN_SPEED, MAX_SPEED, SNAP, WET, DRY };

static const float MEMORY = 12, CROSSFADE = 0.003f, SHORTEST_STEP = 0.005f; /* seconds */

typedef struct {
    double back, drift; /* frames behind the input, and how that grows each frame */
} Head;

typedef struct {
    FmDelayLine *lines;
    FmDice dice;
    Head head, old_head;
    float fading;   /* the old head's share, which falls to 0 */
    double wait;    /* frames until the next step */
    int steps_left; /* of the present replay */
} Shuffler;

static double ring(const FmSetup *setup)
{
    (void)setup;
    return MEMORY;
}

static void open_shuffler(void *state, const FmSetup *setup, FmArena *arena)
{
    Shuffler *s = state;
    s->lines = FM_NEW(arena, FmDelayLine, setup->inputs);
    for (int c = 0; c < setup->inputs; c++)
        s->lines[c] = fm_delay_line(arena, MEMORY * setup->rate);
}

static double step_frames(const FmOp *op, int frame)
{
    float time = fm_max(fm_value(op, TIME, frame), SHORTEST_STEP);
    return fm_frames_of(time, op->context->rate, 60.0 * op->context->rate);
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    Shuffler *s = op->state;
    *s = (Shuffler){.lines = s->lines, .dice.seed = start.seed};
    if (!fm_moves(op, TIME))
        s->wait = fmod(step_frames(op, 0) - fmod((double)start.skip, step_frames(op, 0)),
                       step_frames(op, 0));
    for (int c = 0; c < op->inputs; c++)
        fm_line_clear(&s->lines[c]);
}

static float draw_speed(Shuffler *s, const FmOp *op, int frame)
{
    float slowest = fm_log2(fm_clamp(fm_value(op, MIN_SPEED, frame), 1.0f / 16, 8));
    float fastest = fm_log2(fm_clamp(fm_value(op, MAX_SPEED, frame), 1.0f / 16, 8));
    float snap = fm_clamp(fm_value(op, SNAP, frame), 0, 48) / 12;
    float octaves = slowest + (fastest - slowest) * fm_throw(&s->dice);
    if (snap > 1e-3f)
        octaves = fm_clamp(snap * fm_round(octaves / snap), fm_min(slowest, fastest),
                           fm_max(slowest, fastest));
    return fm_throw(&s->dice) < fm_value(op, REPITCH, frame) ? fm_exp2(octaves) : 1;
}

/* What has not been heard for long enough yet is not replayed: it would leave a hole. */
static Head draw_head(Shuffler *s, const FmOp *op, int frame, double step)
{
    const double rate = op->context->rate, heard = FM_MIN(s->lines->filled, MEMORY * rate);
    double size = fm_frames_of(fm_value(op, SIZE, frame), rate, MEMORY * rate);
    double speed = draw_speed(s, op, frame), steps = FM_MAX(floor(size / step + 0.5), 1);
    bool reversed = fm_throw(&s->dice) < fm_value(op, REVERSE, frame);
    Head head = reversed ? (Head){0, 1 + speed}
                         : (Head){size + FM_MAX(speed - 1, 0) * steps * step, 1 - speed};
    double reach = reversed ? speed * steps * step : head.back;
    if (fm_throw(&s->dice) >= fm_value(op, CHANCE, frame) || reach > heard ||
        head.back + head.drift * (steps * step + CROSSFADE * rate) > MEMORY * rate)
        return (Head){0};
    s->steps_left = (int)steps;
    return head;
}

static void take_step(Shuffler *s, const FmOp *op, int frame)
{
    double step = step_frames(op, frame);
    s->wait += step;
    if (s->steps_left && --s->steps_left)
        return;
    s->old_head = s->head;
    s->head = draw_head(s, op, frame, step);
    s->fading = 1;
}

static void process(FmOp *op, int from, int to)
{
    Shuffler *s = op->state;
    const float rate = op->context->rate;
    const double furthest = (double)MEMORY * rate;

    for (int i = from; i < to; i++, s->wait--) {
        if (s->wait < 0.5)
            take_step(s, op, i);
        float share = s->fading * s->fading * (3 - 2 * s->fading);
        for (int c = 0; c < op->inputs; c++) {
            fm_line_push(&s->lines[c], op->audio[c][i]);
            float y = fm_line_read(&s->lines[c], s->head.back);
            if (share > 0)
                y += share * (fm_line_read(&s->lines[c], s->old_head.back) - y);
            op->out[c][i] = y * fm_value(op, WET, i) + op->audio[c][i] * fm_value(op, DRY, i);
        }
        s->fading = fm_max(s->fading - 1 / (CROSSFADE * rate), 0);
        s->head.back = FM_MIN(FM_MAX(s->head.back + s->head.drift, 0), furthest);
        s->old_head.back = FM_MIN(FM_MAX(s->old_head.back + s->old_head.drift, 0), furthest);
    }
}

static const FmParam params[] = {
    {.name = "time",
     .doc = "Between the steps at which a replay may begin or end.",
     .unit = "s",
     .kind = FM_PARAM_SECONDS,
     .initial = 0.25,
     .min = 0.02,
     .max = 2,
     .logarithmic = true,
     .abrupt = true},
    {.name = "chance", .doc = "That a step begins a replay.", .initial = 0.3, .min = 0, .max = 1},
    {.name = "size",
     .doc = "How much is replayed. It takes the nearest whole number of steps.",
     .unit = "s",
     .kind = FM_PARAM_SECONDS,
     .initial = 0.5,
     .min = 0.02,
     .max = 4,
     .logarithmic = true,
     .abrupt = true},
    {.name = "reverse",
     .doc = "The chance that a replay runs backwards.",
     .initial = 0.4,
     .min = 0,
     .max = 1},
    {.name = "repitch",
     .doc = "The chance that its speed is drawn at random.",
     .initial = 0.4,
     .min = 0,
     .max = 1},
    {.name = "min_speed",
     .doc = "The slowest that is drawn.",
     .initial = 0.5,
     .min = 0.25,
     .max = 1,
     .logarithmic = true},
    {.name = "max_speed",
     .doc = "The fastest that is drawn.",
     .initial = 2,
     .min = 1,
     .max = 4,
     .logarithmic = true},
    {.name = "snap",
     .doc = "Speeds transpose by multiples of this; at 0, by anything.",
     .unit = "semitones",
     .initial = 12,
     .min = 0,
     .max = 12},
    {.name = "wet",
     .doc = "Level of the replays, and of the input between them.",
     .initial = 1,
     .min = 0,
     .max = 1},
    {.name = "dry", .doc = "Level of the input throughout.", .min = 0, .max = 1},
};

FM_PLAIN_UNIT(shuffler) = {
    .name = "Shuffler",
    .doc = "Now and then replays what it has just heard, perhaps backwards or at another speed.",
    .example = "Saw(220 + Phasor(1) * 220, 0.3) >> Shuffler(beats(1/4), 0.5, beats(1/2))",
    FM_PARAMS(params),
    .inputs = FM_ALL_CHANNELS,
    .outputs = FM_ALL_CHANNELS,
    .random = true,
    .state_size = sizeof(Shuffler),
    .ring = ring,
    .open = open_shuffler,
    .start = start,
    .process = process,
};
