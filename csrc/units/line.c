#include "units/envelope.h"

enum { FROM, TO, TIME, CURVE };

typedef struct {
    FmProgress progress;
    int_lanes ended; /* 0 or 1 */
} Line;

static void start(FmOp *op, int lane, FmStart start)
{
    fm_progress_skip(&((Line *)op->state)->progress, lane, start.skip);
}

static void process(FmOp *op, int from, int to)
{
    Line *line = op->state;
    for (int until; from < to; from = until) {
        const lanes time =
            fm_select(-line->ended, fm_splat(FM_ENDLESS), fm_stage_time(op, TIME, from));
        for (unsigned due = fm_lane_bits(fm_progress_is_due(&line->progress, time)); due;
             due &= due - 1) {
            const int lane = __builtin_ctz(due);
            FM_LANE(line->ended, lane) =
                fm_progress_settle(op, &line->progress, lane, FM_LANE(line->ended, lane), &time, 1);
        }
        until = from + (op->moving ? 1 : fm_progress_calm(&line->progress, to - from));
        const lanes target = fm_at(fm_port(op, TO), from);
        fm_progress_draw(op, &line->progress, from, until,
                         fm_select(-line->ended, target, fm_at(fm_port(op, FROM), from)), target,
                         fm_at(fm_port(op, CURVE), from), fm_to_float(1 - line->ended));
    }
}

static const FmParam params[] = {
    {.name = "from", .doc = "The first value.", .min = 0, .max = 1},
    {.name = "to", .doc = "The last value.", .initial = 1, .min = 0, .max = 1},
    FM_STAGE_PARAM("time", "How long it takes.", 1, true),
    FM_CURVE_PARAM,
};

FM_LANE_UNIT(line) = {
    .name = "Line",
    .doc = "Goes from one value to another, and ends. A parameter keeps its last value.",
    .example = "Sine(Line(220, 880, 0.5), 0.2)",
    FM_PARAMS(params),
    .outputs = 1,
    .ends = true,
    .state_size = sizeof(Line),
    .start = start,
    .process = process,
};
