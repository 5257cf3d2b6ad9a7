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

static const FmParam params[] = {{.name = "frames", .kind = FM_PARAM_FIXED}};

FM_PLAIN_UNIT(lag) = {.name = "lag",
                      FM_PARAMS(params),
                      .inputs = 1,
                      .outputs = 1,
                      .size = size,
                      .ring = fm_rings_briefly,
                      .process = process};
