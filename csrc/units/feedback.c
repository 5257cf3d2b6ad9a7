/* A delay of one frame. `recall` runs first in its cycle; `remember`, on the same state, after it.
 */
#include "units/lane_unit.h"

static void recall(FmOp *op, int from, int to)
{
    const lanes *input = fm_input(op, 0);
    lanes *out = fm_output(op, 0);
    int_lanes blown = {0};
    for (int i = from; i < to; i++) {
        lanes last = i ? input[i - 1] : *(lanes *)op->state;
        int_lanes sound = fm_less(fm_abs(last), fm_splat(1e9f)); /* ahead of the guards on sums */
        blown |= ~sound;
        out[i] = fm_keep(sound, last);
    }
    if (fm_any(blown))
        op->context->fault(op->context, op, fm_lane_bits(blown),
                           "grew without bound, and was cleared");
}

static void remember(FmOp *op, int from, int to)
{
    (void)from;
    *(lanes *)op->state = fm_input(op, 0)[to - 1];
}

FM_LANE_UNIT(recall) = {
    .name = "recall", .inputs = 1, .outputs = 1, .state_size = sizeof(lanes), .process = recall};

FM_LANE_UNIT(remember) = {.name = "remember", .inputs = 1, .process = remember};
