/* Plays part of a recording at any speed, through a windowed sinc. Above speed 1 the sinc widens,
 * so that what would pass half the rate is dropped and not folded back. */
#include <math.h>
#include <pthread.h>

#include "dsp/maths.h"
#include "units/unit.h"

enum { SAMPLES, SPEED, FROM, TO, LOOP, CROSSFADE, OWN_LOOP };
enum {
    REACH = 12,  /* zero crossings on each side */
    STEPS = 512, /* of the table, between two of them */
    WIDEST = 8,  /* the speed above which it widens no more */
};

typedef struct {
    const FmSamples *samples;
    double position; /* frames */
    bool begun, ended;
    bool backwards, in_loop; /* how it set out, and whether it has reached the file's own loop */
} Playhead;

/* In frames; `last` is not part of it. */
typedef struct {
    int64_t first, last;
} Region;

static float sinc[(REACH + 1) * STEPS + 2];

static void fill_sinc(void)
{
    sinc[0] = 1;
    for (int k = 1; k < REACH * STEPS; k++) {
        const double x = FM_PI * k / STEPS, w = x / REACH;
        const double nuttall =
            0.355768 + 0.487396 * cos(w) + 0.144232 * cos(2 * w) + 0.012604 * cos(3 * w);
        sinc[k] = (float)(sin(x) / x * nuttall);
    }
}

static void open_playhead(void *state, const FmSetup *setup, FmArena *arena)
{
    (void)arena;
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_sinc);
    *(Playhead *)state = (Playhead){.samples = setup->samples[SAMPLES]};
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane, (void)start;
    Playhead *head = op->state;
    head->begun = head->ended = head->in_loop = false;
}

/* A time as a count of frames from 0 to `most`. */
static int64_t frames_of(const FmOp *op, float seconds, int64_t most)
{
    const double frames = (double)seconds * op->context->rate + 0.5;
    return frames > 0 ? (int64_t)FM_MIN(frames, (double)most) : 0;
}

static Region region_at(const FmOp *op, int64_t frames, int frame)
{
    const float to = fm_value(op, TO, frame);
    return (Region){frames_of(op, fm_value(op, FROM, frame), frames),
                    to > 0 ? frames_of(op, to, frames) : frames - frames_of(op, -to, frames)};
}

/* In four parts, which the compiler can run side by side. */
static float dot(const float *a, const float *b, int count)
{
    float parts[4] = {0};
    int k = 0;
    for (; k + 4 <= count; k += 4)
        for (int part = 0; part < 4; part++)
            parts[part] += a[k + part] * b[k + part];
    for (; k < count; k++)
        parts[0] += a[k] * b[k];
    return (parts[0] + parts[1]) + (parts[2] + parts[3]);
}

/* Adds the sound at `position` to the outputs. Beyond `region` it repeats, or else is silent. */
static void add_reading(FmOp *op, int frame, double position, float stretch, Region region,
                        bool repeats, float gain)
{
    const FmSamples *samples = ((const Playhead *)op->state)->samples;
    const bool exact = stretch == 1 && position == floor(position);
    const double reach = exact ? 0 : REACH * stretch;
    const int64_t first = (int64_t)ceil(position - reach), length = region.last - region.first;
    const int count = (int)((int64_t)floor(position + reach) - first) + 1;
    const float offset = (float)((double)first - position), scale = STEPS / stretch;
    float weights[2 * REACH * WIDEST + 2];
    for (int k = 0; k < count; k++) {
        const float place = fabsf(offset + (float)k) * scale;
        const int at = (int)place;
        weights[k] = sinc[at] + (sinc[at + 1] - sinc[at]) * (place - (float)at);
    }
    const bool inside = first >= region.first && first + count <= region.last;
    for (int c = 0; c < samples->width; c++) {
        const float *channel = samples->channels[c];
        float sum = inside ? dot(weights, channel + first, count) : 0;
        for (int k = 0; !inside && k < count; k++) {
            int64_t at = first + k - region.first;
            at = repeats ? (at % length + length) % length : at;
            sum += at >= 0 && at < length ? weights[k] * channel[region.first + at] : 0;
        }
        op->out[c][frame] += sum * gain / stretch;
    }
}

/* Towards its end a loop fades into what leads up to its start. A file's own loop lies between
 * frames once it is resampled, and a short one would be out of tune if it were rounded. */
static void play_loop(FmOp *op, int frame, float stretch, double first, double last)
{
    Playhead *head = op->state;
    const Region whole = {0, head->samples->frames}, region = {llround(first), llround(last)};
    const double length = last - first;
    const double fade = (double)frames_of(op, fm_value(op, CROSSFADE, frame), (int64_t)length);
    head->position -= floor((head->position - first) / length) * length;
    if (fade == 0) {
        add_reading(op, frame, head->position, stretch, region, true, 1);
        return;
    }
    const float left = (float)FM_MIN((last - head->position) / fade, 1);
    add_reading(op, frame, head->position, stretch, whole, false, left);
    if (left < 1)
        add_reading(op, frame, head->position - length, stretch, whole, false, 1 - left);
}

/* The file's own loop, if it is to be played; otherwise one of no length. */
static FmSampling own_loop(const FmOp *op, int frame)
{
    const FmSamples *samples = ((const Playhead *)op->state)->samples;
    FmSampling own = samples->sampling;
    own.loop_to = FM_MIN(own.loop_to, (double)samples->frames);
    const bool applies = own.loop_to - own.loop_from >= 1 && fm_setting(op, OWN_LOOP) &&
                         fm_value(op, FROM, frame) == 0 && fm_value(op, TO, frame) == 0;
    return applies ? own : (FmSampling){0};
}

/* It counts as inside once the sinc no longer reaches what led up to the loop. */
static bool has_reached(Playhead *head, FmSampling loop, float stretch)
{
    const double margin = FM_MIN(REACH * stretch, (loop.loop_to - loop.loop_from) / 2);
    head->in_loop |= head->backwards ? head->position < loop.loop_to - margin
                                     : head->position >= loop.loop_from + margin;
    return head->in_loop;
}

static void play(FmOp *op, int frame)
{
    Playhead *head = op->state;
    const Region region = region_at(op, head->samples->frames, frame);
    const double first = (double)region.first, last = (double)region.last;
    float speed = fm_clamp(fm_value(op, SPEED, frame), -1000, 1000);
    if (fabsf(fabsf(speed) - 1) < 2e-6f) /* what rounding left of the root's own pitch */
        speed = copysignf(1, speed);
    const float stretch = fm_clamp(fabsf(speed), 1, WIDEST);
    if (!head->begun) {
        head->backwards = speed < 0;
        head->position = head->backwards ? last - 1 : first;
    }
    head->begun = true;
    const FmSampling own = fm_setting(op, LOOP) ? own_loop(op, frame) : (FmSampling){0};
    const bool has_own = own.loop_to > 0;
    const bool loops = has_own ? has_reached(head, own, stretch) : fm_setting(op, LOOP);

    head->ended =
        last <= first || (!loops && (head->position <= first - 1 || head->position >= last));
    if (head->ended)
        return;
    if (loops)
        play_loop(op, frame, stretch, has_own ? own.loop_from : first,
                  has_own ? own.loop_to : last);
    else
        add_reading(op, frame, head->position, stretch, region, false, 1);
    head->position += speed;
}

static void process(FmOp *op, int from, int to)
{
    Playhead *head = op->state;
    const int channels = head->samples->width;
    for (int i = from; i < to; i++) {
        for (int c = 0; c < channels; c++)
            op->out[c][i] = 0;
        if (!head->ended)
            play(op, i);
        op->out[channels][i] = head->ended ? 0 : 1;
    }
}

static int width(const FmSetup *setup)
{
    return setup->samples[SAMPLES]->width;
}

static const FmParam params[] = {
    {.name = "samples", .kind = FM_PARAM_SAMPLES},
    {.name = "speed", .initial = 1, .min = 0.25, .max = 4},
    {.name = "from", .kind = FM_PARAM_SECONDS, .min = 0, .max = 0.005},
    {.name = "to", .kind = FM_PARAM_SECONDS, .min = 0.01, .max = 0.02},
    {.name = "loop", .kind = FM_PARAM_FLAG},
    {.name = "crossfade", .kind = FM_PARAM_SECONDS, .min = 0, .max = 0.1},
    {.name = "own_loop", .kind = FM_PARAM_FLAG},
};

FM_PLAIN_UNIT(playhead) = {
    .name = "playhead",
    .doc = "The player of Sampler, which describes its parameters.",
    FM_PARAMS(params),
    .ends = true,
    .ends_at_zero = true,
    .state_size = sizeof(Playhead),
    .width = width,
    .open = open_playhead,
    .start = start,
    .process = process,
};
