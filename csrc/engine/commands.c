/* Commands in: messages for their frames, deeds for fibers, and new editions of the score. */
#include "engine/engine.h"
#include "run/succession.h"

/* One that is late takes effect at once, and is reported. */
static int64_t not_before_now(FmEngine *engine, int64_t frame)
{
    int64_t first = engine->frame + engine->settled;
    if (frame != FM_AT_ONCE && frame < engine->frame)
        fm_engine_notify(engine, (FmNotice){.kind = FM_NOTICE_LATE,
                                            .value = fm_number((double)(first - frame))});
    return FM_MAX(frame, first);
}

static void take_deed(FmEngine *engine, FmDeed *deed)
{
    FmScheduler *s = &engine->stage.scheduler;
    bool acts = deed->kind >= FM_DEED_SET && deed->kind <= FM_DEED_NOTE;
    deed->floor = acts ? not_before_now(engine, deed->floor)
                       : FM_MAX(deed->floor, engine->frame + engine->settled);
    deed->control = fm_control_in(deed->control, engine->plan->edition);
    while (deed->node && deed->node->edition < engine->plan->edition)
        deed->node = deed->node->heir;
    fm_fiber_take(s, deed);
}

void fm_engine_take_commands(FmEngine *engine)
{
    const FmFiberPool *fibers = engine->stage.scheduler.fibers;
    FmOrder order;
    while (engine->pending_count < FM_MOST_COMMANDS && (!fibers || fm_fibers_have_room(fibers)) &&
           fm_ring_read(&engine->commands, &order, 1)) {
        FmCommand command = order.command;
        if (order.is_deed) {
            take_deed(engine, &order.deed);
            continue;
        }
        if (command.kind == FM_COMMAND_FORGET) {
            fm_chain_join(&engine->lingering, &command.plan->lingering);
            continue;
        }
        command.frame = not_before_now(engine, command.frame);
        command.control = fm_control_in(command.control, engine->plan->edition);
        /* Editions go in order, and ahead of the inputs of their frame. */
        if (command.kind == FM_COMMAND_SUCCEED)
            command.frame = engine->last_edit = FM_MAX(command.frame, engine->last_edit);
        int at = engine->pending_count++;
        for (; at; at--) {
            const FmCommand *other = &engine->pending[at - 1];
            bool overtakes = other->frame == command.frame && command.kind == FM_COMMAND_SUCCEED &&
                             other->kind != command.kind;
            if (other->frame > command.frame || overtakes)
                break;
            engine->pending[at] = *other;
        }
        engine->pending[at] = command;
    }
}

static void succeed(FmEngine *engine, FmPlan *plan)
{
    FmStage *stage = &engine->stage;
    FmScheduler *s = &stage->scheduler;
    FmPlan *old = engine->plan;
    engine->plan = plan;
    s->edition = plan->edition;
    if (engine->sought)
        fm_engine_mark_sought(engine);
    fm_writers_hold(s, FM_SLICE);
    fm_controls_succeed(s);
    while (s->edges.first)
        fm_chain_leave(s->edges.first);
    fm_engine_watch_edges(engine);
    for (int i = 0; i < engine->pending_count; i++)
        engine->pending[i].control = fm_control_in(engine->pending[i].control, plan->edition);

    fm_runs_bequeath(stage);
    fm_score_succeed(s, old->root);
    fm_controls_forget(s);
    fm_fibers_succeed(s, plan->edition);
    fm_engine_introduce(engine, plan->root);
    fm_score_reconsider(s, plan->root);
    fm_runs_succeed(stage, &old->orphans);
    fm_chain_join(&engine->sounding, &old->sounding);
    fm_engine_notify(engine, (FmNotice){.kind = FM_NOTICE_SUCCEEDED, .subject = old});
}

static const FmCommand *due(const FmEngine *engine)
{
    const FmCommand *next =
        engine->pending_count ? &engine->pending[engine->pending_count - 1] : NULL;
    return next && next->frame <= engine->frame ? next : NULL;
}

void fm_engine_apply_edits(FmEngine *engine)
{
    for (const FmCommand *command;
         (command = due(engine)) && command->kind == FM_COMMAND_SUCCEED;) {
        engine->pending_count--;
        succeed(engine, command->plan);
    }
}

static void apply_input(FmEngine *engine, FmCommand command)
{
    FmScheduler *s = &engine->stage.scheduler;
    if (command.tag)
        fm_engine_notify(engine, (FmNotice){.kind = FM_NOTICE_INPUT, .key = command.tag});
    if (command.kind == FM_COMMAND_FIRE)
        fm_scheduler_fire(s, command.value.kind == FM_NUMBER ? command.value.number : 1);
    else if (command.control && command.control->edition == engine->plan->edition)
        fm_scheduler_input(s, command.control, command.value);
}

void fm_engine_apply_inputs(FmEngine *engine)
{
    for (; engine->cues_left && engine->cues->frame <= engine->frame; engine->cues_left--)
        apply_input(engine, *engine->cues++);
    while (due(engine))
        apply_input(engine, engine->pending[--engine->pending_count]);
}

void fm_engine_retire(FmEngine *engine)
{
    for (FmLink *link = engine->lingering.first, *next; link; link = next) {
        FmPlan *plan = FM_OWNER(link, FmPlan, lingering);
        next = link->next;
        if (!plan->orphans.first) {
            fm_chain_leave(link);
            fm_chain_leave(&plan->sounding);
            fm_engine_notify(engine, (FmNotice){.kind = FM_NOTICE_FORGOTTEN, .subject = plan});
        }
    }
}
