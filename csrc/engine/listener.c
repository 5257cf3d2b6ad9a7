/* Passes the scheduler's decisions on: to the runs, and as notices to the control thread. */
#include "engine/engine.h"
#include "score/sync.h"

const char *const fm_notice_names[] = {"start",    "stop", "skip",  "message", "armed",
                                       "disarmed", "set",  "fault", "late",    NULL};

static FmEngine *engine_of(FmScheduler *s)
{
    return FM_OWNER(s, FmEngine, stage.scheduler);
}

void fm_engine_notify(FmEngine *engine, FmNotice notice)
{
    notice.frame = engine->frame;
    if (!fm_ring_write(&engine->notices, &notice, 1))
        engine->lost_notices++;
}

void fm_engine_fault(FmContext *context, FmOp *op, unsigned lanes, const char *problem)
{
    FmOpInfo *info = op->info;
    for (int lane = 0; lane < info->used; lane++) {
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

static void started(FmScheduler *s, FmNode *node)
{
    FmEngine *engine = engine_of(s);
    if (node == engine->sought) {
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
    if (node == engine->plan->root)
        engine->ended = s->frame;
}

static void skipped(FmScheduler *s, FmNode *node)
{
    report(s, node, FM_NOTICE_SKIP);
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
                                .subject = &sync->key,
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
        (FmNotice){.kind = FM_NOTICE_SET, .subject = control, .value = control->value});
}

static void runaway(FmScheduler *s, FmNode *node)
{
    fm_engine_notify(engine_of(s),
                     (FmNotice){.kind = FM_NOTICE_FAULT,
                                .signal = node->origin,
                                .text = "went round without time passing, and was ended"});
}

const FmListener fm_engine_listener = {started, stopped, skipped, marked,
                                       armed,   sent,    set,     runaway};
