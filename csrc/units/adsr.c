#include "units/envelope.h"

enum { ATTACK, DECAY, SUSTAIN, RELEASE, DURATION, GATE, CURVE };
enum { ENDED = RELEASE + 1 }; /* the other stages are numbered as their parameters are */

typedef struct {
    FmProgress progress;
    FmProgress held; /* through `duration` */
    int_lanes stage;
    int_lanes closed; /* a mask: the gate, as last read */
    lanes origin;     /* of the present stage */
} Envelope;

/* The parameters at one frame. */
typedef struct {
    lanes attack, decay, sustain, release, duration, curve;
    int_lanes closed;
} Reading;

FM_INLINE lanes time_of(int_lanes stage, const Reading *now)
{
    lanes time = fm_select(FM_MASK(stage == RELEASE), now->release, fm_splat(FM_ENDLESS));
    time = fm_select(FM_MASK(stage == DECAY), now->decay, time);
    return fm_select(FM_MASK(stage == ATTACK), now->attack, time);
}

FM_INLINE lanes target_of(int_lanes stage, const Reading *now)
{
    return fm_select(FM_MASK(stage == ATTACK), fm_splat(1),
                     fm_keep(FM_MASK(stage < RELEASE), now->sustain));
}

FM_INLINE lanes origin_of(const Envelope *state, const Reading *now)
{
    return fm_select(FM_MASK(state->stage == SUSTAIN), now->sustain, state->origin);
}

/* Puts a lane `elapsed` frames after the start of a stage, which may be in a later one. */
static void enter(const FmOp *op, const Reading *now, int lane, int stage, double elapsed)
{
    Envelope *state = op->state;
    for (;; stage++) {
        const lanes times = time_of(stage + (int_lanes){0}, now);
        const double frames = fm_stage_frames(op, FM_LANE(times, lane));
        if (stage == SUSTAIN || stage == ENDED ||
            !fm_stage_is_over(elapsed, frames, stage == RELEASE)) {
            fm_progress_anchor(op, &state->progress, lane, FM_LANE(times, lane), elapsed);
            FM_LANE(state->stage, lane) = stage;
            return;
        }
        elapsed -= frames;
        FM_LANE(state->origin, lane) = stage == ATTACK ? 1 : 0;
    }
}

/* Leaves the present stage for another, from the level that it has reached. */
static void turn(const FmOp *op, const Reading *now, int lane, int stage, double elapsed)
{
    Envelope *state = op->state;
    const FmBending bending = fm_bending(now->curve);
    const lanes origin = origin_of(state, now);
    const lanes level = fm_fma(target_of(state->stage, now) - origin,
                               fm_bend(&bending, state->progress.share), origin);
    FM_LANE(state->origin, lane) = FM_LANE(level, lane);
    enter(op, now, lane, stage, elapsed);
}

static void settle(const FmOp *op, const Reading *now, int lane)
{
    Envelope *state = op->state;
    const lanes times = time_of(state->stage, now);
    const int stage = FM_LANE(state->stage, lane);
    const bool closed = FM_LANE(now->closed, lane), was_closed = FM_LANE(state->closed, lane);
    const float duration = FM_LANE(now->duration, lane);
    const double elapsed = fm_progress_elapsed(op, &state->progress, lane, FM_LANE(times, lane));
    double held = fm_progress_elapsed(op, &state->held, lane, duration);
    const bool begun = FM_LANE(state->held.time, lane) > 0;
    FM_LANE(state->closed, lane) = FM_LANE(now->closed, lane);

    if (closed && !begun) {
        enter(op, now, lane, RELEASE, elapsed);
    } else if (stage < RELEASE && held >= fm_stage_frames(op, duration)) {
        const double late = held - fm_stage_frames(op, duration);
        enter(op, now, lane, stage, FM_MAX(elapsed - late, 0));
        turn(op, now, lane, RELEASE, FM_MIN(late, elapsed));
    } else {
        enter(op, now, lane, stage, elapsed);
    }
    if (closed && FM_LANE(state->stage, lane) < RELEASE) {
        turn(op, now, lane, RELEASE, 0);
    } else if (was_closed && !closed && duration > 0) {
        turn(op, now, lane, ATTACK, 0);
        held = 0;
    }
    fm_progress_anchor(op, &state->held, lane,
                       FM_LANE(state->stage, lane) < RELEASE ? duration : FM_ENDLESS, held);
}

static void start(FmOp *op, int lane, FmStart start)
{
    Envelope *state = op->state;
    fm_progress_skip(&state->progress, lane, start.skip);
    fm_progress_skip(&state->held, lane, start.skip);
}

/* The first frame after `from`, and before `to`, at which a moving gate changes in some lane. */
FM_INLINE int next_edge(const FmOp *op, int_lanes closed, int from, int to)
{
    const lanes *gate = (const lanes *)op->in[GATE];
    while (++from < to && !fm_any(~fm_less(fm_splat(0), gate[from]) ^ closed))
        continue;
    return from;
}

static void process(FmOp *op, int from, int to)
{
    Envelope *state = op->state;
    for (int until; from < to; from = until) {
        const Reading now = {
            .attack = fm_stage_time(op, ATTACK, from),
            .decay = fm_stage_time(op, DECAY, from),
            .sustain = fm_at(fm_port(op, SUSTAIN), from),
            .release = fm_stage_time(op, RELEASE, from),
            .duration = fm_stage_time(op, DURATION, from),
            .curve = fm_at(fm_port(op, CURVE), from),
            .closed = ~fm_less(fm_splat(0), fm_at(fm_port(op, GATE), from)),
        };
        const lanes limit =
            fm_select(FM_MASK(state->stage < RELEASE), now.duration, fm_splat(FM_ENDLESS));
        const int_lanes events = fm_progress_is_due(&state->progress, time_of(state->stage, &now)) |
                                 fm_progress_is_due(&state->held, limit) |
                                 (now.closed ^ state->closed);
        for (unsigned due = fm_lane_bits(events); due; due &= due - 1)
            settle(op, &now, __builtin_ctz(due));

        until = from + 1;
        if (!(op->moving & ~(1u << GATE))) {
            until = from +
                    fm_progress_calm(&state->held, fm_progress_calm(&state->progress, to - from));
            until = fm_moves(op, GATE) ? next_edge(op, now.closed, from, until) : until;
        }
        fm_progress_draw(op, &state->progress, from, until, origin_of(state, &now),
                         target_of(state->stage, &now), now.curve,
                         fm_keep(FM_MASK(state->stage != ENDED), fm_splat(1)));
        state->held.count += until - from;
    }
}

static const FmParam params[] = {
    FM_STAGE_PARAM("attack", "Time from 0 to 1.", 0.01, false),
    FM_STAGE_PARAM("decay", "Time from 1 to the sustain level.", 0.1, false),
    {.name = "sustain", .doc = "The level that it stays at.", .initial = 0.7, .min = 0, .max = 1},
    FM_STAGE_PARAM("release", "Time from its release to 0.", 0.3, true),
    FM_STAGE_PARAM("duration", "Time from its start until it releases by itself.", INFINITY, true),
    {.name = "gate",
     .doc =
         "It releases when this falls to 0, and starts again, from where it is, when this rises. "
         "In a voice it is the note's gate.",
     .initial = 1,
     .min = 0,
     .max = 1,
     .abrupt = true,
     .note_gate = true},
    FM_CURVE_PARAM,
};

FM_LANE_UNIT(adsr) = {
    .name = "ADSR",
    .doc = "An envelope that rises to 1, falls to a level, stays there until it is released, and "
           "ends at 0.",
    .example = "Saw(220, 0.2) * ADSR { 0.02, 0.1, 0.6, 0.3, duration = 0.5 }",
    FM_PARAMS(params),
    .outputs = 1,
    .ends = true,
    .ends_at_zero = true,
    .state_size = sizeof(Envelope),
    .start = start,
    .process = process,
};
