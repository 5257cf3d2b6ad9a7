#include "score/sync.h"

#include "base/arena.h"
#include "score/forms.h"

static void listen(FmScheduler *s, FmSync *sync)
{
    fm_chain_join(&s->armed, &sync->link);
    if (sync->trigger.count)
        s->listener->armed(s, sync, true);
}

static void stop_listening(FmScheduler *s, FmSync *sync)
{
    if (sync->link.chain && sync->trigger.count)
        s->listener->armed(s, sync, false);
    fm_chain_leave(&sync->link);
}

void fm_sync_disarm(FmScheduler *s, FmSync *sync)
{
    fm_timer_cancel(s, &sync->firing);
    fm_timer_cancel(s, &sync->nominal);
    stop_listening(s, sync);
    sync->armed = false;
}

void fm_sync_timers(FmScheduler *s, FmSync *sync, void (*visit)(FmScheduler *, FmTimer *))
{
    visit(s, &sync->firing);
    visit(s, &sync->nominal);
}

static void fire(FmScheduler *s, FmTimer *timer)
{
    FmSync *sync = FM_OWNER(timer, FmSync, firing);
    fm_sync_disarm(s, sync);
    sync->over = true;
    for (int i = 0; i < sync->inputs.count; i++) {
        FmNode *input = sync->inputs.nodes[i];
        if (input->status != FM_RUNNING)
            continue;
        input->cause = sync->cause;
        fm_node_finish(s, input, sync->cause.timed_out ? FM_BY_TIMEOUT : FM_BY_TRIGGER);
    }
    fm_followers_release(s, sync->followers, true, sync->cause);
    fm_followers_release(s, sync->waiters, false, sync->cause);
}

static const FmClock *grid_clock(const FmSync *sync)
{
    return &(sync->grid && sync->grid->status == FM_RUNNING ? sync->grid : sync->owner)->clock;
}

static void fire_on_grid(FmScheduler *s, FmSync *sync)
{
    const FmClock *clock = grid_clock(sync);
    if (sync->quantize)
        fm_timer_set(s, &sync->firing, clock, fm_clock_grid(clock, s->now, *sync->quantize),
                     FM_EARLY);
    else
        fm_timer_set_now(s, &sync->firing, sync->trigger.count ? FM_EARLY : FM_LATE);
}

static void visit_on_grid(FmScheduler *s, const FmNode *node,
                          void (*visit)(FmScheduler *, FmTimer *))
{
    const FmNode *parent = node->parent;
    const FmTimeline *timeline =
        parent && parent->behaviour == &fm_timeline ? parent->detail : NULL;
    for (int i = 0; timeline && timeline->has_grids && i < timeline->sync_count; i++) {
        FmTimer *firing = &timeline->syncs[i].firing;
        if (firing->set && firing->clock == &node->clock)
            visit(s, firing);
    }
}

void fm_syncs_follow_grid(FmScheduler *s, const FmNode *node)
{
    visit_on_grid(s, node, fm_timer_refresh);
}

static void ring_now(FmScheduler *s, FmTimer *firing)
{
    const uint64_t horizon = firing->horizon;
    fm_timer_set_now(s, firing, FM_EARLY);
    firing->horizon = horizon; /* the press stays used up */
}

void fm_syncs_leave_grid(FmScheduler *s, const FmNode *node)
{
    visit_on_grid(s, node, ring_now);
}

void fm_sync_request(FmScheduler *s, FmSync *sync)
{
    if (!sync->link.chain)
        return;
    stop_listening(s, sync); /* latched */
    uint64_t horizon = s->horizon;
    /* The press is used up: what it starts does not see it. */
    if (!sync->trigger.count || fm_program_has_events(&sync->trigger) || s->relays)
        s->horizon = s->serial;
    fire_on_grid(s, sync);
    s->horizon = horizon;
}

/* A latched trigger whose grid point comes too late still counts as the cause. */
static void time_out(FmScheduler *s, FmSync *sync)
{
    sync->cause.timed_out = sync->link.chain && sync->trigger.count;
    stop_listening(s, sync);
    fm_timer_set_now(s, &sync->firing, FM_LATE);
}

static void assumed(FmScheduler *s, FmTimer *timer)
{
    FmSync *sync = FM_OWNER(timer, FmSync, nominal);
    for (int i = 0; i < sync->inputs.count; i++)
        if (sync->inputs.nodes[i]->sought)
            return;
    if (timer->frame <= s->assumed_until)
        fm_sync_request(s, sync);
}

static void arm(FmScheduler *s, FmSync *sync)
{
    sync->armed = true;
    s->horizon = FM_MAX(s->horizon, sync->spent);
    sync->cause = (FmCause){.since = s->horizon};
    listen(s, sync);
    if (!sync->trigger.count || fm_program_holds(&sync->trigger, sync->cause))
        fm_sync_request(s, sync);
    if (sync->expired)
        time_out(s, sync);
    else if (s->frame < s->assumed_until && !sync->nominal.set &&
             (!sync->owner->in_endless_loop || sync->shared || sync->owner->times[FM_MIN]))
        fm_timer_set_now(s, &sync->nominal, FM_LATE);
}

void fm_sync_begin(FmScheduler *s, FmSync *sync)
{
    sync->unready = sync->alive = sync->inputs.count;
    sync->expired = sync->over = false;
    sync->firing.ring = fire;
    sync->nominal.ring = assumed;
    sync->firing.order = sync->nominal.order = sync->owner->closes - 1;
    if (!sync->inputs.count)
        arm(s, sync);
}

void fm_sync_assume(FmScheduler *s, FmSync *sync, FmNode *input)
{
    if (s->frame > s->assumed_until)
        return;
    const FmSpan *stated =
        input->times[FM_DURATION] ? input->times[FM_DURATION] : input->times[FM_MAX];
    FmSpan nominal = stated ? *stated : (FmSpan){.seconds = input->content_seconds};
    if (!isfinite(nominal.seconds) || fm_span_is_zero(nominal))
        return; /* it fires as soon as it is armed */
    FmDate date =
        fm_clock_date(&input->clock, fm_moment_time(&input->clock, fm_node_after(input, nominal)));
    if (stated && stated == input->times[FM_MAX])
        date += s->base.frame; /* left alone it would time out, and so it does */
    if (!sync->nominal.set || date > sync->nominal.date)
        fm_timer_set(s, &sync->nominal, &sync->owner->clock,
                     fm_clock_moment(&sync->owner->clock, date), FM_LATE);
}

void fm_sync_reach(FmScheduler *s, FmSync *sync, FmNode *input)
{
    if (input->ready || sync->over)
        return;
    input->ready = true;
    sync->spent = FM_MAX(sync->spent, s->horizon);
    if (!--sync->unready)
        arm(s, sync);
}

void fm_sync_expire(FmScheduler *s, FmSync *sync, FmNode *input)
{
    sync->expired = true;
    if (sync->armed)
        time_out(s, sync);
    if (sync->shared)
        fm_node_finish(s, input, fm_sync_is_rigid(input) ? FM_AT_ITS_END : FM_BY_TIMEOUT);
    else
        fm_sync_reach(s, sync, input);
}

void fm_sync_lose(FmScheduler *s, FmSync *sync)
{
    sync->unready--;
    if (!--sync->alive) {
        sync->over = true;
        fm_followers_release(s, sync->followers, false, (FmCause){.since = s->horizon});
        fm_followers_release(s, sync->waiters, false, (FmCause){.since = s->horizon});
    } else if (!sync->unready) {
        arm(s, sync);
    }
}

void fm_syncs_listen(FmScheduler *s)
{
    for (FmLink *link = s->edges.first; link; link = link->next) {
        FmEdge *edge = FM_OWNER(link, FmEdge, link);
        bool holds = fm_program_holds(&edge->program, (FmCause){.since = s->serial - 1});
        if (holds && !edge->held)
            edge->control.pressed = ++s->serial;
        edge->held = holds;
    }
    for (FmLink *link = s->armed.first, *next; link; link = next) {
        FmSync *sync = FM_OWNER(link, FmSync, link);
        next = link->next;
        if (fm_program_holds(&sync->trigger, sync->cause))
            fm_sync_request(s, sync);
    }
}

void fm_sync_succeed(FmScheduler *s, FmSync *old, FmSync *sync)
{
    bool listens = old->link.chain;
    sync->unready = 0;
    sync->armed = true;
    sync->cause = old->cause;
    if (!old->firing.set || !old->grid || old->firing.clock != &old->grid->clock)
        fm_timer_move(s, &old->firing, &sync->firing, &sync->owner->clock);
    else if (sync->grid && sync->grid->predecessor == old->grid)
        fm_timer_move(s, &old->firing, &sync->firing, &sync->grid->clock);
    else /* the grid that it waited on is no longer its own */
        fire_on_grid(s, sync);
    fm_sync_disarm(s, old);
    if (listens) {
        listen(s, sync);
        if (fm_program_holds(&sync->trigger, sync->cause))
            fm_sync_request(s, sync);
    }
}

void fm_scheduler_fire(FmScheduler *s, double number)
{
    FmLink *link = s->armed.first;
    for (int place = 1; link && place < number; place++)
        link = link->next;
    s->serial++; /* what it starts does not see this frame's presses */
    s->relays++;
    if (link)
        fm_sync_request(s, FM_OWNER(link, FmSync, link));
    s->relays--;
    fm_scheduler_input(s, NULL, (FmValue){0});
}
