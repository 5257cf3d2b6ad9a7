/* What the envelopes share. A stage's progress is its share at an anchor plus a count of frames, so
 * nothing accumulates, and a time that changes bends the stage without a jump. Lanes run together
 * between events; each event is settled for its own lane, in double. All [audio]. */
#pragma once

#include <math.h>

#include "dsp/maths.h"
#include "units/lane_unit.h"

#define FM_STAGE_PARAM(param, text, seconds, counts)                                        \
    {                                                                                       \
        .name = (param), .doc = (text), .unit = "s", .kind = FM_PARAM_SECONDS,              \
        .initial = (seconds), .min = 0.001, .max = 4, .logarithmic = true, .clocked = true, \
        .abrupt = true, .lasts = (counts)                                                   \
    }
#define FM_CURVE_PARAM                                                                \
    {                                                                                 \
        .name = "curve",                                                              \
        .doc = "0 is straight. Above 0 each stage starts fast and slows down, as an " \
               "exponential of so many time constants; below 0 it starts slowly.",    \
        .min = -10, .max = 10                                                         \
    }

/* In seconds. A time is held within 0 to this, which stands for ever. */
#define FM_ENDLESS 1e12f

typedef struct {
    lanes share, share_rest; /* at the anchor: a double, in two parts */
    lanes step;              /* share a frame */
    lanes time;              /* seconds, as last read */
    int_lanes count, due;    /* frames from the anchor to now, and to the next event */
} FmProgress;

FM_INLINE lanes fm_stage_time(const FmOp *op, int param, int frame)
{
    return fm_clamp(fm_at(fm_port(op, param), frame), 0, FM_ENDLESS);
}

/* What misses a whole or a half frame by a rounding error was meant to hit it. */
static inline double fm_stage_snap(double frames, double error)
{
    const double nearest = (double)(int64_t)(2 * frames + 0.5) / 2;
    return fabs(frames - nearest) <= error ? nearest : frames;
}

static inline double fm_stage_frames(const FmOp *op, float time)
{
    const double frames = (double)time * op->context->rate;
    return fm_stage_snap(frames, 1.5e-7 * frames);
}

static inline void fm_progress_skip(FmProgress *progress, int lane, int64_t skip)
{
    FM_LANE(progress->count, lane) = (int32_t)FM_MIN(skip, INT32_MAX);
}

/* Frames into the stage, as if it had always taken `time`. */
static inline double fm_progress_elapsed(const FmOp *op, const FmProgress *progress, int lane,
                                         float time)
{
    const double before = fm_stage_frames(op, FM_LANE(progress->time, lane));
    const double count = FM_LANE(progress->count, lane);
    if (before == 0) /* not begun */
        return count;
    const double share =
        (double)FM_LANE(progress->share, lane) + FM_LANE(progress->share_rest, lane);
    const double exact = fm_stage_snap(share * before + count, 1e-6);
    const double now = fm_stage_frames(op, time);
    /* An endless stage has no share to keep. */
    return now == before || FM_MAX(time, FM_LANE(progress->time, lane)) == FM_ENDLESS
               ? exact
               : exact / before * now;
}

/* The last stage ends on the nearest frame, as a date does. */
static inline bool fm_stage_is_over(double elapsed, double frames, bool last)
{
    return last ? elapsed + 0.5 > frames : elapsed >= frames;
}

/* For a stage that is not over. */
static inline void fm_progress_anchor(const FmOp *op, FmProgress *progress, int lane, float time,
                                      double elapsed)
{
    const double frames = fm_stage_frames(op, time), share = elapsed / frames;
    FM_LANE(progress->share, lane) = (float)share;
    FM_LANE(progress->share_rest, lane) = (float)(share - (float)share);
    FM_LANE(progress->step, lane) = (float)(1 / FM_MAX(frames, 1e-9));
    FM_LANE(progress->time, lane) = time;
    FM_LANE(progress->count, lane) = 0;
    FM_LANE(progress->due, lane) = (int32_t)FM_MAX(1, FM_MIN(frames - elapsed, 0x1p20));
}

FM_INLINE int_lanes fm_progress_is_due(const FmProgress *progress, lanes time)
{
    return FM_MASK(progress->count >= progress->due) | ~fm_equal(time, progress->time);
}

/* Frames until an event in any lane, from 1 to `most`. */
FM_INLINE int fm_progress_calm(const FmProgress *progress, int most)
{
    const int_lanes left = progress->due - progress->count;
    for (unsigned bits = fm_lane_bits(FM_MASK(left < most)); bits; bits &= bits - 1)
        most = FM_MIN(most, FM_LANE(left, __builtin_ctz(bits)));
    return most;
}

typedef struct {
    lanes exponent, scale;
    int_lanes bent;
} FmBending;

FM_INLINE FmBending fm_bending(lanes curve)
{
    const int_lanes bent = fm_less(fm_splat(1e-4f), fm_abs(curve));
    if (!fm_any(bent))
        return (FmBending){.bent = bent};
    const lanes exponent = fm_select(bent, fm_clamp(curve, -60, 60), fm_splat(1)) * -FM_LOG2_E;
    return (FmBending){exponent, 1.0f / fm_exp2m1(exponent), bent};
}

FM_INLINE lanes fm_bend(const FmBending *bending, lanes share)
{
    return fm_select(bending->bent, fm_exp2m1(bending->exponent * share) * bending->scale, share);
}

/* Writes frames that hold no event: from `origin` to `target`, and `alive` as the second output. */
FM_INLINE void fm_progress_draw(FmOp *op, FmProgress *progress, int from, int to, lanes origin,
                                lanes target, lanes curve, lanes alive)
{
    const FmBending bending = fm_bending(curve);
    const lanes share = progress->share, step = progress->step, rise = target - origin;
    lanes *out = fm_output(op, 0), *lives = fm_output(op, 1);
    lanes count = fm_to_float(progress->count);
    const bool bends = fm_any(bending.bent);
    FM_UNROLL_LANES
    for (int i = from; i < to; i++, count += 1.0f) {
        const lanes part = fm_fma(count, step, share);
        out[i] = fm_fma(rise, bends ? fm_bend(&bending, part) : part, origin);
        lives[i] = alive;
    }
    progress->count += to - from;
}

/* Moves one lane on through stages that follow each other by time alone. `times` has one for each
 * of the `count` stages; the stage after them is endless. Returns the stage that it is now in. */
static inline int fm_progress_settle(const FmOp *op, FmProgress *progress, int lane, int stage,
                                     const lanes *times, int count)
{
    double elapsed =
        stage < count ? fm_progress_elapsed(op, progress, lane, FM_LANE(times[stage], lane)) : 0;
    for (; stage < count; stage++) {
        const float time = FM_LANE(times[stage], lane);
        const double frames = fm_stage_frames(op, time);
        if (!fm_stage_is_over(elapsed, frames, stage == count - 1)) {
            fm_progress_anchor(op, progress, lane, time, elapsed);
            return stage;
        }
        elapsed -= frames;
    }
    fm_progress_anchor(op, progress, lane, FM_ENDLESS, 0);
    return count;
}
