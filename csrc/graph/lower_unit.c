/* Units: their parameters, their channels, and where they end. */
#include "graph/lower.h"
#include "score/keyboard.h"
#include "units/registry.h"

static FmWire clock_value(FmLowering *lowering, int local)
{
    lowering->reads_clock = true;
    return fm_local(&lowering->graph, local);
}

static FmWire times(FmLowering *lowering, FmWire a, FmWire b)
{
    return fm_apply2(&lowering->graph, &fm_unit_multiply, a, b);
}

/* A duration in beats follows the tempo, until a message puts seconds in its place. */
static FmWire musical_time(FmLowering *lowering, FmSpan span, FmWire set)
{
    FmGraph *graph = &lowering->graph;
    FmWire parts[3];
    parts[0] = fm_constant(graph, span.seconds + span.samples / lowering->planner->plan->rate);
    parts[1] =
        times(lowering, clock_value(lowering, FM_LOCAL_BEAT), fm_constant(graph, span.beats));
    parts[2] = times(lowering, clock_value(lowering, FM_LOCAL_BAR), fm_constant(graph, span.bars));
    FmWire unset = fm_apply2(graph, &fm_unit_below, set, fm_constant(graph, 0));
    return fm_apply2(graph, &fm_unit_at_least, set,
                     times(lowering, fm_sum(graph, parts, 3), unset));
}

FmWire fm_span_wire(FmLowering *lowering, FmSpan span)
{
    FmGraph *graph = &lowering->graph;
    if (fm_span_is_musical(span))
        return musical_time(lowering, span, fm_constant(graph, -1));
    return fm_constant(graph, span.seconds + span.samples / lowering->planner->plan->rate);
}

static FmWire number_of(FmLowering *lowering, const FmSignal *owner, int index)
{
    FmPlan *plan = lowering->planner->plan;
    const FmOperand *operand = &owner->operands[index];
    if (fm_can_be_set(plan, owner, index) || !fm_is_given(operand) ||
        fm_span_is_musical(operand->span))
        return fm_control_wire(lowering, fm_control_of(plan, owner, index));
    return fm_constant(&lowering->graph, fm_span_value(operand->span, plan->rate).number);
}

FmLowered fm_lower_parameter(FmLowering *lowering, const FmSignal *owner, int index,
                             const FmParam *param)
{
    const FmOperand *operand = &owner->operands[index];
    if (param && param->note_gate && lowering->voicing && !operand->signal) {
        FmLowered gate = fm_new_lowered(lowering, 1);
        gate.channels[0] = fm_note_field(lowering, FM_NOTE_GATE);
        return gate;
    }
    FmLowered given = operand->signal ? fm_held(lowering, fm_lower(lowering, operand->signal))
                                      : (FmLowered){.width = 1};
    FmLowered value = fm_new_lowered(lowering, given.width);
    for (int c = 0; c < value.width; c++) {
        FmWire wire = operand->signal ? given.channels[c] : number_of(lowering, owner, index);
        bool clocked = param && param->clocked && !lowering->real_time;
        /* An automation is smooth already, and exact. */
        if (operand->signal && operand->signal->kind == FM_SIGNAL_CONTROL && wire.atom->steady &&
            owner->kind != FM_SIGNAL_CONSTANT && !(param && param->abrupt))
            wire = fm_apply1(&lowering->graph, &fm_unit_smooth, wire);
        if (clocked)
            wire = times(lowering, wire, clock_value(lowering, FM_LOCAL_SLOWNESS));
        value.channels[c] =
            fm_span_is_musical(operand->span) ? musical_time(lowering, operand->span, wire) : wire;
    }
    return value;
}

static FmLowered lower_arithmetic(FmLowering *lowering, const FmSignal *signal)
{
    const FmUnit *unit = signal->unit;
    FmLowered result = fm_new_lowered(lowering, signal->facts.width), operands[2] = {0};
    const int count = FM_MIN(unit->param_count, 2);
    int ending = 0, silent = 0;
    result.end.kind = FM_END_NONE;
    result.holds_after = true;
    for (int i = 0; i < count; i++) {
        operands[i] = fm_lower_operand(lowering, &signal->operands[i]);
        result.end = fm_earlier_end(lowering, result.end, operands[i].end);
        result.rings |= operands[i].rings;
    }
    for (int i = 0; i < count; i++) {
        bool scales =
            unit == &fm_unit_multiply || (!i && (unit == &fm_unit_divide || unit->keeps_zero));
        bool is_first = fm_same_end(operands[i].end, result.end);
        if (unit->risky && !scales) /* a divisor that has ended must not become 0 */
            operands[i] = fm_held(lowering, operands[i]);
        else if (scales && result.rings && (is_first || result.end.kind == FM_END_MARK))
            operands[i] = fm_silenced(lowering, operands[i]);
        ending += fm_ends(operands[i].end);
        silent += fm_ends(operands[i].end) && scales && operands[i].silent_after;
        result.silent_after |= is_first && scales && operands[i].silent_after;
        result.holds_after &=
            operands[i].holds_after && (is_first || operands[i].end.kind == FM_END_NONE);
    }
    result.silent_after |= ending && silent == ending;
    result.holds_after |= result.silent_after && !result.rings && operands[0].holds_after &&
                          operands[0].silent_after && fm_same_end(operands[0].end, result.end);
    for (int c = 0; c < result.width; c++) {
        FmWire a = fm_channel(lowering, &operands[0], c);
        result.channels[c] = count == 1 ? fm_apply1(&lowering->graph, unit, a)
                                        : fm_apply2(&lowering->graph, unit, a,
                                                    fm_channel(lowering, &operands[1], c));
    }
    return result;
}

static FmLowered lower_setting(FmLowering *lowering, double number)
{
    FmLowered setting = fm_new_lowered(lowering, 1);
    setting.channels[0] = fm_constant(&lowering->graph, isnan(number) ? 0 : number);
    return setting;
}

/* An envelope whose times are known ends on a date; otherwise it says so itself. */
static FmEnd envelope_end(FmLowering *lowering, const FmSignal *signal, FmEnd so_far,
                          FmAtom *instance)
{
    FmSpan span;
    if (lowering->draft && fm_envelope_span(signal, &span))
        return fm_end_after(span);
    if (lowering->draft)
        return (FmEnd){.kind = FM_END_NEVER};
    return fm_later_end(lowering, so_far,
                        (FmEnd){.kind = FM_END_WIRE, .alive = {instance, instance->outputs - 1}});
}

/* What the instances of one unit are made from. */
typedef struct {
    FmSignal *signal;
    FmLowered input, *params;
    FmSetup *setup;
    int generation;
} Making;

static FmSetup *new_setup(FmLowering *lowering, FmSignal *signal)
{
    FmSetup *setup = FM_NEW(lowering->graph.arena, FmSetup, 1);
    *setup = fm_setup_of(&lowering->planner->survey, signal, lowering->planner->arena);
    return setup;
}

static void make_instances(FmLowering *lowering, const Making *making, FmLowered *result)
{
    FmGraph *graph = &lowering->graph;
    FmSignal *template = fm_template_of(making->signal);
    const FmUnit *unit = template->unit;
    const FmSetup *setup = making->setup;
    for (int i = 0; i < unit->param_count; i++)
        if (unit->params[i].kind > FM_PARAM_SECONDS)
            making->params[i] = lower_setting(lowering, setup->numbers[i]);

    const int outputs = fm_instance_outputs(unit, setup), count = unit->param_count + setup->inputs;
    FmWire *in = FM_NEW(graph->arena, FmWire, count);
    graph->origin = template;
    graph->generation = making->generation;
    for (int instance = 0; instance * outputs < result->width; instance++) {
        for (int i = 0; i < count; i++)
            in[i] = i < unit->param_count
                        ? fm_channel(lowering, &making->params[i], instance)
                        : fm_channel(lowering, &making->input,
                                     instance * setup->inputs + i - unit->param_count);
        FmAtom *atom = fm_atom(graph, unit, in, count, outputs + unit->ends);
        atom->setup = setup;
        atom->data = template->data;
        /* In a voice the note makes it differ, and not the lane. */
        int run = lowering->voicing ? instance : template->facts.runs++;
        atom->seed =
            fm_hash(fm_hash(lowering->planner->assembler.seed, (uint64_t) template->facts.rank),
                    (uint64_t)run);
        atom->latency += unit->latency ? unit->latency(setup) : 0;
        for (int c = 0; c < outputs; c++) {
            FmWire wire = {atom, c};
            result->channels[instance * outputs + c] =
                unit->risky ? fm_apply1(graph, &fm_unit_guard, wire) : wire;
        }
        if (unit->ends)
            result->end = envelope_end(lowering, making->signal,
                                       instance ? result->end : (FmEnd){FM_END_NONE}, atom);
    }
    graph->generation = 0;
}

/* Fades from the generation before, unless that had another width or latency. */
static void fade_from_former(FmLowering *lowering, Making making, FmLowered *result)
{
    FmGraph *graph = &lowering->graph;
    const FmSignal *template = fm_template_of(making.signal);
    const FmUnit *unit = template->unit;
    FmOperand operands[] = {*fm_input_of(making.signal), {.signal = template->former}};
    FmSetup *setup = new_setup(lowering, &(FmSignal){.kind = FM_SIGNAL_FEED, .operands = operands});
    if (fm_instance_outputs(unit, setup) != fm_instance_outputs(unit, making.setup) ||
        (unit->latency && unit->latency(setup) != unit->latency(making.setup)))
        return;
    graph->generation = making.generation--;
    FmWire rise = fm_apply1(graph, &fm_unit_ramp, fm_constant(graph, FM_EDIT_FADE));
    FmWire fall = fm_apply2(graph, &fm_unit_add, fm_apply1(graph, &fm_unit_negate, rise),
                            fm_constant(graph, 1));
    FmLowered former = fm_new_lowered(lowering, result->width);
    making.setup = setup;
    make_instances(lowering, &making, &former);
    for (int c = 0; c < result->width; c++) {
        FmWire leaving = times(lowering, former.channels[c], fall);
        result->channels[c] =
            fm_apply2(graph, &fm_unit_add, leaving, times(lowering, result->channels[c], rise));
    }
}

FmLowered fm_lower_unit(FmLowering *lowering, FmSignal *signal)
{
    FmSignal *template = fm_template_of(signal);
    const FmUnit *unit = template->unit;
    if (unit->pointwise && !unit->doc)
        return lower_arithmetic(lowering, signal);

    FmLowered result = fm_new_lowered(lowering, signal->facts.width);
    Making making = {.signal = signal};
    if (unit->inputs) {
        making.input = fm_silenced(lowering, fm_lower_operand(lowering, fm_input_of(signal)));
        result.end = making.input.end.kind == FM_END_NONE ? result.end : making.input.end;
        result.silent_after = true;
        result.rings = making.input.rings || unit->ring || unit->latency;
    }
    making.setup = new_setup(lowering, signal);
    making.params = FM_NEW(lowering->graph.arena, FmLowered, unit->param_count);
    for (int i = 0; i < unit->param_count; i++)
        if (unit->params[i].kind <= FM_PARAM_SECONDS)
            making.params[i] = fm_lower_parameter(lowering, template, i, &unit->params[i]);

    /* These carry on by themselves, or must not start again. */
    bool carries_on = unit->replace || unit->ends || template->data || lowering->voicing;
    making.generation = carries_on ? 0 : template->generation;
    make_instances(lowering, &making, &result);
    if (template->former && !carries_on)
        fade_from_former(lowering, making, &result);
    result.holds_after = unit->ends;
    result.silent_after |= unit->ends_at_zero;
    return result;
}
