/* A moving average, as the difference of two running totals, so that the window can move freely.
 * Totals are kept for every recent frame, and for one in STRIDE further back. */
#include <math.h>

#include "units/unit.h"

enum { WINDOW, MODE };
enum { MEAN, RMS, SIGNED };
enum { KEPT = 8192, STRIDE = 256, EPOCH = KEPT * STRIDE };

static const char *const modes[] = {"mean", "rms", "signed", NULL};

/* The total starts again in each epoch, so that it keeps its small digits for ever. */
typedef struct {
    int now; /* frames into the epoch */
    double total, last_epoch;
    double recent[KEPT], distant[KEPT]; /* the total before each frame */
} Follower;

/* `frame` is negative in the last epoch. */
static double kept(const Follower *f, const double *ring, int stride, int frame)
{
    const double total = ring[(frame + EPOCH) / stride % KEPT];
    return frame < 0 ? total - f->last_epoch : total;
}

static double total_before(const Follower *f, int window)
{
    const int frame = f->now - window, past = (frame + EPOCH) % STRIDE;
    if (window < KEPT)
        return kept(f, f->recent, 1, frame);
    const double early = kept(f, f->distant, STRIDE, frame - past);
    return early + (kept(f, f->distant, STRIDE, frame - past + STRIDE) - early) * past / STRIDE;
}

static void add(Follower *f, double value)
{
    f->total += value;
    if (++f->now == EPOCH) {
        f->last_epoch = f->total;
        f->total = f->now = 0;
    }
    f->recent[f->now % KEPT] = f->total;
    if (f->now % STRIDE == 0)
        f->distant[f->now / STRIDE] = f->total;
}

static void process(FmOp *op, int from, int to)
{
    Follower *f = op->state;
    const int mode = fm_setting(op, MODE);
    for (int i = from; i < to; i++) {
        const double x = fabsf(op->audio[0][i]) < FM_LOUDEST ? op->audio[0][i] : 0;
        const float frames = fm_value(op, WINDOW, i) * op->context->rate + 0.5f;
        const int window = frames > 1 ? (int)FM_MIN(frames, EPOCH - 2 * STRIDE) : 1;
        add(f, mode == RMS ? x * x : mode == MEAN ? fabs(x) : x);
        const double mean = (f->total - total_before(f, window)) / window;
        op->out[0][i] = (float)(mode == RMS ? sqrt(FM_MAX(mean, 0)) : mean);
    }
}

static const FmParam params[] = {
    {.name = "window",
     .doc = "The time that it averages over; at most two million frames.",
     .unit = "s",
     .kind = FM_PARAM_SECONDS,
     .initial = 0.1,
     .min = 0.001,
     .max = 1,
     .logarithmic = true},
    {.name = "mode",
     .doc = "What it gives: the mean magnitude, the root mean square, or the mean with its sign.",
     .kind = FM_PARAM_CHOICE,
     .choices = modes},
};

FM_PLAIN_UNIT(follow) = {
    .name = "Follow",
    .doc = "The level of its input, as a moving average.",
    .example = "Noise(0.5) * (Sine(220) * AD(0.01, 0.5) >> Follow(0.05))",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = sizeof(Follower),
    .ring = fm_rings_briefly,
    .process = process,
};
