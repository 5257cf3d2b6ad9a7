/* An interval's clock: its own time, and its position in beats. All [audio]. */
#pragma once

#include "base/date.h"
#include "score/curve.h"

#define FM_USUAL_TEMPO 120.0
#define FM_USUAL_BAR 4.0
#define FM_FASTEST 1000.0 /* speed */

/* y as the integral of a rate over x, in closed form from the last change. */
typedef struct {
    FmDate x, y;     /* the anchor */
    FmDate length;   /* of the ramp, in x; 0 for the steady rate `rate.to` */
    double progress; /* along the ramp at the anchor, from 0 to 1 */
    FmSegment rate;
} FmWarp;

typedef struct FmClock {
    const FmTimebase *base;
    const struct FmClock *parent; /* NULL: the score's time */
    FmWarp speed;                 /* the parent's time to this one's */
    FmWarp tempo;                 /* this one's time to its position, at the rate in bpm */
    FmDate bar, bar_origin;       /* positions: a bar's length, and the last change of meter */
    bool own_tempo, own_meter;
    bool plain;    /* at speed 1 all the way up, so that its time is date - origin */
    FmDate origin; /* valid if `plain` */
} FmClock;

/* A moment on a clock that survives changes of speed and tempo: a position, if it is `musical`,
 * and then some ticks of the clock's own time. */
typedef struct {
    FmDate position, ticks;
    bool musical;
} FmMoment;

/* Positions count this much a beat, so that whole tempos divide exactly. */
static inline FmDate fm_beat(const FmClock *clock)
{
    return 60 * clock->base->second;
}

/* Starts at time 0 and speed 1, with the parent's tempo, meter and position. */
void fm_clock_start(FmClock *clock, FmDate date);

FmDate fm_clock_time(const FmClock *clock, FmDate date);
FmDate fm_clock_date(const FmClock *clock, FmDate time);
FmDate fm_clock_position(const FmClock *clock, FmDate date);
FmDate fm_clock_position_of(const FmClock *clock, FmDate time);

/* Its speed against the score's time, and its tempo in bpm. */
double fm_clock_speed(const FmClock *clock, FmDate date);
double fm_clock_tempo(const FmClock *clock, FmDate date);

/* Both follow `rate` from `date` to `until`, and then keep its last value. */
void fm_clock_set_speed(FmClock *clock, FmDate date, FmSegment rate, FmDate until);
void fm_clock_set_tempo(FmClock *clock, FmDate date, FmSegment rate, FmDate until);

/* Starts a bar of `beats` at `date`. */
void fm_clock_set_meter(FmClock *clock, FmDate date, double beats);

/* Takes up whatever it inherits, after a change to its parent. */
void fm_clock_follow(FmClock *clock, FmDate date);

FmMoment fm_clock_moment(const FmClock *clock, FmDate date);
FmMoment fm_moment_after(const FmClock *clock, FmMoment from, FmSpan span);
FmDate fm_moment_time(const FmClock *clock, FmMoment moment);

/* The first point of a grid in the frame of `date` or later. Divisions of a bar restart at each bar
 * line; a grid in seconds counts from the start of the score. */
FmMoment fm_clock_grid(const FmClock *clock, FmDate date, FmSpan grid);
