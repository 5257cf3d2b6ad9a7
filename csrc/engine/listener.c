/* Passes the scheduler's decisions on: to the runs, and as notices to the control thread. */
#include "engine/engine.h"
#include "score/sync.h"

const char *const fm_notice_names[] = {"start",    "stop",      "skip",      "message", "armed",
                                       "disarmed", "set",       "fault",     "late",    "input",
                                       "output",   "began",     "retimed",   "ended",   "passed",
                                       "freed",    "succeeded", "forgotten", NULL};

static FmEngine *engine_of(FmScheduler *s)
{
    return FM_OWNER(s, FmEngine, stage.scheduler);
}

/* Each of these answers an order, and Lua holds something until it comes. */
static bool is_answer(FmNoticeKind kind)
{
    return kind == FM_NOTICE_INPUT || kind >= FM_NOTICE_FREED;
}

/* Room in the ring that a notice of this kind must leave. What is only news goes first. */
static size_t room_to_leave(FmNoticeKind kind)
{
    const bool is_news = kind <= FM_NOTICE_MESSAGE || kind == FM_NOTICE_SET ||
                         kind == FM_NOTICE_LATE || kind == FM_NOTICE_OUTPUT;
    return is_answer(kind) ? 0 : is_news ? FM_KEPT_NOTICES : FM_KEPT_NOTICES - FM_KEPT_FOR_STATE;
}

void fm_engine_post(FmEngine *engine, const FmNotice *notice)
{
    FmRing *ring = &engine->notices;
    if (fm_ring_count(ring) + room_to_leave(notice->kind) >= ring->capacity ||
        !fm_ring_write(ring, notice, 1))
        engine->lost_notices++;
}

void fm_engine_notify(FmEngine *engine, FmNotice notice)
{
    notice.frame = engine->frame;
    fm_engine_post(engine, &notice);
}

void fm_engine_fault(FmContext *context, FmOp *op, unsigned lanes, const char *problem)
{
    FmOpInfo *info = op->info;
    for (int lane = 0; lane < info->used; lane++) {
        int voice = info->origins[lane].voice;
        if (voice >= 0 && op->tape->asleep >> voice & 1)
            lanes &= ~(1u << lane);
        op->tape->suspect |= lanes >> lane & 1;
        if ((lanes & ~info->named) >> lane & 1)
            fm_engine_notify(FM_OWNER(context, FmEngine, stage.context),
                             (FmNotice){.kind = FM_NOTICE_FAULT,
                                        .signal = info->origins[lane].signal,
                                        .text = problem});
    }
    info->named |= lanes;
}

static void report(FmScheduler *s, const FmNode *node, FmNoticeKind kind)
{
    const FmSignal *signal = node->origin;
    if (signal->name && !node->ghost)
        fm_engine_notify(engine_of(s), (FmNotice){.kind = kind, .signal = signal});
}

static FmReading read_clock(const FmScheduler *s, const FmNode *node)
{
    const FmClock *clock = &node->clock;
    const FmDate date = (FmDate)s->frame * s->base.frame, beat = fm_beat(clock);
    FmReading reading = {
        .seconds = (double)((fm_clock_time(clock, date) -
                             fm_moment_time(clock, fm_node_after(node, (FmSpan){0}))) /
                            s->base.second),
        .beats = (double)((fm_clock_position(clock, date) - node->start.position) / beat),
        .speed = fm_clock_speed(clock, date),
        .tempo = fm_clock_tempo(clock, date),
        .bar = (double)(clock->bar / beat),
        .bar_origin = (double)((clock->bar_origin - node->start.position) / beat),
    };
    FmDate soon = date + s->base.second / 1000;
    reading.ramps = fm_clock_speed(clock, soon) != reading.speed ||
                    fm_clock_tempo(clock, soon) != reading.tempo;
    return reading;
}

/* Lua follows the nodes that tasks stand on, and those whose ends can start one. */
static bool is_followed(const FmNode *node)
{
    return node->has_task || (node->parent && node->parent->has_task);
}

void fm_engine_introduce(FmEngine *engine, const FmNode *node)
{
    if (node->status != FM_RUNNING || node->ghost || !node->predecessor)
        return;
    if (!is_followed(node->predecessor))
        fm_engine_notify(engine, (FmNotice){.kind = FM_NOTICE_BEGAN,
                                            .key = node->key,
                                            .value = fm_number(1),
                                            .clock = read_clock(&engine->stage.scheduler, node)});
    for (FmLink *link = node->active.first; node->has_task && link; link = link->next)
        fm_engine_introduce(engine, FM_OWNER(link, FmNode, sibling));
}

static void sketch(FmScheduler *s, const FmNode *node, FmNoticeKind kind)
{
    if (node->ghost || !is_followed(node))
        return;
    FmNotice notice = {.kind = kind, .key = node->key};
    if (kind <= FM_NOTICE_RETIMED)
        notice.clock = read_clock(s, node);
    fm_engine_notify(engine_of(s), notice);
}

static void retimed(FmScheduler *s, FmNode *node)
{
    if (node->status == FM_RUNNING)
        sketch(s, node, FM_NOTICE_RETIMED);
}

static void report_ramps(FmScheduler *s, FmNode *node)
{
    if (node->status != FM_RUNNING)
        return;
    if ((!node->clock.plain || node->clock.tempo.length != 0) && read_clock(s, node).ramps)
        retimed(s, node);
    for (FmLink *link = node->active.first; node->has_task && link; link = link->next)
        report_ramps(s, FM_OWNER(link, FmNode, sibling));
}

void fm_engine_report_curves(FmEngine *engine)
{
    FmScheduler *s = &engine->stage.scheduler;
    for (FmLink *link = s->moving.first; link; link = link->next) {
        FmControl *control = FM_OWNER(link, FmControl, moving);
        const FmWriter *writer = fm_control_writer(control);
        if (writer && writer->fill)
            s->listener->set(s, control);
    }
    report_ramps(s, engine->plan->root);
}

static void freed(FmScheduler *s, int fiber)
{
    fm_engine_notify(engine_of(s), (FmNotice){.kind = FM_NOTICE_FREED, .key = (uint64_t)fiber});
}

static void started(FmScheduler *s, FmNode *node)
{
    sketch(s, node, FM_NOTICE_BEGAN);
    FmEngine *engine = engine_of(s);
    if (fm_engine_seeks(engine, node)) {
        engine->sought = NULL;
        s->assumed_until = FM_MIN(s->assumed_until, s->frame);
    }
    if (node->track)
        fm_track_start(&engine->stage, node->track);
    report(s, node, FM_NOTICE_START);
}

static void stopped(FmScheduler *s, FmNode *node, FmDate release)
{
    FmEngine *engine = engine_of(s);
    if (node->track && release != FM_NEVER)
        fm_track_stop(&engine->stage, node->track, release);
    report(s, node, FM_NOTICE_STOP);
    sketch(s, node, FM_NOTICE_ENDED);
    if (node == engine->plan->root)
        engine->ended = s->frame;
}

static void skipped(FmScheduler *s, FmNode *node)
{
    report(s, node, FM_NOTICE_SKIP);
    sketch(s, node, FM_NOTICE_PASSED);
}

static void marked(FmScheduler *s, FmNode *node, int mark)
{
    (void)s;
    fm_track_mark(node->track, mark);
}

static void armed(FmScheduler *s, FmSync *sync, bool is_armed)
{
    const FmCue *cue = sync->origin;
    fm_engine_notify(engine_of(s),
                     (FmNotice){.kind = is_armed ? FM_NOTICE_ARMED : FM_NOTICE_DISARMED,
                                .signal = sync->shared ? NULL : sync->owner->origin,
                                .subject = sync,
                                .text = cue->label});
}

static void sent(FmScheduler *s, const void *message)
{
    fm_engine_notify(engine_of(s), (FmNotice){.kind = FM_NOTICE_MESSAGE, .signal = message});
}

static void set(FmScheduler *s, FmControl *control)
{
    fm_engine_notify(
        engine_of(s),
        (FmNotice){.kind = FM_NOTICE_SET, .key = control->key, .value = control->value});
}

static void runaway(FmScheduler *s, FmNode *node)
{
    fm_engine_notify(engine_of(s),
                     (FmNotice){.kind = FM_NOTICE_FAULT,
                                .signal = node->origin,
                                .text = "went round without time passing, and was ended"});
}

const FmListener fm_engine_listener = {started, stopped, skipped, marked,  armed,
                                       sent,    set,     runaway, retimed, freed};
