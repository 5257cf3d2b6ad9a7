/* Changes of speed, tempo and meter, carried down to every deadline that they move. */
#include "score/fiber.h"
#include "score/sync.h"

typedef void (*Visit)(FmScheduler *, FmTimer *);

static void walk(FmScheduler *s, FmNode *node, Visit visit)
{
    visit(s, &node->step);
    if (node->status == FM_CUED)
        return;
    visit(s, &node->limit);
    for (int i = 0; i < node->mark_count; i++)
        visit(s, &node->marks[i].timer);
    if (node->end && !node->end->shared)
        fm_sync_timers(s, node->end, visit);
    fm_fibers_timers(s, node, visit);
    if (node->behaviour->timers)
        node->behaviour->timers(s, node, visit);
    for (FmLink *link = node->active.first; link; link = link->next)
        walk(s, FM_OWNER(link, FmNode, sibling), visit);
}

void fm_node_leave_plan(FmNode *node)
{
    node->off_plan = true;
    for (node = node->parent; node && !node->off_plan; node = node->parent)
        node->off_plan = true;
}

static void follow(FmScheduler *s, FmNode *node)
{
    fm_node_leave_plan(node);
    s->listener->retimed(s, node);
    for (FmLink *link = node->active.first; link; link = link->next) {
        FmNode *child = FM_OWNER(link, FmNode, sibling);
        if (child->status != FM_CUED) {
            fm_clock_follow(&child->clock, s->now);
            follow(s, child);
        }
    }
}

static void spread(FmScheduler *s, FmNode *node)
{
    follow(s, node);
    walk(s, node, fm_timer_refresh);
    fm_syncs_follow_grid(s, node);
    s->revision++;
}

typedef struct {
    double low, high;
} Limits;

static const Limits SPEED = {0, FM_FASTEST}, TEMPO = {0, 1e5}, BAR = {1.0 / 64, 1e4};

static FmSegment within(Limits limits, FmSegment segment)
{
    segment.from = fmin(fmax(segment.from, limits.low), limits.high);
    segment.to = fmin(fmax(segment.to, limits.low), limits.high);
    return segment;
}

static void speed_set(FmScheduler *s, FmHook *hook, const FmRamp *ramp)
{
    FmNode *node = FM_OWNER(hook, FmNode, speed);
    if (isnan(ramp->segment.to))
        return;
    fm_clock_set_speed(&node->clock, s->now, within(SPEED, ramp->segment), ramp->until);
    spread(s, node);
}

void fm_node_bend(FmScheduler *s, FmNode *node, double speed)
{
    speed_set(s, &node->speed, &(FmRamp){{.from = speed, .to = speed}, s->now});
}

static void tempo_set(FmScheduler *s, FmHook *hook, const FmRamp *ramp)
{
    FmNode *node = FM_OWNER(hook, FmNode, tempo);
    if (isnan(ramp->segment.to))
        return;
    walk(s, node, fm_timer_pin);
    fm_clock_set_tempo(&node->clock, s->now, within(TEMPO, ramp->segment), ramp->until);
    spread(s, node);
}

static void meter_set(FmScheduler *s, FmHook *hook, const FmRamp *ramp)
{
    FmNode *node = FM_OWNER(hook, FmNode, meter);
    if (isnan(ramp->segment.to))
        return;
    fm_clock_set_meter(&node->clock, s->now, within(BAR, ramp->segment).to);
    spread(s, node);
}

static bool is_stated(const FmHook *hook)
{
    return hook->control && hook->control->value.kind == FM_NUMBER &&
           !isnan(hook->control->value.number);
}

static FmSegment steady(const FmHook *hook)
{
    return (FmSegment){.from = hook->control->value.number, .to = hook->control->value.number};
}

void fm_node_start_clock(FmScheduler *s, FmNode *node, FmDate date)
{
    FmClock *clock = &node->clock;
    clock->base = &s->base;
    clock->parent = node->parent ? &node->parent->clock : NULL;
    FmDate origin = date;
    if (node->times[FM_SKIP] && clock->parent) {
        FmMoment now = fm_clock_moment(clock->parent, date);
        FmDate ahead = fm_moment_time(clock->parent,
                                      fm_moment_after(clock->parent, now, *node->times[FM_SKIP]));
        origin = fm_clock_date(clock->parent, 2 * now.ticks - ahead);
    }
    fm_clock_start(clock, origin);
    if (is_stated(&node->speed) && node->speed.control->value.number != 1)
        fm_clock_set_speed(clock, origin, within(SPEED, steady(&node->speed)), origin);
    if (is_stated(&node->tempo)) {
        fm_clock_set_tempo(clock, origin, within(TEMPO, steady(&node->tempo)), origin);
        clock->tempo.y = clock->bar_origin = 0;
    }
    if (is_stated(&node->meter))
        fm_clock_set_meter(clock, origin, within(BAR, steady(&node->meter)).to);
    node->start = (FmMoment){fm_clock_position(clock, date), 0, true};

    node->first_beat = fm_clock_position_of(clock, 0);
    node->off_plan = clock->speed.rate.to != node->planned.speed || clock->tempo.length != 0 ||
                     clock->tempo.rate.to != node->planned.tempo ||
                     clock->bar != node->planned.bar * fm_beat(clock);
}

void fm_node_heed_clock(FmNode *node)
{
    if (node->off_plan)
        fm_node_leave_plan(node);
    node->speed.heard = speed_set;
    node->tempo.heard = tempo_set;
    node->meter.heard = meter_set;
    fm_hook_attach(&node->speed);
    fm_hook_attach(&node->tempo);
    fm_hook_attach(&node->meter);
}
