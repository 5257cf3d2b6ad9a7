/* Moves between packs and single signals. A steady single value fills all sixteen lanes. */
#include "units/lane_unit.h"

static const FmParam source[] = {{.name = "source"}};

#if FM_LANES > 1

/* Lane indices that interleave the first, or the second, halves of two vectors. */
FM_INLINE int_lanes interleaving(int half)
{
    int_lanes indices = {0};
#pragma GCC unroll 16
    for (int lane = 0; lane < FM_LANES; lane++)
        indices[lane] = half * FM_LANES / 2 + lane / 2 + lane % 2 * FM_LANES;
    return indices;
}

/* Lane indices that take the even, or the odd, lanes of two vectors. */
FM_INLINE int_lanes alternating(int odd)
{
    int_lanes indices = {0};
#pragma GCC unroll 16
    for (int lane = 0; lane < FM_LANES; lane++)
        indices[lane] = 2 * lane + odd;
    return indices;
}

FM_INLINE lanes shuffle(lanes a, lanes b, int_lanes indices)
{
#ifdef __clang__
    lanes mixed = a;
    for (int lane = 0; lane < FM_LANES; lane++)
        mixed[lane] = indices[lane] < FM_LANES ? a[indices[lane]] : b[indices[lane] - FM_LANES];
    return mixed;
#else
    return __builtin_shuffle(a, b, indices);
#endif
}

/* Turns FM_LANES frames of as many signals into as many frames of a pack. */
FM_INLINE void gather_square(const FmOp *op, int at)
{
    lanes rows[FM_LANES], mixed[FM_LANES];
#pragma GCC unroll 16
    for (int k = 0; k < FM_LANES; k++)
        rows[k] = *(const lanes *)(op->audio[k] + at);
#pragma GCC unroll 4
    for (int round = 1; round < FM_LANES; round *= 2) {
#pragma GCC unroll 16
        for (int k = 0; k < FM_LANES; k++)
            mixed[k] = shuffle(rows[k / 2], rows[k / 2 + FM_LANES / 2], interleaving(k % 2));
#pragma GCC unroll 16
        for (int k = 0; k < FM_LANES; k++)
            rows[k] = mixed[k];
    }
#pragma GCC unroll 16
    for (int k = 0; k < FM_LANES; k++)
        fm_output(op, 0)[at + k] = rows[k];
}

/* Sums each of FM_LANES frames across its lanes, in the order of fold_frame. */
FM_INLINE lanes fold_square(const lanes *frames)
{
    lanes sums[FM_LANES];
#pragma GCC unroll 16
    for (int k = 0; k < FM_LANES; k++)
        sums[k] = frames[k];
#pragma GCC unroll 4
    for (int count = FM_LANES / 2; count; count /= 2)
#pragma GCC unroll 8
        for (int k = 0; k < count; k++)
            sums[k] = shuffle(sums[2 * k], sums[2 * k + 1], alternating(0)) +
                      shuffle(sums[2 * k], sums[2 * k + 1], alternating(1));
    return sums[0];
}

#endif

static float fold_frame(lanes frame)
{
    for (int count = FM_LANES / 2; count; count /= 2)
        for (int k = 0; k < count; k++)
            FM_LANE(frame, k) = FM_LANE(frame, 2 * k) + FM_LANE(frame, 2 * k + 1);
    return FM_LANE(frame, 0);
}

/* Buffers are whole slices, so outside a cycle a square may run past `to`. */
FM_INLINE bool by_squares(int from, int to)
{
    return FM_LANES > 1 && from == 0 && to > 1;
}

static void gather(FmOp *op, int from, int to)
{
#if FM_LANES > 1
    for (int at = 0; by_squares(from, to) && at < to; at += FM_LANES)
        gather_square(op, at);
#endif
    for (int i = from; !by_squares(from, to) && i < to; i++)
        for (int lane = 0; lane < FM_LANES; lane++)
            op->out[0][i * FM_LANES + lane] = op->audio[lane][i];
}

static void fold(FmOp *op, int from, int to)
{
    const lanes *pack = (const lanes *)op->in[0];
#if FM_LANES > 1
    for (int at = 0; by_squares(from, to) && at < to; at += FM_LANES)
        *(lanes *)(op->out[0] + at) = fold_square(pack + at);
#endif
    for (int i = from; !by_squares(from, to) && i < to; i++)
        op->out[0][i] = fold_frame(pack[i]);
}

/* `data` is the lane. */
static void extract(FmOp *op, int from, int to)
{
    const float *lane = op->in[0] + *(const int *)op->data;
    if (!op->moving)
        for (int i = 0; i < FM_MOST_LANES; i++)
            op->out[0][i] = *lane;
    else
        for (int i = from; i < to; i++)
            op->out[0][i] = lane[i * FM_LANES];
}

static void broadcast(FmOp *op, int from, int to)
{
    const float *single = op->in[0];
    lanes *out = fm_output(op, 0);
    for (int i = from; i < to; i++)
        out[i] = fm_splat(single[i]);
}

static void spread(FmOp *op, int from, int to)
{
    const lanes steady = fm_steady(op, 0);
    lanes *out = fm_output(op, 0);
    for (int i = from; i < to; i++)
        out[i] = steady;
}

/* One signal a lane, into a pack. */
FM_LANE_UNIT(gather) = {.name = "gather", .inputs = FM_LANES, .outputs = 1, .process = gather};

/* The sum across a pack. */
FM_LANE_UNIT(fold) = {.name = "fold", FM_PARAMS(source), .outputs = 1, .process = fold};

FM_LANE_UNIT(extract) = {.name = "extract", FM_PARAMS(source), .outputs = 1, .process = extract};

/* One signal into every lane. */
FM_LANE_UNIT(broadcast) = {
    .name = "broadcast", FM_PARAMS(source), .outputs = 1, .process = broadcast};

/* A steady value into every frame. */
FM_LANE_UNIT(spread) = {
    .name = "spread", FM_PARAMS(source), .outputs = 1, .pointwise = true, .process = spread};
