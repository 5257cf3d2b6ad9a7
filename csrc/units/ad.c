#include "units/envelope.h"

enum { ATTACK, DECAY, CURVE };
enum { ENDED = DECAY + 1 }; /* the other stages are numbered as their times are */

typedef struct {
    FmProgress progress;
    int_lanes stage;
} Envelope;

static void start(FmOp *op, int lane, FmStart start)
{
    fm_progress_skip(&((Envelope *)op->state)->progress, lane, start.skip);
}

static void process(FmOp *op, int from, int to)
{
    Envelope *state = op->state;
    const lanes one = fm_splat(1);
    for (int until; from < to; from = until) {
        const lanes times[] = {fm_stage_time(op, ATTACK, from), fm_stage_time(op, DECAY, from)};
        const lanes time = fm_select(
            FM_MASK(state->stage == ATTACK), times[ATTACK],
            fm_select(FM_MASK(state->stage == DECAY), times[DECAY], fm_splat(FM_ENDLESS)));
        for (unsigned due = fm_lane_bits(fm_progress_is_due(&state->progress, time)); due;
             due &= due - 1) {
            const int lane = __builtin_ctz(due);
            FM_LANE(state->stage, lane) = fm_progress_settle(
                op, &state->progress, lane, FM_LANE(state->stage, lane), times, ENDED);
        }
        until = from + (op->moving ? 1 : fm_progress_calm(&state->progress, to - from));
        fm_progress_draw(
            op, &state->progress, from, until, fm_keep(FM_MASK(state->stage == DECAY), one),
            fm_keep(FM_MASK(state->stage == ATTACK), one), fm_at(fm_port(op, CURVE), from),
            fm_keep(FM_MASK(state->stage != ENDED), one));
    }
}

static const FmParam params[] = {
    FM_STAGE_PARAM("attack", "Time from 0 to 1.", 0.01, true),
    FM_STAGE_PARAM("decay", "Time from 1 back to 0.", 0.5, true),
    FM_CURVE_PARAM,
};

FM_LANE_UNIT(ad) = {
    .name = "AD",
    .doc = "An envelope that rises to 1, falls to 0, and ends.",
    .example = "Sine(440, 0.3) * AD(0.01, 0.5)",
    FM_PARAMS(params),
    .outputs = 1,
    .ends = true,
    .ends_at_zero = true,
    .state_size = sizeof(Envelope),
    .start = start,
    .process = process,
};
