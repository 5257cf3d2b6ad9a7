#include "score/fiber.h"

const char *const fm_deed_names[] = {"open", "join",   "fork", "wait", "to_beat", "to_frame",
                                     "set",  "assign", "note", "end",  "discard", NULL};

/* Fibers come after the whole score, so what is due just as its interval ends is not done. */
enum { FIRST_ORDER = 1 << 30 };

static void advance(FmScheduler *s, FmFiber *fiber);

static void pop(FmScheduler *s, FmFiber *fiber)
{
    FmDeed *deed = fiber->first;
    fiber->first = deed->next;
    deed->next = s->fibers->spare;
    s->fibers->spare = deed;
}

static void free_fiber(FmScheduler *s, FmFiber *fiber)
{
    while (fiber->first)
        pop(s, fiber);
    fm_timer_cancel(s, &fiber->timer);
    fm_chain_leave(&fiber->link);
    fm_chain_leave(&fiber->in_use);
    fiber->state = FM_FIBER_FREE;
    s->listener->freed(s, (int)(fiber - s->fibers->fibers));
}

static FmFiber *claim(FmScheduler *s, int number)
{
    FmFiber *fiber = &s->fibers->fibers[number];
    if (fiber->state == FM_FIBER_FREE) {
        *fiber = (FmFiber){.state = FM_FIBER_DORMANT};
        fm_chain_join(&s->fibers->in_use, &fiber->in_use);
    }
    return fiber;
}

/* A dead fiber drops its deeds until Lua ends it, so that its number is never in doubt. */
static void kill(FmScheduler *s, FmFiber *fiber)
{
    bool ended = false;
    fm_timer_cancel(s, &fiber->timer);
    fm_chain_leave(&fiber->link);
    fiber->state = FM_FIBER_DEAD;
    fiber->host = NULL;
    for (; fiber->first; pop(s, fiber)) {
        ended |= fiber->first->kind == FM_DEED_END;
        if (fiber->first->kind == FM_DEED_FORK)
            kill(s, &s->fibers->fibers[fiber->first->other]);
    }
    if (ended)
        free_fiber(s, fiber);
}

static void place(FmFiber *fiber, FmMoment cursor)
{
    const FmClock *clock = &fiber->host->clock;
    fiber->cursor = cursor;
    fiber->time = fm_moment_time(clock, cursor);
    fiber->position = cursor.musical && cursor.ticks == 0
                          ? cursor.position
                          : fm_clock_position_of(clock, fiber->time);
    fiber->waiting = false;
}

static void run_on(FmScheduler *s, FmFiber *fiber, FmNode *host, FmMoment cursor, bool holds)
{
    fiber->state = FM_FIBER_RUNNING;
    fiber->host = host;
    fiber->holds = holds;
    host->open_children += holds;
    fm_chain_join(&host->fibers, &fiber->link);
    place(fiber, cursor);
    advance(s, fiber);
}

/* A start that Lua foresaw does not come if something around it was cut short since. */
static bool is_stale(const FmFiber *fiber)
{
    for (const FmNode *node = fiber->host; node; node = node->parent)
        if (node->cut_until > fiber->born + 1)
            return true;
    return false;
}

static void bind_expected(FmScheduler *s, FmNode *node)
{
    while (node->status == FM_RUNNING && node->awaits_task && node->expected.first) {
        FmFiber *fiber = FM_OWNER(node->expected.first, FmFiber, link);
        node->awaits_task = is_stale(fiber);
        if (node->awaits_task)
            kill(s, fiber);
        else
            run_on(s, fiber, node, fm_node_after(node, (FmSpan){0}), true);
    }
}

static FmMoment moment_of_frame(const FmScheduler *s, const FmNode *node, int64_t frame)
{
    return fm_clock_moment(&node->clock, (FmDate)frame * s->base.frame);
}

static void open_fiber(FmScheduler *s, FmFiber *fiber)
{
    FmDeed deed = *fiber->first;
    pop(s, fiber);
    if (deed.node && deed.kind == FM_DEED_OPEN) {
        fiber->state = FM_FIBER_EXPECTED;
        fiber->host = deed.node;
        fiber->born = deed.frame;
        fm_chain_join(&deed.node->expected, &fiber->link);
        bind_expected(s, deed.node);
    } else if (deed.node && deed.node->status == FM_RUNNING) {
        run_on(s, fiber, deed.node, moment_of_frame(s, deed.node, deed.frame), false);
    } else {
        kill(s, fiber);
    }
}

void fm_deed_do(FmScheduler *s, const FmDeed *deed, const FmClock *clock)
{
    FmControl *control = deed->control;
    if (control && deed->kind == FM_DEED_ASSIGN)
        control->initial = deed->value;
    if (control && deed->kind != FM_DEED_NOTE)
        fm_control_send(s, control, deed->value);
    if (!control || deed->kind != FM_DEED_NOTE || !control->keyboard)
        return;
    FmNote note = deed->note;
    note.frame = s->frame;
    if (note.kind == FM_NOTE_ON && note.length >= 0) {
        FmDate end = fm_clock_date(
            clock, fm_moment_time(
                       clock, fm_moment_after(clock, fm_clock_moment(clock, s->now), deed->span)));
        note.length = (double)(fm_date_frame(&s->base, end) - s->frame);
        note.fields[FM_NOTE_DURATION] = (float)fminl((end - s->now) / s->base.second, 1e9L);
    }
    fm_keyboard_expire(control->keyboard, s->frame - s->ahead);
    fm_keyboard_press(control->keyboard, &note);
}

static void end_fiber(FmScheduler *s, FmFiber *fiber)
{
    FmNode *host = fiber->host;
    bool was_last = fiber->holds && !--host->open_children;
    free_fiber(s, fiber);
    if (was_last)
        fm_node_form_over(s, host);
}

static bool is_wait(const FmDeed *deed)
{
    return deed->kind >= FM_DEED_WAIT && deed->kind <= FM_DEED_TO_FRAME;
}

static void ring(FmScheduler *s, FmTimer *timer)
{
    FmFiber *fiber = FM_OWNER(timer, FmFiber, timer);
    if (fiber->state == FM_FIBER_DORMANT) {
        open_fiber(s, fiber);
        return;
    }
    if (fiber->waiting)
        place(fiber, timer->moment);
    for (const FmDeed *deed; (deed = fiber->first) && !is_wait(deed) && deed->floor <= s->frame;
         pop(s, fiber)) {
        if (deed->kind == FM_DEED_END) {
            end_fiber(s, fiber);
            return;
        }
        if (deed->kind == FM_DEED_FORK)
            run_on(s, &s->fibers->fibers[deed->other], fiber->host, fiber->cursor, fiber->holds);
        else
            fm_deed_do(s, deed, &fiber->host->clock);
    }
    advance(s, fiber);
}

static bool only_plays_notes(const FmTimer *timer)
{
    const FmFiber *fiber = FM_OWNER(timer, const FmFiber, timer);
    const FmDeed *deed = fiber->first;
    while (deed && deed->kind == FM_DEED_NOTE)
        deed = deed->next;
    return fiber->state == FM_FIBER_RUNNING && (!deed || is_wait(deed));
}

static FmMoment end_of_wait(const FmScheduler *s, const FmFiber *fiber, const FmDeed *deed)
{
    const FmNode *host = fiber->host;
    if (deed->kind == FM_DEED_TO_FRAME)
        return moment_of_frame(s, host, deed->frame);
    if (deed->kind == FM_DEED_TO_BEAT)
        return fm_moment_after(&host->clock, host->start, deed->span);
    FmMoment from = fm_span_is_musical(deed->span) ? (FmMoment){fiber->position, 0, true}
                                                   : (FmMoment){.ticks = fiber->time};
    return fm_moment_after(&host->clock, from, deed->span);
}

/* Sets the timer for the next deed. The result is the same whenever that deed arrived. */
static void advance(FmScheduler *s, FmFiber *fiber)
{
    const FmDeed *deed = fiber->first;
    bool opens = deed && fiber->state == FM_FIBER_DORMANT && deed->kind <= FM_DEED_JOIN;
    if (!deed || fiber->timer.set || (fiber->state != FM_FIBER_RUNNING && !opens))
        return;
    fiber->timer.floor = deed->floor;
    fiber->timer.ring = ring;
    fiber->timer.is_soft = only_plays_notes;
    if (opens)
        fiber->timer.order = FIRST_ORDER + deed->other;
    FmMoment moment = {.ticks = fiber->time};
    if (is_wait(deed)) {
        moment = end_of_wait(s, fiber, deed);
        fiber->waiting = true;
        pop(s, fiber);
    }
    fm_timer_set(s, &fiber->timer, opens ? NULL : &fiber->host->clock, moment, FM_LATE);
    fiber->timer.horizon = 0;
}

void fm_fiber_take(FmScheduler *s, const FmDeed *given)
{
    FmFiberPool *pool = s->fibers;
    FmFiber *fiber = &pool->fibers[given->fiber];
    if (given->kind == FM_DEED_DISCARD &&
        (fiber->state == FM_FIBER_DORMANT || fiber->state == FM_FIBER_EXPECTED))
        kill(s, fiber);
    if (given->kind == FM_DEED_DISCARD)
        return;
    claim(s, given->fiber);
    if (given->kind == FM_DEED_FORK)
        claim(s, given->other)->timer.order = FIRST_ORDER + (int)given->frame;

    FmDeed *deed = pool->spare ? pool->spare : &pool->deeds[pool->deeds_used++];
    pool->spare = deed->next;
    *deed = *given;
    deed->next = NULL;
    *(fiber->first ? &fiber->last->next : &fiber->first) = deed;
    fiber->last = deed;
    if (fiber->state == FM_FIBER_DEAD)
        kill(s, fiber);
    else
        advance(s, fiber);
}

void fm_fibers_halt(FmScheduler *s, FmNode *node)
{
    while (node->fibers.first)
        kill(s, FM_OWNER(node->fibers.first, FmFiber, link));
}

void fm_fibers_timers(FmScheduler *s, FmNode *node, void (*visit)(FmScheduler *, FmTimer *))
{
    for (FmLink *link = node->fibers.first; link; link = link->next)
        visit(s, &FM_OWNER(link, FmFiber, link)->timer);
}

void fm_fibers_succeed(FmScheduler *s, int edition)
{
    FmChain unvisited = {0}; /* killing one fiber may free any that it was to fork */
    fm_chain_join_all(&unvisited, &s->fibers->in_use);
    while (unvisited.first) {
        FmFiber *fiber = FM_OWNER(unvisited.first, FmFiber, in_use);
        fm_chain_join(&s->fibers->in_use, &fiber->in_use);
        for (FmDeed *deed = fiber->first; deed; deed = deed->next) {
            deed->control = fm_control_in(deed->control, edition);
            deed->node =
                deed->node && deed->node->edition < edition ? deed->node->heir : deed->node;
        }
        if (!fiber->host)
            continue;
        fiber->host = fiber->host->heir;
        if (!fiber->host) { /* a running one was killed with its node */
            kill(s, fiber);
            continue;
        }
        fm_chain_join(fiber->state == FM_FIBER_RUNNING ? &fiber->host->fibers
                                                       : &fiber->host->expected,
                      &fiber->link);
        fiber->timer.clock = fiber->timer.clock ? &fiber->host->clock : NULL;
    }
}

static void begin_task(FmScheduler *s, FmNode *node)
{
    node->open_children = 0;
    node->awaits_task = true;
    bind_expected(s, node);
}

const FmBehaviour fm_task = {.begin = begin_task};
