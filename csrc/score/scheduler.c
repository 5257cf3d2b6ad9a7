#include "score/scheduler.h"

void fm_scheduler_init(FmScheduler *s, int rate, const FmListener *listener)
{
    *s = (FmScheduler){.base = fm_timebase(rate), .listener = listener, .assumed_until = -1};
}

/* Rings what is due in this frame up to `phase`, and all that lies before it. */
static void settle(FmScheduler *s, FmPhase phase)
{
    for (FmTimer *timer; (timer = s->timers);) {
        if (timer->frame > s->frame || (timer->frame == s->frame && timer->phase > phase))
            break;
        fm_timers_remove(&s->timers, timer);
        s->now = timer->date;
        s->horizon = timer->horizon > s->frame_serial ? timer->horizon : s->frame_serial;
        timer->ring(s, timer);
    }
    s->now = (FmDate)s->frame * s->base.frame;
}

void fm_scheduler_reach(FmScheduler *s, int64_t frame)
{
    s->frame = frame;
    s->now = (FmDate)frame * s->base.frame;
    s->horizon = s->frame_serial = s->serial;
}

void fm_scheduler_open(FmScheduler *s)
{
    settle(s, FM_EARLY);
}

void fm_scheduler_input(FmScheduler *s, FmControl *control, FmValue value)
{
    if (control)
        fm_control_send(s, control, value);
    settle(s, FM_EARLY);
}

void fm_scheduler_close(FmScheduler *s)
{
    settle(s, FM_LATE);
}

static void queue(FmScheduler *s, FmTimer *timer, FmDate date)
{
    fm_timers_remove(&s->timers, timer);
    timer->date = date;
    timer->frame = fm_date_frame(&s->base, date);
    if (timer->floor > 0 && timer->frame < timer->floor) {
        timer->frame = timer->floor;
        timer->date = (FmDate)timer->floor * s->base.frame;
    }
    fm_timers_add(&s->timers, timer);
}

/* A date that is past, as after a jump in tempo, is now. */
static FmDate date_of(const FmScheduler *s, const FmTimer *timer)
{
    FmDate date = fm_clock_date(timer->clock, fm_moment_time(timer->clock, timer->moment));
    return fm_date_frame(&s->base, date) < fm_date_frame(&s->base, s->now) ? s->now : date;
}

void fm_timer_set(FmScheduler *s, FmTimer *timer, const FmClock *clock, FmMoment moment,
                  FmPhase phase)
{
    fm_timers_remove(&s->timers, timer);
    timer->clock = clock;
    timer->moment = moment;
    timer->phase = phase;
    timer->horizon = s->horizon;
    timer->serial = ++s->timers_set;
    queue(s, timer, clock ? date_of(s, timer) : s->now);
}

void fm_timer_set_now(FmScheduler *s, FmTimer *timer, FmPhase phase)
{
    fm_timer_set(s, timer, NULL, (FmMoment){0}, phase);
}

void fm_timer_cancel(FmScheduler *s, FmTimer *timer)
{
    fm_timers_remove(&s->timers, timer);
}

void fm_timer_pin(FmScheduler *s, FmTimer *timer)
{
    /* Once its beats have passed, only ticks are left, which a new tempo must not move. */
    if (timer->set && timer->clock && timer->moment.musical &&
        timer->moment.position <= fm_clock_position(timer->clock, s->now))
        timer->moment = (FmMoment){.ticks = fm_moment_time(timer->clock, timer->moment)};
}

void fm_timer_refresh(FmScheduler *s, FmTimer *timer)
{
    if (timer->set && timer->clock)
        queue(s, timer, date_of(s, timer));
}

void fm_timer_move(FmScheduler *s, FmTimer *old, FmTimer *timer, const FmClock *clock)
{
    if (!old->set)
        return;
    fm_timers_remove(&s->timers, old);
    fm_timers_remove(&s->timers, timer);
    timer->clock = old->clock ? clock : NULL;
    timer->moment = old->moment;
    timer->phase = old->phase;
    timer->horizon = old->horizon;
    timer->serial = old->serial;
    timer->floor = old->floor;
    queue(s, timer, old->date);
}

int64_t fm_scheduler_play_ahead(FmScheduler *s, int64_t from, int64_t limit)
{
    for (FmTimer *timer; (timer = s->timers) && timer->frame < limit;) {
        if (!timer->is_soft || !timer->is_soft(timer))
            return timer->frame;
        fm_timers_remove(&s->timers, timer);
        s->frame = timer->frame;
        s->ahead = timer->frame - from;
        s->now = timer->date;
        timer->ring(s, timer);
        s->ahead = 0;
    }
    return limit;
}
