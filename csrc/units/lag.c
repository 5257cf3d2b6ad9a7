/* A delay of whole frames, which aligns a path with one that has more latency. */
#include "units/unit.h"

enum { FRAMES };

typedef struct {
    int at;
    float memory[];
} Lag;

static size_t size(const FmSetup *setup)
{
    return sizeof(Lag) + (size_t)setup->numbers[FRAMES] * sizeof(float);
}

static void process(FmOp *op, int from, int to)
{
    Lag *lag = op->state;
    const int frames = fm_setting(op, FRAMES);
    for (int i = from; i < to; i++) {
        op->out[0][i] = lag->memory[lag->at];
        lag->memory[lag->at] = op->audio[0][i];
        lag->at = lag->at + 1 == frames ? 0 : lag->at + 1;
    }
}

/* Where the delay has grown, it runs to and fro in what it holds: a gate stays open, and sound has
 * no gap. Where it has shrunk, the oldest frames are lost. */
static void replace(FmOp *op, FmOp *was)
{
    Lag *lag = op->state;
    const Lag *old = was->state;
    const int frames = fm_setting(op, FRAMES), had = fm_setting(was, FRAMES);
    const int extra = frames - had, sweeps = 2 * (1 + FM_MAX(extra, 0) / (2 * had));
    for (int i = 0; i < frames; i++) {
        int age = FM_MIN(frames, had) - 1 - i;
        if (age < 0) {
            const int sweep = extra / sweeps + 1, along = (i - had) % (2 * sweep);
            age = FM_MIN(FM_MIN(along, 2 * sweep - along), FM_MIN(frames - 1 - i, had - 1));
        }
        lag->memory[i] = old->memory[(old->at + had - 1 - age) % had];
    }
}

static const FmParam params[] = {{.name = "frames", .kind = FM_PARAM_FIXED}};

FM_PLAIN_UNIT(lag) = {.name = "lag",
                      FM_PARAMS(params),
                      .inputs = 1,
                      .outputs = 1,
                      .size = size,
                      .ring = fm_rings_briefly,
                      .replace = replace,
                      .process = process};
