/* The life of a node. Every step is taken by a timer, so that chains of any length settle in
 * declaration order and without recursion. */
#include "score/node.h"

#include "base/arena.h"
#include "score/fade.h"
#include "score/fiber.h"
#include "score/sync.h"

const char *const fm_time_names[] = {"duration", "min",      "max",  "at",      "release", "tail",
                                     "fade_in",  "fade_out", "skip", "overlap", NULL};

/* Up to this release, in seconds, each child stops and fades by itself, and its tails ring on. Over
 * a longer one the children play on, and their mix is faded. */
static const double LONGEST_CUT = 0.05;

/* What a stopping node hands down to its children. */
typedef struct {
    FmDate release;
    bool cut_short;
} Stop;

static void on_step(FmScheduler *s, FmNode *node, void (*ring)(FmScheduler *, FmTimer *), int order)
{
    fm_timer_cancel(s, &node->step);
    node->step.ring = ring;
    node->step.order = order;
}

FmMoment fm_node_after(const FmNode *node, FmSpan span)
{
    if (fm_span_is_musical(span))
        return fm_moment_after(&node->clock, node->start, span);
    FmMoment start = {.ticks =
                          node->times[FM_SKIP] ? fm_moment_time(&node->clock, node->start) : 0};
    return fm_moment_after(&node->clock, start, span);
}

FmDate fm_node_ticks(const FmNode *node, FmSpan span)
{
    const FmClock *clock = &node->clock;
    const double bar = (double)(clock->bar / fm_beat(clock));
    return fm_span_seconds(span, clock->base->rate, clock->tempo.rate.to, bar) *
           clock->base->second;
}

static FmDate ticks_from_now(const FmScheduler *s, const FmNode *node, const FmSpan *span)
{
    FmMoment now = fm_clock_moment(&node->clock, s->now);
    if (!fm_span_is_musical(*span))
        return fm_span_ticks(&s->base, *span);
    return fm_moment_time(&node->clock, fm_moment_after(&node->clock, now, *span)) - now.ticks;
}

static void reached_limit(FmScheduler *s, FmTimer *timer);

static FmDate release_of(const FmScheduler *s, const FmNode *node, Stop stop)
{
    if (node->times[FM_RELEASE])
        return ticks_from_now(s, node, node->times[FM_RELEASE]);
    /* A fade-out cannot start ahead of an end that nobody foresaw, so it follows that end. */
    bool foreseen = node->limit.ring == reached_limit && fabsl(node->limit.date - s->now) < 1;
    if (stop.cut_short && node->times[FM_FADE_OUT] && !foreseen)
        return ticks_from_now(s, node, node->times[FM_FADE_OUT]);
    return stop.release;
}

static void send_exits(FmScheduler *s, FmNode *node)
{
    for (int i = 0; i < node->exit_count && !node->ghost; i++) {
        s->listener->sent(s, node->exits[i].origin);
        FmControl *target =
            fm_control_in(node->exits[i].target, s->edition); /* if an edit stops it */
        if (target)
            fm_control_send(s, target, node->exits[i].value);
    }
}

static void halt(FmScheduler *s, FmNode *node, Stop stop);

static void halt_children(FmScheduler *s, FmNode *node, Stop stop)
{
    while (node->active.first)
        halt(s, FM_OWNER(node->active.first, FmNode, sibling), stop);
}

/* It has ended as far as the score can tell, but sounds on under an ancestor's release. */
static void haunt(FmScheduler *s, FmNode *node)
{
    for (FmLink *link = node->active.first; link; link = link->next)
        haunt(s, FM_OWNER(link, FmNode, sibling));
    if (node->status == FM_RUNNING && !node->ghost) {
        s->listener->stopped(s, node, FM_NEVER);
        send_exits(s, node);
    }
    node->ghost = true;
}

static void cancel_marks(FmScheduler *s, FmNode *node)
{
    for (int i = 0; i < node->mark_count; i++)
        fm_timer_cancel(s, &node->marks[i].timer);
}

static void rest(FmScheduler *s, FmNode *node, Stop stop)
{
    halt_children(s, node, stop);
    if (node->status == FM_RELEASING && node->fades_children && node->behaviour->halt)
        node->behaviour->halt(s, node); /* its children, playing on, may have armed its syncs */
    cancel_marks(s, node);
    fm_timer_cancel(s, &node->step);
    fm_chain_leave(&node->sibling);
    node->status = FM_DONE;
}

static void released(FmScheduler *s, FmTimer *timer)
{
    rest(s, FM_OWNER(timer, FmNode, step), (Stop){0});
}

static void detach(FmScheduler *s, FmNode *node)
{
    FmHook *hooks[] = {&node->speed,   &node->tempo,      &node->meter,
                       &node->trigger, &node->start_date, &node->stop_date};
    for (size_t i = 0; i < sizeof hooks / sizeof hooks[0]; i++)
        fm_chain_leave(&hooks[i]->link);
    fm_timer_cancel(s, &node->limit);
    if (node->fades)
        fm_chain_leave(&node->fades->link);
    if (node->end && !node->end->shared)
        fm_sync_disarm(s, node->end);
}

static void halt(FmScheduler *s, FmNode *node, Stop stop)
{
    bool was_running = node->status == FM_RUNNING;
    if (was_running && node->fades && !node->fades->is_aimed)
        fm_fades_aim(s, node->fades, s->frame, s->frame);
    detach(s, node);
    if (!was_running) {
        rest(s, node, stop);
        return;
    }
    stop.release = release_of(s, node, stop);
    node->fades_children = stop.release > LONGEST_CUT * s->base.second && node->track &&
                           (node->times[FM_RELEASE] || node->times[FM_FADE_OUT]);
    fm_fibers_halt(s, node);
    if (node->behaviour->halt)
        node->behaviour->halt(s, node);
    for (FmLink *link = node->active.first, *next; link; link = next) {
        FmNode *child = FM_OWNER(link, FmNode, sibling);
        next = link->next;
        if (node->fades_children || (child->index < 0 && stop.release > 0))
            haunt(s, child);
        else if (child->status != FM_RELEASING)
            halt(s, child, stop);
    }
    s->listener->stopped(s, node, stop.release);
    send_exits(s, node);

    if (!node->active.first && !(node->mark_count && stop.release > 0)) {
        rest(s, node, stop);
        return;
    }
    FmDate until = s->now + stop.release;
    for (FmLink *link = node->active.first; link; link = link->next) {
        FmNode *child = FM_OWNER(link, FmNode, sibling);
        if (child->status == FM_RELEASING && child->index >= 0 && !node->fades_children)
            until = fmaxl(until, child->step.date);
    }
    node->status = FM_RELEASING;
    on_step(s, node, released, node->closes);
    fm_timer_set(s, &node->step, &node->clock, fm_clock_moment(&node->clock, until), FM_LATE);
}

static void tell_parent(FmScheduler *s, FmNode *node)
{
    FmNode *parent = node->parent;
    if (!parent || (parent->status != FM_RUNNING && parent->status != FM_RELEASING))
        return;
    parent->spent = FM_MAX(parent->spent, s->horizon);
    if (node->index < 0)
        fm_marks_settle(s, parent);
    else if (parent->status == FM_RUNNING || parent->fades_children)
        parent->behaviour->child_over(s, parent, node);
}

void fm_node_finish(FmScheduler *s, FmNode *node, FmEnding ending)
{
    bool cut_short = ending != FM_AT_ITS_END;
    /* Whichever child ended last, what follows does not see a press that any of them used. */
    s->horizon = FM_MAX(s->horizon, node->spent);
    if (cut_short && !node->end && node->parent)
        fm_node_leave_plan(node->parent);
    if (cut_short) {
        node->cause.timed_out = ending == FM_BY_TIMEOUT;
        node->cut_until = s->frame + 1;
    }
    halt(s, node, (Stop){cut_short ? FM_USUAL_RELEASE * s->base.second : 0, cut_short});
    if (node->end && node->end->shared)
        fm_sync_reach(s, node->end, node);
    tell_parent(s, node);
}

static void content_ended(FmScheduler *s, FmTimer *timer)
{
    fm_node_finish(s, FM_OWNER(timer, FmNode, step), FM_AT_ITS_END);
}

void fm_node_check_content(FmScheduler *s, FmNode *node)
{
    if (node->status != FM_RUNNING || !node->form_over)
        return;
    if (node->content_mark >= 0 && !node->marks[node->content_mark].reached)
        return;
    if (node->end) {
        if (fm_sync_awaits_content(node))
            fm_sync_reach(s, node->end, node);
    } else if (!node->times[FM_DURATION] || node->never_pads) {
        on_step(s, node, content_ended, node->closes);
        fm_timer_set_now(s, &node->step, FM_EARLY);
    }
}

void fm_node_form_over(FmScheduler *s, FmNode *node)
{
    node->form_over = true;
    fm_node_check_content(s, node);
}

static void reached_min(FmScheduler *s, FmTimer *timer)
{
    FmNode *node = FM_OWNER(timer, FmNode, step);
    fm_sync_reach(s, node->end, node);
}

static void reached_limit(FmScheduler *s, FmTimer *timer)
{
    FmNode *node = FM_OWNER(timer, FmNode, limit);
    if (node->end)
        fm_sync_expire(s, node->end, node);
    else
        fm_node_finish(s, node, FM_AT_ITS_END);
}

static void stopped_on_date(FmScheduler *s, FmTimer *timer)
{
    fm_node_finish(s, FM_OWNER(timer, FmNode, limit), FM_BY_TRIGGER);
}

static void set_bounds(FmScheduler *s, FmNode *node)
{
    const FmSpan *least = node->times[FM_MIN], *most = node->times[FM_MAX];
    if (!node->end || fm_sync_is_rigid(node))
        least = most = node->times[FM_DURATION];
    node->limit.ring = most ? reached_limit : NULL;
    node->limit.order = node->closes;
    if (most) {
        bool instant = !node->end && node->instant && !node->children.count;
        fm_timer_set(s, &node->limit, &node->clock, fm_node_after(node, *most),
                     instant ? FM_EARLY : FM_LATE);
    }
    if (!node->end)
        return;
    if (!node->end->shared)
        fm_sync_begin(s, node->end);
    if (!fm_sync_awaits_content(node)) {
        on_step(s, node, reached_min, node->opens);
        fm_timer_set(s, &node->step, &node->clock,
                     fm_node_after(node, least ? *least : (FmSpan){0}), FM_EARLY);
    }
    fm_sync_assume(s, node->end, node);
}

static void fired_by_hand(FmScheduler *s, FmHook *hook, const FmRamp *ramp)
{
    (void)ramp;
    FmNode *node = FM_OWNER(hook, FmNode, trigger);
    if (hook->control->pressed != s->serial)
        return;
    if (node->end) {
        fm_sync_request(s, node->end);
        return;
    }
    s->horizon = s->serial;
    fm_timer_cancel(s, &node->limit);
    node->limit.ring = stopped_on_date;
    fm_timer_set_now(s, &node->limit, FM_EARLY);
}

static FmMoment moment_of_date(const FmNode *group, FmValue date)
{
    if (date.kind == FM_NOTHING || date.kind == FM_WORD)
        return (FmMoment){.ticks = FM_NEVER};
    return fm_node_after(group, (FmSpan){.seconds = date.kind == FM_NUMBER ? date.number : 0,
                                         .beats = date.kind == FM_BEATS ? date.number : 0,
                                         .bars = date.kind == FM_BARS ? date.number : 0});
}

static void stop_date_set(FmScheduler *s, FmHook *hook, const FmRamp *ramp)
{
    (void)ramp;
    FmNode *node = FM_OWNER(hook, FmNode, stop_date);
    fm_timer_cancel(s, &node->limit);
    node->limit.ring = stopped_on_date;
    fm_timer_set(s, &node->limit, &node->parent->clock,
                 moment_of_date(node->parent, hook->control->value), FM_LATE);
}

static void heed_ends(FmScheduler *s, FmNode *node)
{
    set_bounds(s, node);
    if (node->fades)
        fm_chain_join(&s->fades, &node->fades->link);
    node->trigger.heard = fired_by_hand;
    fm_hook_attach(&node->trigger);
    if (node->stop_date.control) {
        node->stop_date.heard = stop_date_set;
        fm_hook_attach(&node->stop_date);
        stop_date_set(s, &node->stop_date, NULL);
    }
}

static bool is_due(const FmScheduler *s, const FmTimer *timer)
{
    return timer->set && timer->date < s->now + 1;
}

static bool is_firing(const FmScheduler *s, const FmSync *sync)
{
    for (int i = 0; sync->armed && i < sync->inputs.count; i++)
        if (is_due(s, &sync->inputs.nodes[i]->limit))
            return true;
    return is_due(s, &sync->firing);
}

/* What would start just as an ancestor ends does not, unless it takes no time. */
static bool is_closing(const FmScheduler *s, const FmNode *node)
{
    for (; node->parent; node = node->parent) {
        const FmNode *parent = node->parent;
        const FmSpan *release = parent->times[FM_RELEASE];
        bool sounds_on = node->index < 0 && (release ? !fm_span_is_zero(*release)
                                                     : parent->end && !fm_sync_is_rigid(parent));
        if (is_due(s, &parent->limit) ||
            (parent->end && parent->end->shared && is_firing(s, parent->end)))
            return !sounds_on;
    }
    return false;
}

static void start(FmScheduler *s, FmTimer *timer)
{
    FmNode *node = FM_OWNER(timer, FmNode, step);
    fm_chain_leave(&node->start_date.link);
    if (!node->instant && is_closing(s, node))
        return;
    FmDate date = s->now;
    node->status = FM_RUNNING;
    node->ready = node->form_over = false;
    s->horizon = node->spent = FM_MAX(s->horizon, node->spent);
    if (node->fades)
        node->fades->is_aimed = false;
    fm_node_start_clock(s, node, date);
    fm_node_heed_clock(node);
    FmCause inherited = node->cause;
    heed_ends(s, node);
    s->listener->started(s, node);

    /* Content that starts part of the way in starts in the past, and catches up at once. */
    if (node->times[FM_SKIP])
        s->now = fm_clock_date(&node->clock, 0);
    fm_marks_begin(s, node);
    for (int i = 0; i < node->embedded.count; i++)
        fm_node_cue(s, node->embedded.nodes[i], inherited);
    node->behaviour->begin(s, node);
    node->cause = (FmCause){.since = s->horizon};
    fm_marks_settle(s, node);
    s->now = date;
}

static void start_date_set(FmScheduler *s, FmHook *hook, const FmRamp *ramp)
{
    (void)ramp;
    FmNode *node = FM_OWNER(hook, FmNode, start_date);
    fm_timer_set(s, &node->step, &node->parent->clock,
                 moment_of_date(node->parent, hook->control->value), FM_LATE);
}

void fm_node_admit(FmScheduler *s, FmNode *node, FmCause cause)
{
    FmNode *parent = node->parent;
    if (node->sibling.chain) /* the pass before is still fading */
        halt(s, node, (Stop){FM_USUAL_RELEASE * s->base.second, false});
    if (node->sibling.chain)
        rest(s, node, (Stop){FM_USUAL_RELEASE * s->base.second, false});
    node->status = FM_CUED;
    node->cause = cause;
    node->ghost = parent && (parent->ghost || parent->status == FM_RELEASING);
    on_step(s, node, start, node->opens);
    if (parent)
        fm_chain_join(&parent->active, &node->sibling);

    if (parent && node->start_date.control) {
        node->start_date.heard = start_date_set;
        fm_hook_attach(&node->start_date);
        start_date_set(s, &node->start_date, NULL);
    } else if (parent && node->times[FM_AT] && !fm_span_is_zero(*node->times[FM_AT])) {
        FmMoment now = fm_clock_moment(&parent->clock, s->now);
        FmMoment moment = fm_moment_after(&parent->clock, now, *node->times[FM_AT]);
        fm_timer_set(s, &node->step, &parent->clock, moment, FM_LATE);
    } else {
        /* The score itself starts after the inputs of its first frame. */
        fm_timer_set_now(s, &node->step, parent ? FM_EARLY : FM_LATE);
    }
}

static void report_skipped(FmScheduler *s, FmNode *node)
{
    s->listener->skipped(s, node);
    for (int i = 0; i < node->children.count; i++)
        report_skipped(s, node->children.nodes[i]);
    for (int i = 0; i < node->embedded.count; i++)
        report_skipped(s, node->embedded.nodes[i]);
}

static void die(FmScheduler *s, FmTimer *timer)
{
    FmNode *node = FM_OWNER(timer, FmNode, step);
    fm_chain_leave(&node->start_date.link);
    fm_chain_leave(&node->sibling);
    node->status = FM_DEAD;
    if (!node->ghost)
        report_skipped(s, node);
    if (node->end && node->end->shared)
        fm_sync_lose(s, node->end);
    tell_parent(s, node);
}

void fm_node_skip(FmScheduler *s, FmNode *node, FmCause cause)
{
    fm_node_admit(s, node, cause);
    on_step(s, node, die, node->opens);
    fm_timer_set_now(s, &node->step, FM_EARLY);
}

void fm_node_cue(FmScheduler *s, FmNode *node, FmCause cause)
{
    if (!node->condition.count || fm_is_sought(s, node) ||
        fm_program_holds(&node->condition, cause))
        fm_node_admit(s, node, cause);
    else
        fm_node_skip(s, node, cause);
}

/* An edit has moved its end into the past. */
static void overtaken(FmScheduler *s, FmTimer *timer)
{
    FmNode *node = FM_OWNER(timer, FmNode, limit);
    node->cut_until = s->frame + 1;
    halt(s, node, (Stop){FM_EDIT_FADE * s->base.second, true});
    tell_parent(s, node);
}

void fm_node_resume(FmScheduler *s, FmNode *node)
{
    node->ready = false;
    fm_node_heed_clock(node);
    heed_ends(s, node);
    if (!node->end && node->limit.ring == reached_limit &&
        fm_clock_date(&node->clock, fm_moment_time(&node->clock, node->limit.moment)) <
            s->now - s->base.frame)
        node->limit.ring = overtaken;
    fm_marks_begin(s, node);
}

void fm_node_withdraw(FmScheduler *s, FmNode *node)
{
    detach(s, node);
    cancel_marks(s, node);
    fm_timer_cancel(s, &node->step);
}

void fm_node_dismiss(FmScheduler *s, FmNode *node)
{
    Stop stop = {FM_EDIT_FADE * s->base.second, true};
    node->cut_until = s->frame + 1;
    halt(s, node, stop);
    rest(s, node, stop);
}
