#include "score/clock.h"

static FmDate warp_forward(const FmWarp *w, FmDate x)
{
    if (w->length == 0)
        return w->y + (w->rate.to == 0 ? 0 : (x - w->x) * w->rate.to);
    FmDate u = w->progress + (x - w->x) / w->length;
    return w->y +
           w->length * (fm_segment_area(&w->rate, u) - fm_segment_area(&w->rate, w->progress));
}

static FmDate warp_back(const FmWarp *w, FmDate y)
{
    if (w->length == 0 && w->rate.to > 0)
        return w->x + (y - w->y) / w->rate.to;
    if (w->length == 0)
        return y < w->y + 0.5L ? w->x : FM_NEVER;
    FmDate area = fm_segment_area(&w->rate, w->progress) + (y - w->y) / w->length;
    return w->x + w->length * (fm_segment_reach(&w->rate, area) - w->progress);
}

static double warp_progress(const FmWarp *w, FmDate x)
{
    return w->length == 0 ? 1 : w->progress + (double)((x - w->x) / w->length);
}

static double warp_rate(const FmWarp *w, FmDate x)
{
    return fm_segment_value(&w->rate, warp_progress(w, x));
}

static void warp_set(FmWarp *w, FmDate x, FmSegment rate, FmDate length)
{
    if (!isfinite(length))
        rate.to = rate.from;
    bool ramps = isfinite(length) && length > 0 && rate.from != rate.to;
    *w = (FmWarp){x, warp_forward(w, x), ramps ? length : 0, 0, rate};
}

static FmDate outer_time(const FmClock *clock, FmDate date)
{
    return clock->parent ? fm_clock_time(clock->parent, date) : date;
}

static void check_plain(FmClock *clock)
{
    const FmClock *parent = clock->parent;
    clock->plain =
        (!parent || parent->plain) && clock->speed.length == 0 && clock->speed.rate.to == 1;
    clock->origin = (parent ? parent->origin : 0) + clock->speed.x - clock->speed.y;
}

void fm_clock_start(FmClock *clock, FmDate date)
{
    const FmClock *parent = clock->parent;
    clock->speed = (FmWarp){.x = outer_time(clock, date), .rate = {.from = 1, .to = 1}};
    clock->own_tempo = clock->own_meter = !parent;
    if (parent) {
        clock->tempo = parent->tempo;
        clock->tempo.x -= clock->speed.x;
        clock->bar = parent->bar;
        clock->bar_origin = parent->bar_origin;
    } else {
        clock->tempo = (FmWarp){.rate = {.from = FM_USUAL_TEMPO, .to = FM_USUAL_TEMPO}};
        clock->bar = FM_USUAL_BAR * fm_beat(clock);
        clock->bar_origin = 0;
    }
    check_plain(clock);
}

FmDate fm_clock_time(const FmClock *clock, FmDate date)
{
    return clock->plain ? date - clock->origin
                        : warp_forward(&clock->speed, outer_time(clock, date));
}

FmDate fm_clock_date(const FmClock *clock, FmDate time)
{
    for (; clock && !clock->plain && isfinite(time); clock = clock->parent)
        time = warp_back(&clock->speed, time);
    return clock && clock->plain ? time + clock->origin : time;
}

FmDate fm_clock_position(const FmClock *clock, FmDate date)
{
    return warp_forward(&clock->tempo, fm_clock_time(clock, date));
}

FmDate fm_clock_position_of(const FmClock *clock, FmDate time)
{
    return warp_forward(&clock->tempo, time);
}

double fm_clock_speed(const FmClock *clock, FmDate date)
{
    double speed = 1;
    for (; clock && !clock->plain; clock = clock->parent)
        speed *= clock->speed.length == 0 ? clock->speed.rate.to
                                          : warp_rate(&clock->speed, outer_time(clock, date));
    return speed;
}

double fm_clock_tempo(const FmClock *clock, FmDate date)
{
    return warp_rate(&clock->tempo, fm_clock_time(clock, date));
}

void fm_clock_set_speed(FmClock *clock, FmDate date, FmSegment rate, FmDate until)
{
    FmDate from = outer_time(clock, date);
    warp_set(&clock->speed, from, rate, outer_time(clock, until) - from);
    fm_clock_follow(clock, date);
}

void fm_clock_set_tempo(FmClock *clock, FmDate date, FmSegment rate, FmDate until)
{
    FmDate from = fm_clock_time(clock, date);
    warp_set(&clock->tempo, from, rate, fm_clock_time(clock, until) - from);
    clock->own_tempo = true;
}

void fm_clock_set_meter(FmClock *clock, FmDate date, double beats)
{
    clock->bar = beats * fm_beat(clock);
    clock->bar_origin = fm_clock_position(clock, date);
    clock->own_meter = true;
}

void fm_clock_follow(FmClock *clock, FmDate date)
{
    const FmClock *parent = clock->parent;
    check_plain(clock);
    if (!parent)
        return;
    FmDate outer = fm_clock_time(parent, date);
    if (!clock->own_tempo) {
        double progress = warp_progress(&parent->tempo, outer);
        FmDate length = progress < 1 ? parent->tempo.length * warp_rate(&clock->speed, outer) : 0;
        warp_set(&clock->tempo, fm_clock_time(clock, date), parent->tempo.rate, length);
        clock->tempo.progress = progress;
    }
    if (!clock->own_meter && clock->bar != parent->bar) {
        clock->bar = parent->bar;
        clock->bar_origin = fm_clock_position(clock, date);
    }
}

FmMoment fm_clock_moment(const FmClock *clock, FmDate date)
{
    return (FmMoment){.ticks = fm_clock_time(clock, date)};
}

FmMoment fm_moment_after(const FmClock *clock, FmMoment from, FmSpan span)
{
    if (fm_span_is_musical(span)) {
        if (!from.musical)
            from = (FmMoment){warp_forward(&clock->tempo, from.ticks), 0, true};
        from.position += span.beats * fm_beat(clock) + span.bars * clock->bar;
    }
    from.ticks += fm_span_ticks(clock->base, span);
    return from;
}

FmDate fm_moment_time(const FmClock *clock, FmMoment moment)
{
    return moment.ticks + (moment.musical ? warp_back(&clock->tempo, moment.position) : 0);
}

FmMoment fm_clock_grid(const FmClock *clock, FmDate date, FmSpan grid)
{
    const FmTimebase *base = clock->base;
    FmDate earliest = ((FmDate)fm_date_frame(base, date) - 0.5L) * base->frame;
    FmDate step = fm_span_ticks(base, grid);
    if (!fm_span_is_musical(grid))
        return fm_clock_moment(clock, ceill(earliest / step) * step);

    step =
        step * fm_clock_tempo(clock, date) + grid.beats * fm_beat(clock) + grid.bars * clock->bar;
    FmDate position = fm_clock_position(clock, earliest) - clock->bar_origin;
    FmDate point = ceill(position / step) * step;
    if (step < clock->bar) {
        FmDate line = floorl(position / clock->bar) * clock->bar;
        point = line + fminl(ceill((position - line) / step) * step, clock->bar);
    }
    return (FmMoment){clock->bar_origin + point, 0, true};
}
