/* An interval's tape: its signals, released at its end; its children; fades; effects; gain. */
#include <string.h>

#include "graph/lower.h"
#include "units/registry.h"

typedef FM_LIST(FmLowered) Signals;

typedef struct {
    FmLowering lowering;
    FM_LIST(int) ringing_marks;
    FmWire release; /* of whatever does not ring on */
    FmWire fade;
    int sent_latency; /* the most that any of its sends is delayed to */
} Builder;

static FmWire release_gain(Builder *builder, int mark)
{
    if (mark == -1 && builder->release.atom)
        return builder->release;
    int *data = FM_NEW(builder->lowering.planner->arena, int, 1);
    *data = mark;
    FmWire gain = {fm_source(&builder->lowering.graph, &fm_unit_release, data), 0};
    return mark == -1 ? (builder->release = gain) : gain;
}

static FmLowered scaled(FmLowering *lowering, FmLowered signal, const FmUnit *unit,
                        const FmLowered *gain)
{
    FmLowered result = fm_new_lowered(lowering, FM_MAX(signal.width, gain->width));
    for (int c = 0; c < result.width; c++) {
        FmWire channel = fm_channel(lowering, &signal, c);
        result.channels[c] =
            fm_apply2(&lowering->graph, unit, channel, fm_channel(lowering, gain, c));
    }
    return result;
}

static bool rings_on(const FmLowered *signal)
{
    return signal->rings && fm_ends(signal->end);
}

/* Stops a signal with its interval, unless it has ended by itself and only its tail is left. */
static FmLowered released(Builder *builder, FmLowered signal)
{
    FmLowering *lowering = &builder->lowering;
    int mark = rings_on(&signal) ? fm_mark_of(lowering, signal.end) : -1;
    if (mark >= 0)
        FM_PUSH(lowering->graph.arena, builder->ringing_marks, mark);
    FmWire gain = release_gain(builder, mark);
    FmLowered result =
        scaled(lowering, signal, &fm_unit_gate, &(FmLowered){.channels = &gain, .width = 1});
    for (int c = 0; c < result.width; c++) {
        result.channels[c].atom->is_barrier = true;
        result.channels[c].atom->inner = mark < 0 ? FM_CONTENT : FM_RINGING;
    }
    return result;
}

static FmLowered faded(Builder *builder, FmLowered signal)
{
    const FmNode *node = builder->lowering.draft->node;
    if (!node->times[FM_FADE_IN] && !node->times[FM_FADE_OUT])
        return signal;
    if (!builder->fade.atom)
        builder->fade.atom = fm_source(&builder->lowering.graph, &fm_unit_fade, NULL);
    return scaled(&builder->lowering, signal, &fm_unit_multiply,
                  &(FmLowered){.channels = &builder->fade, .width = 1});
}

/* Connects the sends met so far. Those in the content are released and faded with it. */
static void connect_outlets(Builder *builder, bool in_content)
{
    FmLowering *lowering = &builder->lowering;
    for (int next = 0; fm_close_feedbacks(lowering), next < lowering->outlets.count; next++) {
        FmOutlet outlet = lowering->outlets.items[next];
        const FmSignal *described = outlet.send->operands[1].signal;
        const FmBus *bus = fm_bus_of(lowering->planner, described);
        FmLowered level = fm_lower_parameter(lowering, outlet.send, 2, NULL),
                  sent = fm_silenced(lowering, outlet.input);
        sent = scaled(lowering, in_content ? faded(builder, released(builder, sent)) : sent,
                      &fm_unit_multiply, &level);
        const int latency = fm_latency_under(lowering->planner->drafts.items[0], &described->facts);
        builder->sent_latency = FM_MAX(builder->sent_latency, latency);
        for (int c = 0; c < (sent.width == 1 ? bus->width : sent.width); c++) {
            FmWire wire = fm_align(&lowering->graph, fm_channel(lowering, &sent, c), latency);
            FmAtom *send = fm_atom(&lowering->graph, &fm_unit_send, &wire, 1, 0);
            send->data = bus->samples + c * FM_SLICE;
            fm_keep_atom(send, FM_EFFECTS);
        }
    }
    lowering->outlets.count = 0;
}

static void connect_watches(FmLowering *lowering, FmTrack *track)
{
    FmWatches watches = lowering->draft->watches;
    track->taps = FM_NEW(lowering->planner->arena, FmTap *, watches.count);
    FM_EACH (watch, watches) {
        lowering->real_time = watch->tap->kind == FM_TAP_SPEED;
        FmLowered signal = fm_lower(lowering, watch->signal);
        signal = watch->tap->kind == FM_TAP_TRUTH ? fm_silenced(lowering, signal)
                                                  : fm_held(lowering, signal);
        FmWire wire = signal.channels[0];
        for (int c = 1; watch->tap->kind == FM_TAP_TRUTH && c < signal.width; c++)
            wire = fm_apply2(&lowering->graph, &fm_unit_at_least,
                             fm_apply1(&lowering->graph, &fm_unit_abs, wire),
                             fm_apply1(&lowering->graph, &fm_unit_abs, signal.channels[c]));
        FmAtom *tap = fm_atom(&lowering->graph, &fm_unit_tap, &wire, 1, 0);
        tap->data = track->taps[track->tap_count++] = watch->tap;
        fm_keep_atom(tap, FM_CONTENT);
    }
    lowering->real_time = false;
}

static FmLowered mix_children(Builder *builder, const FmFacts *children)
{
    FmLowering *lowering = &builder->lowering;
    const FmNode *node = lowering->draft->node;
    FmLowered mix = fm_lower_slot(lowering, 0, children);
    if (!node->times[FM_RELEASE] && !node->times[FM_FADE_OUT])
        return mix;
    FmWire gain = release_gain(builder, FM_CHILDREN_MARK);
    return scaled(lowering, mix, &fm_unit_multiply, &(FmLowered){.channels = &gain, .width = 1});
}

static FmLowered mix_content(Builder *builder)
{
    FmLowering *lowering = &builder->lowering;
    FmArena *arena = lowering->graph.arena;
    FmSignal *signal = lowering->draft->signal;
    FmOperands operands = fm_terms(&lowering->planner->survey, signal);
    Signals parts = {0}, plain = {0};
    FmFacts children = {0};
    FmEnd end = {FM_END_NONE};
    for (int i = 0; i < operands.count; i++) {
        if (fm_is_child(signal, &operands.items[i])) {
            const FmFacts *child = &operands.items[i].signal->facts;
            children = (FmFacts){
                .width = FM_MAX(children.width, child->width),
                .stage = FM_MAX(children.stage, child->stage),
                .latency = FM_MAX(children.latency, fm_latency_under(lowering->draft, child)),
                .live = children.live || child->live};
            continue;
        }
        FmLowered process = fm_silenced(lowering, fm_lower_operand(lowering, &operands.items[i]));
        end = fm_later_end(lowering, end, process.end);
        if (rings_on(&process))
            FM_PUSH(arena, parts, released(builder, process));
        else
            FM_PUSH(arena, plain,
                    (FmLowered){.channels = process.channels,
                                .width = process.width,
                                .end.kind = FM_END_NEVER});
    }
    if (plain.count)
        FM_PUSH(arena, parts, released(builder, fm_lower_sum(lowering, plain.items, plain.count)));
    if (children.width)
        FM_PUSH(arena, parts, mix_children(builder, &children));
    if (end.kind != FM_END_NONE)
        lowering->draft->node->content_mark = fm_mark_of(lowering, end);
    FmLowered mix = faded(builder, fm_lower_sum(lowering, parts.items, parts.count));
    mix.end = (FmEnd){.kind = FM_END_NEVER};
    return mix;
}

static void connect_output(Builder *builder, FmTrack *track, FmLowered mix)
{
    FmLowering *lowering = &builder->lowering;
    FmSignal *signal = lowering->draft->signal, *mixed = signal->operands[FM_MIXED].signal;
    FmSignal *effects = signal->operands[FM_EFFECT_CHAIN].signal;
    fm_lowered_is(lowering, mixed, mix);
    mix = effects ? fm_lower(lowering, effects) : mix;
    if (!signal->passage->is_stream) {
        FmLowered gain = fm_lower_parameter(lowering, signal, FM_GAIN, NULL);
        if (gain.width > 1 || !fm_is_constant(gain.channels[0], 1))
            mix = scaled(lowering, mix, &fm_unit_multiply, &gain);
    }
    if (signal->facts.tapped && track->node->index >= 0)
        FM_PUSH(lowering->graph.arena, lowering->outlets, (FmOutlet){signal->facts.tapped, mix});
    FmWire *channels = fm_new_lowered(lowering, track->width).channels;
    for (int c = 0; c < track->width; c++)
        channels[c] =
            fm_align(&lowering->graph, fm_channel(lowering, &mix, c), lowering->draft->latency);
    fm_keep_atom(fm_atom(&lowering->graph, &fm_unit_output, channels, track->width, 0), FM_EFFECTS);
    track->latency = lowering->draft->latency;
    track->lag = fm_latency_under(lowering->draft, &mixed->facts);
    track->patience =
        (int64_t)ceil((effects ? effects : mixed)->facts.ring * lowering->planner->plan->rate) +
        lowering->draft->latency;
}

static void *kept_copy(FmArena *arena, const void *items, int count, size_t size, size_t alignment)
{
    void *copy = fm_arena_take(arena, (size_t)count * size, alignment);
    return count ? memcpy(copy, items, (size_t)count * size) : copy;
}

#define KEEP(arena, list)                                              \
    kept_copy(arena, (list).items, (list).count, sizeof *(list).items, \
              _Alignof(__typeof__(*(list).items)))

static void make_runs(Builder *builder, FmTrack *track)
{
    FmLowering *lowering = &builder->lowering;
    FmPlanner *planner = lowering->planner;
    FmNode *node = track->node;
    node->marks = KEEP(planner->arena, lowering->marks);
    node->mark_count = lowering->marks.count;
    node->embedded = (FmNodes){KEEP(planner->arena, lowering->embedded), lowering->embedded.count};
    track->ringing_marks = KEEP(planner->arena, builder->ringing_marks);
    track->ringing_count = builder->ringing_marks.count;
    track->reads_clock = lowering->reads_clock;
    track->slot_count = 1 + node->embedded.count;
    track->run_count = lowering->draft->run_count;
    track->current = track->runs = FM_NEW(planner->arena, FmRun, track->run_count);
    lowering->graph.local_count = FM_LOCAL_MARKS + node->mark_count;

    FmSteps steps = fm_compile(&planner->assembler, &lowering->graph, &planner->scratch);
    for (FmRun *run = track->runs; run < track->runs + track->run_count; run++) {
        run->track = track;
        run->slots = FM_NEW(planner->arena, FmChain, track->slot_count);
        run->output = FM_NEW(planner->arena, float, track->width *FM_SLICE);
        run->tape.owner = run;
        run->tape.key = fm_hash(node->key, (uint64_t)(run - track->runs));
        fm_assemble(&planner->assembler, &lowering->graph, steps, &run->tape);
    }
}

void fm_build_track(FmPlanner *planner, FmDraft *draft)
{
    FmSignal *signal = draft->signal;
    FmNode *node = draft->node;
    if (!signal->operands[FM_MIXED].signal && !draft->watches.count)
        return;
    FmTrack *track = node->track = FM_NEW(planner->arena, FmTrack, 1);
    *track = (FmTrack){.node = node,
                       .parent = node->parent ? node->parent->track : NULL,
                       .width = signal->facts.width,
                       .slot = node->index < 0 ? draft->slot : 0};
    Builder builder = {
        .lowering = {.planner = planner,
                     .draft = draft,
                     .graph = {.arena = &planner->bench, .origin = signal, .voice = -1}}};
    builder.lowering.graph.delays_values = true;
    builder.lowering.graph.owner = planner->plan->is_live ? signal : NULL;
    connect_watches(&builder.lowering, track);
    FmLowered mix = signal->operands[FM_MIXED].signal ? mix_content(&builder) : (FmLowered){0};
    connect_outlets(&builder, true);
    if (track->width)
        connect_output(&builder, track, mix);
    connect_outlets(&builder, false);
    track->patience += FM_MAX(builder.sent_latency - draft->latency, 0);
    for (FmTrack *around = track; around && builder.sent_latency; around = around->parent)
        around->drain = FM_MAX(around->drain, builder.sent_latency - around->latency);
    make_runs(&builder, track);
}
