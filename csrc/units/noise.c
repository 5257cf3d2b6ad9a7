/* Each sample is a keyed hash of its frame's number, so any frame can be reached at once. */
#include "units/lane_unit.h"

enum { AMP };

typedef struct {
    uint_lanes count, key;
} Noise;

static void start(FmOp *op, int lane, FmStart start)
{
    Noise *noise = op->state;
    FM_LANE(noise->count, lane) = (uint32_t)(start.seed + (uint64_t)start.skip);
    FM_LANE(noise->key, lane) = (uint32_t)(start.seed >> 32);
}

FM_INLINE lanes sample(uint_lanes count, uint_lanes key)
{
    uint_lanes x = (count ^ count >> 17) * 0xed5ad4bbu;
    x = (x ^ x >> 11 ^ key) * 0xac4c1b51u;
    x = (x ^ x >> 15) * 0x31848babu;
    return fm_to_float((int_lanes)(x ^ x >> 14)) * 0x1p-31f;
}

FM_ALONG_TIME static void process(FmOp *op, int from, int to)
{
    Noise *noise = op->state;
    uint_lanes count = noise->count, key = noise->key;
    const lanes *amp = (const lanes *)op->in[AMP], steady = *amp;
    lanes *restrict out = fm_output(op, 0);

    if (fm_moves(op, AMP))
        for (int i = from; i < to; i++, count += 1)
            out[i] = sample(count, key) * amp[i];
    else
        for (int i = from; i < to; i++, count += 1)
            out[i] = sample(count, key) * steady;
    noise->count = count;
}

static const FmParam params[] = {
    {.name = "amp", .doc = "Peak level.", .initial = 1, .min = 0, .max = 1}};

FM_LANE_UNIT(noise) = {
    .name = "Noise",
    .doc = "Uniform white noise. Each one is independent, and all follow the seed.",
    .example = "Noise(0.1)",
    FM_PARAMS(params),
    .outputs = 1,
    .random = true,
    .state_size = sizeof(Noise),
    .start = start,
    .process = process,
};
