#include "graph/lower.h"

#include "units/registry.h"

enum { DEEPEST = 4000 };

FmLowered fm_new_lowered(FmLowering *lowering, int width)
{
    return (FmLowered){.channels = FM_NEW(lowering->graph.arena, FmWire, width),
                       .width = width,
                       .end.kind = FM_END_NEVER};
}

FmWire fm_channel(FmLowering *lowering, const FmLowered *signal, int channel)
{
    if (signal->width == 1)
        return signal->channels[0];
    return channel < signal->width ? signal->channels[channel] : fm_constant(&lowering->graph, 0);
}

FmWire fm_control_wire(FmLowering *lowering, const FmControl *control)
{
    if (control->motion && lowering->voicing)
        return fm_import(lowering, fm_control_wire(fm_outside(lowering), control));
    if (control->motion)
        return (FmWire){fm_source(&lowering->graph, &fm_unit_receive, control->motion), 0};
    return fm_shared(&lowering->graph, &control->level);
}

FmLowered fm_lower_operand(FmLowering *lowering, const FmOperand *operand)
{
    if (operand->signal)
        return fm_lower(lowering, operand->signal);
    FmLowered number = fm_new_lowered(lowering, 1);
    number.channels[0] =
        fm_constant(&lowering->graph, fm_is_given(operand) ? operand->span.seconds : 0);
    number.end.kind = FM_END_NONE;
    number.holds_after = true;
    return number;
}

static FmLowered *lower_terms(FmLowering *lowering, FmOperands operands)
{
    FmLowered *terms = FM_NEW(lowering->graph.arena, FmLowered, operands.count);
    for (int i = 0; i < operands.count; i++)
        terms[i] = fm_lower_operand(lowering, &operands.items[i]);
    return terms;
}

/* Gives `whole` the longest of the ends, and returns the parts with each silenced at its own. */
static FmLowered *outlast(FmLowering *lowering, const FmLowered *parts, int count, FmLowered *whole)
{
    FmLowered *ended = FM_NEW(lowering->graph.arena, FmLowered, count);
    whole->end = count ? (FmEnd){FM_END_NONE} : fm_end_after((FmSpan){0});
    for (int i = 0; i < count; i++) {
        whole->end = fm_later_end(lowering, whole->end, parts[i].end);
        whole->rings |= parts[i].rings;
    }
    whole->silent_after = whole->holds_after = true;
    for (int i = 0; i < count; i++) {
        ended[i] = whole->rings || !fm_same_end(parts[i].end, whole->end)
                       ? fm_silenced(lowering, parts[i])
                       : parts[i];
        bool is_number = ended[i].end.kind == FM_END_NONE,
             is_last = fm_same_end(ended[i].end, whole->end);
        whole->silent_after &=
            is_number ? fm_is_constant(ended[i].channels[0], 0) : ended[i].silent_after;
        whole->holds_after &= ended[i].holds_after ||
                              (!is_last && whole->end.kind == FM_END_AFTER && !ended[i].rings);
    }
    return ended;
}

FmLowered fm_lower_sum(FmLowering *lowering, const FmLowered *terms, int count)
{
    int width = 1;
    for (int i = 0; i < count; i++)
        width = FM_MAX(width, terms[i].width);
    FmLowered sum = fm_new_lowered(lowering, width), *ended = outlast(lowering, terms, count, &sum);
    FmWire *wires = FM_NEW(lowering->graph.arena, FmWire, count + 1), mono = {0};
    /* Mono terms are summed once, and that sum goes to every channel. */
    for (int c = width > 1 ? -1 : 0; c < width; c++) {
        int found = 0;
        for (int i = 0; i < count; i++)
            if (c < 0 ? ended[i].width == 1
                      : c < ended[i].width && (ended[i].width > 1 || width == 1))
                wires[found++] = ended[i].channels[FM_MAX(c, 0)];
        if (mono.atom)
            wires[found++] = mono;
        *(c < 0 ? &mono : &sum.channels[c]) = fm_sum(&lowering->graph, wires, found);
    }
    return sum;
}

static FmLowered lower_beside(FmLowering *lowering, FmSignal *signal)
{
    FmOperands operands = fm_terms(&lowering->planner->survey, signal);
    FmLowered whole = fm_new_lowered(lowering, signal->facts.width);
    FmLowered *parts = outlast(lowering, lower_terms(lowering, operands), operands.count, &whole);
    for (int i = 0, next = 0; i < operands.count; i++)
        for (int c = 0; c < parts[i].width; c++)
            whole.channels[next++] =
                fm_align(&lowering->graph, parts[i].channels[c], signal->facts.latency);
    return whole;
}

static FmLowered lower_pick(FmLowering *lowering, const FmSignal *signal)
{
    FmLowered whole = fm_lower_operand(lowering, &signal->operands[0]), picked = whole;
    picked.width = signal->count - 1;
    picked.channels = fm_new_lowered(lowering, picked.width).channels;
    for (int c = 0; c < picked.width; c++)
        picked.channels[c] =
            fm_channel(lowering, &whole, (int)signal->operands[c + 1].span.seconds - 1);
    return picked;
}

const int *fm_kept_number(FmLowering *lowering, int number)
{
    int *kept = FM_NEW(lowering->planner->arena, int, 1);
    *kept = number;
    return kept;
}

static FmLowered lower_input(FmLowering *lowering, const FmSignal *signal)
{
    FmPlan *plan = lowering->planner->plan;
    FmLowered input = fm_new_lowered(lowering, signal->count);
    for (int c = 0; c < input.width; c++) {
        int number = (int)signal->operands[c].span.seconds;
        input.channels[c].atom =
            fm_source(&lowering->graph, &fm_unit_input, fm_kept_number(lowering, number - 1));
        input.channels[c].atom->live = signal->facts.live;
        input.channels[c].atom->latency = fm_latency_under(lowering->draft, &signal->facts);
        plan->input_width = FM_MAX(plan->input_width, number);
    }
    return input;
}

static FmLowered lower_constant(FmLowering *lowering, const FmSignal *signal)
{
    FmLowered constant = fm_lower_parameter(lowering, signal, 0, NULL);
    constant.end =
        signal->count > 1 ? fm_end_after(signal->operands[1].span) : (FmEnd){.kind = FM_END_NEVER};
    constant.holds_after = !signal->operands[0].signal;
    constant.silent_after = constant.rings = false;
    return constant;
}

static FmLowered lower_feedback(FmLowering *lowering, FmSignal *signal)
{
    FmLowered past = fm_new_lowered(lowering, signal->facts.width);
    for (int c = 0; c < past.width; c++)
        past.channels[c].atom = fm_recall(&lowering->graph, signal->facts.stage);
    FM_PUSH(lowering->graph.arena, lowering->feedbacks, signal);
    return past;
}

void fm_close_feedbacks(FmLowering *lowering)
{
    while (lowering->feedbacks.count) {
        FmSignal *signal = lowering->feedbacks.items[--lowering->feedbacks.count];
        if (!fm_is_given(&signal->operands[0]))
            fm_raise(&lowering->planner->plan->error, signal->where,
                     "Feedback has no input; close its cycle with fb.input = ...");
        FmLowered past = fm_lower(lowering, signal),
                  input = fm_silenced(lowering, fm_lower_operand(lowering, &signal->operands[0]));
        for (int c = 0; c < past.width; c++)
            past.channels[c].atom->in[0] = fm_channel(lowering, &input, c);
    }
}

FmBus *fm_bus_of(FmPlanner *planner, const FmSignal *signal)
{
    FmBus *bus = fm_map_get(&planner->buses, FM_KEY(signal));
    if (!bus) {
        bus = FM_NEW(planner->arena, FmBus, 1);
        *bus = (FmBus){FM_NEW(planner->arena, float, signal->facts.width *FM_SLICE),
                       signal->facts.width};
        fm_map_set(&planner->buses, &planner->work, FM_KEY(signal), bus);
        FM_PUSH(planner->arena, planner->plan->buses, bus);
    }
    return bus;
}

static FmAtom *timed_like(const FmLowering *lowering, FmAtom *atom, const FmFacts *facts)
{
    atom->stage = facts->stage;
    atom->latency = fm_latency_under(lowering->draft, facts);
    atom->live = facts->live;
    return atom;
}

static FmLowered lower_return(FmLowering *lowering, const FmSignal *signal)
{
    const FmBus *bus = fm_bus_of(lowering->planner, signal->operands[0].signal);
    FmLowered heard = fm_new_lowered(lowering, bus->width);
    for (int c = 0; c < bus->width; c++)
        heard.channels[c].atom = timed_like(
            lowering, fm_source(&lowering->graph, &fm_unit_receive, bus->samples + c * FM_SLICE),
            &signal->facts);
    return heard;
}

static FmLowered lower_send(FmLowering *lowering, FmSignal *signal)
{
    FmLowered input = fm_lower_operand(lowering, &signal->operands[0]);
    FM_PUSH(lowering->graph.arena, lowering->outlets, (FmOutlet){signal, input});
    return input;
}

FmLowered fm_lower_slot(FmLowering *lowering, int slot, const FmFacts *facts)
{
    FmLowered mix = fm_new_lowered(lowering, FM_MAX(facts->width, 1));
    FmAtom *atom = timed_like(
        lowering, fm_atom(&lowering->graph, &fm_unit_children, NULL, 0, mix.width), facts);
    atom->data = fm_kept_number(lowering, slot);
    for (int c = 0; c < mix.width; c++)
        mix.channels[c] = (FmWire){atom, c};
    mix.silent_after = mix.rings = true;
    return mix;
}

static FmLowered lower_embedded(FmLowering *lowering, FmSignal *signal)
{
    FmDraft *child = fm_draft(lowering->planner, signal, lowering->draft, -1);
    FM_PUSH(lowering->graph.arena, lowering->embedded, child->node);
    child->latency = fm_latency_under(lowering->draft, &signal->facts);
    child->slot = lowering->embedded.count;
    FmLowered mix = fm_lower_slot(lowering, child->slot, &signal->facts);
    mix.end = fm_end_with(lowering, child->node);
    return mix;
}

static FmLowered mean_of(FmLowering *lowering, FmLowered signal)
{
    FmGraph *graph = &lowering->graph;
    FmLowered mean = fm_new_lowered(lowering, 1);
    FmWire *sizes = fm_new_lowered(lowering, signal.width).channels;
    for (int c = 0; c < signal.width; c++)
        sizes[c] = fm_apply1(graph, &fm_unit_abs, signal.channels[c]);
    mean.channels[0] = fm_apply2(graph, &fm_unit_multiply, fm_sum(graph, sizes, signal.width),
                                 fm_constant(graph, 1.0 / signal.width));
    return mean;
}

static FmLowered lower_anew(FmLowering *lowering, FmSignal *signal)
{
    FmOperands terms = fm_terms(&lowering->planner->survey, signal);
    FmLowered control;
    if (lowering->voicing && (signal->kind == FM_SIGNAL_PASSAGE || signal->kind == FM_SIGNAL_SEND ||
                              signal->kind == FM_SIGNAL_INSTRUMENT))
        return fm_lower_in_voice(lowering, signal);
    if (lowering->voicing && (signal->kind == FM_SIGNAL_INPUT || signal->kind == FM_SIGNAL_RETURN ||
                              signal->kind == FM_SIGNAL_OUT))
        return fm_lower_imported(lowering, signal);
    switch (signal->kind) {
    case FM_SIGNAL_INSTRUMENT:
        return fm_lower_instrument(lowering, signal);
    case FM_SIGNAL_FIELD:
        return fm_lower_field(lowering, signal);
    case FM_SIGNAL_PROPERTY:
        signal->operands[0].signal->planned = lowering->planner->plan->stamp;
        return fm_lower_parameter(lowering, signal->operands[0].signal,
                                  (int)signal->operands[1].span.seconds - 1,
                                  &(FmParam){.abrupt = true});
    case FM_SIGNAL_OUT:
        lowering->only_looks |= fm_is_plain_out(signal);
        control = fm_silenced(
            lowering,
            fm_lower(lowering,
                     signal->operands[signal->operands[0].signal->facts.tapped ? 2 : 0].signal));
        return fm_is_plain_out(signal) ? control : mean_of(lowering, control);
    case FM_SIGNAL_UNIT:
    case FM_SIGNAL_FEED:
        return fm_lower_unit(lowering, signal);
    case FM_SIGNAL_SUM:
        return fm_lower_sum(lowering, lower_terms(lowering, terms), terms.count);
    case FM_SIGNAL_BESIDE:
        return lower_beside(lowering, signal);
    case FM_SIGNAL_PICK:
        return lower_pick(lowering, signal);
    case FM_SIGNAL_SOUND:
        return fm_lower_sound(lowering, signal);
    case FM_SIGNAL_INPUT:
        return lower_input(lowering, signal);
    case FM_SIGNAL_CONSTANT:
        return lower_constant(lowering, signal);
    case FM_SIGNAL_CONTROL:
        control = fm_new_lowered(lowering, 1);
        control.channels[0] =
            fm_control_wire(lowering, fm_control_of(lowering->planner->plan, signal, 0));
        return control;
    case FM_SIGNAL_FEEDBACK:
        return lower_feedback(lowering, signal);
    case FM_SIGNAL_SEND:
        return lower_send(lowering, signal);
    case FM_SIGNAL_RETURN:
        return lower_return(lowering, signal);
    case FM_SIGNAL_PASSAGE:
        return lower_embedded(lowering, signal);
    default:
        fm_raise(&lowering->planner->plan->error, signal->where,
                 "an interval's mix cannot be given a clock of its own (by .., :cut or :loop) "
                 "inside its effects");
    }
}

void fm_lowered_is(FmLowering *lowering, const FmSignal *signal, FmLowered lowered)
{
    FmLowered *kept = FM_NEW(lowering->graph.arena, FmLowered, 1);
    *kept = lowered;
    fm_map_set(&lowering->done, lowering->graph.arena, FM_KEY(signal), kept);
}

FmLowered fm_lower(FmLowering *lowering, FmSignal *signal)
{
    const FmLowered *done = fm_map_get(&lowering->done, FM_KEY(signal));
    if (done)
        return *done;
    if (++lowering->depth > DEEPEST)
        fm_raise(&lowering->planner->plan->error, signal->where,
                 "signals are nested too deeply; the limit is %d levels", DEEPEST);
    if (lowering->graph.atoms.count > FM_MOST_ATOMS)
        fm_raise(&lowering->planner->plan->error, signal->where,
                 "the signals of one interval come to more than %d operations, over all channels",
                 FM_MOST_ATOMS);
    const FmSignal *reader = lowering->graph.origin, *owner = lowering->graph.owner;
    lowering->graph.origin = signal;
    lowering->graph.owner = lowering->planner->plan->is_live ? signal : NULL;
    FmLowered lowered = lower_anew(lowering, signal);
    lowering->graph.origin = reader;
    lowering->graph.owner = owner;
    if (signal->facts.tapped && !lowering->voicing && !lowering->only_looks)
        FM_PUSH(lowering->graph.arena, lowering->outlets,
                (FmOutlet){signal->facts.tapped, lowered});
    lowering->depth--;
    fm_lowered_is(lowering, signal, lowered);
    return lowered;
}
