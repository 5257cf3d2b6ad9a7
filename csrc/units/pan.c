#include "dsp/maths.h"
#include "units/lane_unit.h"

enum { POSITION };

FM_INLINE void gains(lanes position, lanes *left, lanes *right)
{
    lanes half = fm_clamp(position, -1, 1) * 0.5f;
    *left = fm_sin_quarter(0.5f - half);
    *right = fm_sin_quarter(0.5f + half);
}

static void process(FmOp *op, int from, int to)
{
    FmPort position = fm_port(op, POSITION);
    const lanes *left_in = fm_input(op, 0), *right_in = fm_input(op, 1);
    lanes *left_out = fm_output(op, 0), *right_out = fm_output(op, 1), left, right;

    gains(fm_at(position, from), &left, &right);
    for (int i = from; i < to; i++) {
        if (position.mask)
            gains(fm_at(position, i), &left, &right);
        left_out[i] = left_in[i] * left;
        right_out[i] = right_in[i] * right;
    }
}

static void alone(FmOp *op, int from, int to)
{
    process(op, from, fm_vectors(to));
}

static const FmParam params[] = {
    {.name = "position", .doc = "From -1 (left) to 1 (right).", .min = -1, .max = 1}};

FM_LANE_UNIT(pan) = {
    .name = "Pan",
    .doc = "Places a sound between two speakers at equal power; on a stereo input, a balance.",
    .example = "Sine(330, 0.3) >> Pan(Sine(0.5))",
    FM_PARAMS(params),
    .inputs = 2,
    .outputs = 2,
    .process = process,
    .alone = alone,
};
