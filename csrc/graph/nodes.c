/* From passages to the scheduler's nodes. */
#include "graph/planner.h"
#include "score/fade.h"
#include "score/fiber.h"
#include "score/forms.h"
#include "score/sync.h"

enum { MOST_RUNS = 16 };

/* How many passes of a looped interval can sound at once. */
static int overlapping_runs(const FmPlanner *planner, const FmDraft *draft)
{
    const FmSignal *signal = draft->signal;
    const FmPassage *passage = signal->passage;
    const FmSpan *release =
        passage->times[FM_RELEASE] ? passage->times[FM_RELEASE] : passage->times[FM_FADE_OUT];
    const FmSignal *parent = draft->node->parent->origin;
    bool interruptible = fm_has_formula(&passage->end.trigger) || signal->name ||
                         parent->passage->sync_count || passage->stop_date.signal;
    if (!interruptible && !passage->times[FM_RELEASE])
        release = NULL;
    const int latency = signal->facts.live ? draft->latency : signal->facts.latency;
    if (!release && !latency)
        return interruptible ? 2 : 1;
    FmPulse pulse = fm_own_pulse(signal, draft->pulse);
    double seconds =
        (double)latency / planner->plan->rate +
        (release ? fm_span_seconds(*release, planner->plan->rate, pulse.tempo, pulse.bar) : 0);
    return draft->pass_seconds > 0 ? (int)fmin(2 + seconds / draft->pass_seconds, MOST_RUNS)
           : release               ? MOST_RUNS / 2
                                   : 2;
}

static bool is_resized(const FmNode *old, const FmPassage *passage)
{
    const FmSpan *was = old->times[FM_DURATION], *is = passage->times[FM_DURATION];
    return is && (!was || was->seconds != is->seconds || was->samples != is->samples ||
                  was->beats != is->beats || was->bars != is->bars);
}

/* Finds the node's place among the editions, and tells its ancestors if it is a task. */
static void give_key(FmPlanner *planner, FmDraft *draft)
{
    FmPlan *plan = planner->plan, *old = plan->settings.predecessor;
    FmNode *node = draft->node;
    const FmPassage *passage = draft->signal->passage;
    uint64_t first = node->parent
                         ? fm_hash(node->parent->key, draft->signal->identity * 64 +
                                                          passage->form * 2 + (node->index < 0))
                         : 1;
    const FmNode *twin = fm_map_get(&planner->occurrences, first);
    node->key = twin ? twin->key + 1 : first;
    fm_map_set(&planner->occurrences, &planner->work, first, node);
    fm_map_set(&plan->nodes, planner->arena, node->key, node);
    node->edition = plan->edition;
    node->predecessor = old ? fm_map_get(&old->nodes, node->key) : NULL;
    node->joins_late = !passage->starts_afresh;
    if (node->predecessor && node->predecessor->track)
        draft->run_count =
            FM_MAX(draft->run_count, ((const FmTrack *)node->predecessor->track)->run_count);
    if (node->predecessor && node->in_loop && is_resized(node->predecessor, passage))
        draft->run_count = FM_MAX(draft->run_count, 2); /* a pass may have to fade out */
    for (FmNode *above = node;
         (passage->form == FM_FORM_TASK || !node->parent) && above && !above->has_task;
         above = above->parent) {
        above->has_task = true;
        plan->reporting_nodes += 1 + above->children.count;
    }
}

FmDraft *fm_draft(FmPlanner *planner, FmSignal *signal, const FmDraft *parent, int index)
{
    FmPlan *plan = planner->plan;
    FmNode *node = FM_NEW(planner->arena, FmNode, 1);
    FmDraft *draft = FM_NEW(&planner->work, FmDraft, 1);
    *draft = parent ? *parent : (FmDraft){.pulse = {FM_USUAL_TEMPO, FM_USUAL_BAR}, .run_count = 1};
    draft->watches = (FmWatches){0};
    draft->node = node;
    draft->signal = signal;
    node->origin = signal;
    node->index = index;
    node->content_mark = -1;
    if (parent) {
        node->parent = parent->node;
        node->in_loop = parent->node->in_loop || parent->signal->passage->form == FM_FORM_LOOP;
    }
    if (parent)
        node->in_endless_loop =
            parent->node->in_endless_loop || (parent->signal->passage->form == FM_FORM_LOOP &&
                                              parent->signal->passage->loop_times < 0);
    if (node->in_loop)
        draft->run_count = FM_MAX(draft->run_count, overlapping_runs(planner, draft));
    if (signal->name && signal->facts.placed == planner->survey.stamp)
        fm_raise(&plan->error, signal->where,
                 "the interval '%s' stands in the score twice; names must be unique, so make a "
                 "second one",
                 signal->name);
    signal->facts.placed = planner->survey.stamp;
    if (plan->is_live)
        give_key(planner, draft);
    if (signal->name)
        FM_PUSH(planner->arena, plan->named, node);
    plan->reporting_nodes += signal->name || signal->passage->form == FM_FORM_MESSAGE;
    FM_PUSH(&planner->work, planner->drafts, draft);
    return draft;
}

static void build_sync(FmPlanner *planner, FmDraft *owner, FmSync *sync, const FmCue *cue)
{
    sync->trigger = fm_link_formula(planner, &cue->trigger, &owner->watches, cue->where);
    sync->quantize = cue->quantize;
    sync->owner = owner->node;
    sync->origin = cue;
}

static void enrol(FmPlanner *planner, FmNodes *list, FmNode *node)
{
    /* The capacity is the count, rounded up to a power of two. */
    int capacity = list->count;
    if (!capacity || (capacity >= 4 && !(capacity & (capacity - 1))))
        list->nodes = fm_arena_grow(planner->arena, list->nodes, &capacity, sizeof(FmNode *));
    list->nodes[list->count++] = node;
}

static FmTimeline *build_timeline(FmPlanner *planner, FmDraft *draft)
{
    const FmPassage *passage = draft->signal->passage;
    FmNodes children = draft->node->children;
    FmTimeline *timeline = FM_NEW(planner->arena, FmTimeline, 1);
    *timeline = (FmTimeline){.syncs = FM_NEW(planner->arena, FmSync, passage->sync_count),
                             .sync_count = passage->sync_count};
    for (int i = 0; i < passage->sync_count; i++) {
        build_sync(planner, draft, &timeline->syncs[i], &passage->syncs[i]);
        timeline->syncs[i].shared = true;
        if (passage->syncs[i].grid >= 0) {
            timeline->syncs[i].grid = children.nodes[passage->syncs[i].grid];
            timeline->has_grids = true;
        }
    }
    for (int i = 0; i < children.count; i++) {
        const FmPlace *place = &passage->places[i];
        FmNode *child = children.nodes[i];
        child->awaits = place->after_count + (place->from >= 0);
        for (int a = 0; a < place->after_count; a++) {
            int joined = passage->places[place->after[a]].to;
            enrol(planner, &children.nodes[place->after[a]]->followers, child);
            if (joined >= 0)
                enrol(planner, &timeline->syncs[joined].waiters, child);
            child->awaits += joined >= 0;
        }
        if (place->from >= 0)
            enrol(planner, &timeline->syncs[place->from].followers, child);
        if (place->to >= 0) {
            child->end = &timeline->syncs[place->to];
            enrol(planner, &child->end->inputs, child);
        }
    }
    return timeline;
}

static FmMessage message_of(FmPlanner *planner, const FmSignal *signal)
{
    return (FmMessage){fm_target_control(planner, &signal->passage->target, signal->where),
                       signal->passage->value, signal};
}

static FmWriter writer_of(FmPlanner *planner, const FmDraft *draft)
{
    const FmPassage *passage = draft->signal->passage;
    return (FmWriter){.node = draft->node,
                      .points = passage->points,
                      .point_count = passage->point_count,
                      .target = fm_target_control(planner, &passage->target, draft->signal->where)};
}

static FmMapping *build_mapping(FmPlanner *planner, FmDraft *draft)
{
    const FmPassage *passage = draft->signal->passage;
    FmSignalMapping *made = FM_NEW(planner->arena, FmSignalMapping, 1);
    made->mapping.writer = writer_of(planner, draft);
    made->mapping.source.control =
        fm_target_control(planner, &passage->source, draft->signal->where);
    if (made->mapping.source.control)
        made->mapping.source.control->followed = true;
    if (passage->source_signal) {
        made->tap.target = made->mapping.writer.target;
        made->mapping.writer.fill = fm_tap_fill;
        made->tap.kind = FM_TAP_CURVE;
        FM_PUSH(&planner->work, draft->watches, (FmWatch){passage->source_signal, &made->tap});
    }
    draft->node->passive = true;
    return &made->mapping;
}

static void *build_detail(FmPlanner *planner, FmDraft *draft)
{
    const FmSignal *signal = draft->signal;
    switch (signal->passage->form) {
    case FM_FORM_TIMELINE:
        return build_timeline(planner, draft);
    case FM_FORM_LOOP: {
        FmLoop *loop = FM_NEW(planner->arena, FmLoop, 1);
        loop->times = signal->passage->loop_times;
        loop->again =
            fm_link_formula(planner, &signal->passage->again, &draft->watches, signal->where);
        return loop;
    }
    case FM_FORM_MESSAGE: {
        FmMessage *message = FM_NEW(planner->arena, FmMessage, 1);
        *message = message_of(planner, signal);
        return message;
    }
    case FM_FORM_AUTOMATION: {
        FmAutomation *automation = FM_NEW(planner->arena, FmAutomation, 1);
        automation->writer = writer_of(planner, draft);
        return automation;
    }
    case FM_FORM_SEQUENCER: {
        const FmPassage *passage = signal->passage;
        FmSequencer *sequencer = FM_NEW(planner->arena, FmSequencer, 1);
        *sequencer =
            (FmSequencer){.node = draft->node,
                          .target = fm_target_control(planner, &passage->target, signal->where),
                          .deeds = passage->deeds,
                          .deed_count = passage->deed_count,
                          .durations = passage->durations,
                          .duration_count = passage->duration_count,
                          .steps = passage->loop_times};
        return sequencer;
    }
    case FM_FORM_MAPPING:
        return build_mapping(planner, draft);
    default:
        return NULL;
    }
}

static FmControl *rate_control(FmPlanner *planner, FmDraft *draft, int index, FmTapKind kind)
{
    FmSignal *given = draft->signal->operands[index].signal;
    if (given && given->kind == FM_SIGNAL_CONTROL)
        return fm_control_of(planner->plan, given, 0);
    const FmOperand *operand = &draft->signal->operands[index];
    const bool is_usual = index == FM_SPEED ? operand->span.seconds == 1 : !fm_is_given(operand);
    if (!given && is_usual && !fm_can_be_set(planner->plan, draft->signal, index))
        return NULL;
    if (!given)
        return fm_control_of(planner->plan, draft->signal, index);
    FmTap *tap = fm_watch(planner, &draft->watches, given, kind);
    tap->node = draft->node;
    tap->control->value = (FmValue){0};
    return tap->control;
}

static void build_hooks(FmPlanner *planner, FmDraft *draft)
{
    FmNode *node = draft->node;
    const FmSignal *signal = draft->signal;
    node->start_date.control =
        fm_target_control(planner, &signal->passage->start_date, signal->where);
    node->stop_date.control =
        fm_target_control(planner, &signal->passage->stop_date, signal->where);
    if (signal->passage->is_stream || !signal->operands[FM_MIXED].signal)
        return;
    node->speed.control = rate_control(planner, draft, FM_SPEED, FM_TAP_SPEED);
    node->tempo.control = rate_control(planner, draft, FM_TEMPO, FM_TAP_LEVEL);
    node->meter.control = rate_control(planner, draft, FM_METER, FM_TAP_LEVEL);
    FmControl *rates[] = {node->speed.control, node->tempo.control, node->meter.control};
    for (int i = 0; i < FM_COUNT(rates); i++)
        if (rates[i])
            rates[i]->followed = true;
    if (signal->name)
        node->trigger.control = fm_control_of(planner->plan, signal, FM_TRIGGER);
}

static void build_children(FmPlanner *planner, FmDraft *draft)
{
    FmOperands operands = fm_terms(&planner->survey, draft->signal);
    FmNodes *children = &draft->node->children;
    FmDraft model = *draft;
    model.latency = 0;
    for (int i = 0; i < operands.count; i++)
        if (fm_is_child(draft->signal, &operands.items[i]))
            model.latency =
                FM_MAX(model.latency, fm_latency_under(draft, &operands.items[i].signal->facts));
    if (draft->signal->passage->form == FM_FORM_LOOP)
        model.pass_seconds =
            fm_length(&planner->survey, operands.items[0].signal, draft->pulse).least;
    children->nodes = FM_NEW(planner->arena, FmNode *, operands.count);
    for (int i = 0; i < operands.count; i++) {
        if (fm_is_child(draft->signal, &operands.items[i])) {
            children->nodes[children->count] =
                fm_draft(planner, operands.items[i].signal, &model, children->count)->node;
            children->count++;
        }
    }
}

void fm_build_node(FmPlanner *planner, FmDraft *draft)
{
    static const FmBehaviour *const behaviours[] = {
        &fm_parallel, &fm_sequence,   &fm_choice,  &fm_timeline, &fm_loop,
        &fm_message,  &fm_automation, &fm_mapping, &fm_task,     &fm_sequencer};
    FmNode *node = draft->node;
    FmSignal *signal = draft->signal;
    const FmPassage *passage = signal->passage;
    node->instant = !node->end && fm_length(&planner->survey, signal, draft->pulse).most == 0 &&
                    passage->form != FM_FORM_MAPPING;
    draft->pulse = fm_own_pulse(signal, draft->pulse);
    FmLength content = fm_content_length(&planner->survey, signal, draft->pulse);
    node->content_seconds = content.least;
    node->content_is_rigid = content.least == content.most;
    node->behaviour = behaviours[passage->form];
    node->never_pads = passage->never_pads;
    for (int i = 0; i < FM_TIMES; i++)
        node->times[i] = passage->times[i];
    node->planned.speed = signal->operands[FM_SPEED].span.seconds;
    node->planned.tempo = draft->pulse.tempo;
    node->planned.bar = draft->pulse.bar;
    if (passage->times[FM_FADE_IN] || passage->times[FM_FADE_OUT] || passage->times[FM_OVERLAP]) {
        node->fades = FM_NEW(planner->arena, FmFades, 1);
        node->fades->node = node;
    }
    if (passage->times[FM_OVERLAP]) {
        node->fades->duration.seconds = fm_length(&planner->survey, signal, draft->pulse).least;
        node->times[FM_DURATION] = &node->fades->duration;
    }
    node->condition = fm_link_formula(planner, &passage->condition, &draft->watches, signal->where);
    if (fm_has_formula(&passage->end.trigger)) {
        node->end = FM_NEW(planner->arena, FmSync, 1);
        build_sync(planner, draft, node->end, &passage->end);
        enrol(planner, &node->end->inputs, node);
    }
    node->exits = FM_NEW(planner->arena, FmMessage, passage->exit_count);
    for (; node->exit_count < passage->exit_count; node->exit_count++)
        node->exits[node->exit_count] = message_of(planner, passage->exits[node->exit_count]);
    planner->plan->reporting_nodes += passage->exit_count;
    build_hooks(planner, draft);
    build_children(planner, draft);
    node->detail = build_detail(planner, draft);
}
