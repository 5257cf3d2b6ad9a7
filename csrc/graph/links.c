/* Addresses, and the controls and programs behind them. */
#include <string.h>

#include "base/spelling.h"
#include "graph/planner.h"

static void declare(FmPlan *plan, const char *address, FmSignal *signal, int operand)
{
    const FmAddress *taken = fm_map_get(&plan->address_index, fm_hash_text(address));
    if (taken && taken->signal->identity != signal->identity)
        fm_raise(&plan->error, signal->where,
                 "the address '%s' is taken by the %s on line %d; give one of them another name",
                 address, taken->signal->label, taken->signal->where.line);
    if (taken)
        return;
    FmAddress *entry = FM_NEW(&plan->arena, FmAddress, 1);
    *entry = (FmAddress){address, signal, operand};
    fm_map_set(&plan->address_index, &plan->arena, fm_hash_text(address), entry);
    FM_PUSH(&plan->arena, plan->addresses, entry);
}

static void declare_part(FmPlan *plan, FmSignal *signal, const char *part, int operand)
{
    declare(plan, fm_arena_print(&plan->arena, "/%s/%s", signal->name, part), signal, operand);
}

void fm_declare_addresses(FmPlanner *planner, const FmPlanSettings *settings)
{
    static const char *const parts[] = {[FM_GAIN] = "gain",
                                        [FM_SPEED] = "speed",
                                        [FM_TEMPO] = "tempo",
                                        [FM_METER] = "meter",
                                        [FM_TRIGGER] = "trigger"};
    FmPlan *plan = planner->plan;
    FmMap names = {0};
    for (int i = 0; i < settings->control_count; i++)
        if (!settings->controls[i]->yields)
            declare(plan, settings->controls[i]->name, settings->controls[i], 0);
    FM_EACH (each, planner->survey.signals) {
        FmSignal *signal = *each;
        if (!signal->name)
            continue;
        if (signal->kind == FM_SIGNAL_CONTROL) {
            declare(plan, signal->name, signal, 0);
            continue;
        }
        const FmSignal *namesake = fm_map_get(&names, fm_hash_text(signal->name));
        if (namesake)
            fm_raise(&plan->error, signal->where,
                     "the name '%s' is also that of the %s on line %d; names must be unique",
                     signal->name, namesake->label, namesake->where.line);
        fm_map_set(&names, &planner->work, fm_hash_text(signal->name), signal);
        for (int i = 0; signal->passage && i < FM_COUNT(parts); i++)
            declare_part(plan, signal, parts[i], i);
        for (int i = 0; signal->unit && i < signal->unit->param_count; i++)
            if (signal->unit->params[i].kind <= FM_PARAM_SECONDS)
                declare_part(plan, signal, signal->unit->params[i].name, i);
        for (int i = FM_FIRST_VOICE_PARAM; signal->param_names && i < signal->count; i++)
            declare_part(plan, signal, signal->param_names[i - FM_FIRST_VOICE_PARAM], i);
    }
    for (int i = 0; i < settings->control_count; i++)
        if (!fm_map_get(&plan->address_index, fm_hash_text(settings->controls[i]->name)))
            declare(plan, settings->controls[i]->name, settings->controls[i], 0);
}

FmControl *fm_plan_control(const FmPlan *plan, const FmSignal *signal, int operand)
{
    return fm_map_get(&plan->controls, fm_control_key(signal, operand));
}

bool fm_can_be_set(const FmPlan *plan, const FmSignal *signal, int operand)
{
    return plan->is_live || signal->name || fm_plan_control(plan, signal, operand);
}

FmControl *fm_control_of(FmPlan *plan, const FmSignal *signal, int index)
{
    ((FmSignal *)signal)->planned =
        plan->stamp; /* a date or a mapping's source may sound nowhere */
    FmControl *control = fm_plan_control(plan, signal, index);
    if (control)
        return control;
    const FmOperand *operand = &signal->operands[index];
    control = FM_NEW(&plan->arena, FmControl, 1);
    *control = (FmControl){.low = -INFINITY,
                           .high = INFINITY,
                           .key = fm_control_key(signal, index),
                           .edition = plan->edition,
                           .reported = plan->is_live &&
                                       (signal->name || signal->kind == FM_SIGNAL_CONTROL)};
    if (signal->kind == FM_SIGNAL_CONTROL) {
        control->low = fmax(control->low, signal->operands[1].span.seconds);
        control->high = fmin(control->high, signal->operands[2].span.seconds);
        control->value = signal->word;
    }
    if (!operand->signal && fm_is_given(operand)) {
        control->value = fm_span_value(operand->span, plan->rate);
        /* At -1 a time follows the tempo, until a message sets it. */
        control->level = control->value.kind == FM_NUMBER
                             ? (float)fmin(fmax(control->value.number, -1e30), 1e30)
                             : -1;
    }
    control->initial = control->value;
    control->takes_numbers = isfinite(control->low) || isfinite(control->high) ||
                             (control->value.kind != FM_NOTHING && signal->word.kind != FM_WORD);
    fm_map_set(&plan->controls, &plan->arena, control->key, control);
    return control;
}

static const FmAddress *find_address(FmPlan *plan, const char *address, FmWhere where)
{
    const FmAddress *found = fm_map_get(&plan->address_index, fm_hash_text(address));
    if (found)
        return found;
    FmSpelling spelling = {.word = address};
    FM_EACH (entry, plan->addresses)
        fm_spelling_offer(&spelling, (*entry)->address);
    if (spelling.nearest)
        fm_raise(&plan->error, where, "unknown address '%s'; did you mean '%s'?", address,
                 spelling.nearest);
    fm_raise(&plan->error, where, "unknown address '%s'; declare it with Control \"%s\"", address,
             address);
}

FmControl *fm_plan_find(FmPlan *plan, const char *address)
{
    const FmAddress *found = fm_map_get(&plan->address_index, fm_hash_text(address));
    return found ? fm_plan_control(plan, found->signal, found->operand) : NULL;
}

FmControl *fm_plan_address(FmPlan *plan, const char *address, FmWhere where)
{
    const FmAddress *found = find_address(plan, address, where);
    return fm_control_of(plan, found->signal, found->operand);
}

FmControl *fm_target_control(FmPlanner *planner, const FmTarget *target, FmWhere where)
{
    if (target->address)
        return fm_plan_address(planner->plan, target->address, where);
    return target->signal ? fm_control_of(planner->plan, target->signal, target->operand) : NULL;
}

static void refuse_signal_target(FmPlan *plan, const FmSignal *writer)
{
    const FmTarget *target = &writer->passage->target;
    const FmAddress *found =
        target->address ? find_address(plan, target->address, writer->where) : NULL;
    const FmSignal *owner = found ? found->signal : target->signal;
    if (owner->operands[found ? found->operand : target->operand].signal)
        fm_raise(&plan->error, writer->where,
                 "%s: its target already follows a signal (the %s on line %d); give that a number, "
                 "or set the signal instead",
                 writer->label, owner->label, owner->where.line);
}

void fm_mark_driven(FmPlanner *planner)
{
    FM_EACH (each, planner->survey.signals) {
        const FmSignal *signal = *each;
        FmControl *target =
            signal->passage ? fm_target_control(planner, &signal->passage->target, signal->where)
                            : NULL;
        if (!target)
            continue;
        if (signal->passage->target.signal &&
            signal->passage->target.signal->kind == FM_SIGNAL_INSTRUMENT &&
            signal->passage->target.operand == FM_VOICE)
            continue;
        refuse_signal_target(planner->plan, signal);
        target->driven = true;
        target->reported |= planner->plan->is_live;
        if (target->motion ||
            (signal->passage->form != FM_FORM_AUTOMATION && !signal->passage->source_signal))
            continue;
        target->motion = FM_NEW(planner->arena, float, FM_SLICE);
        for (int i = 0; i < FM_SLICE; i++)
            target->motion[i] = target->level;
    }
}

FmTap *fm_watch(FmPlanner *planner, FmWatches *watches, FmSignal *signal, FmTapKind kind)
{
    FmTap *tap = FM_NEW(planner->arena, FmTap, 1);
    tap->kind = kind;
    tap->control = FM_NEW(planner->arena, FmControl, 1);
    *tap->control = (FmControl){
        .value = fm_number(0), .low = -INFINITY, .high = INFINITY, .watched = true, .driven = true};
    FM_PUSH(&planner->work, *watches, (FmWatch){signal, tap});
    planner->plan->listens = true;
    return tap;
}

/* Moves the instructions from `first` on into an edge, and leaves a test of that edge. */
static void split_edge(FmPlanner *planner, FmProgram *program, int first)
{
    FmEdge *edge = FM_NEW(planner->arena, FmEdge, 1);
    edge->program.count = program->count - first;
    edge->program.code = FM_NEW(planner->arena, FmInstruction, edge->program.count);
    memcpy(edge->program.code, program->code + first,
           (size_t)edge->program.count * sizeof(FmInstruction));
    edge->held = fm_program_holds(&edge->program, (FmCause){0});
    FM_PUSH(planner->arena, planner->plan->edges, edge);
    program->code[first] = (FmInstruction){.opcode = FM_PRESSED, .control = &edge->control};
    program->count = first + 1;
}

FmProgram fm_link_formula(FmPlanner *planner, const FmFormula *formula, FmWatches *watches,
                          FmWhere where)
{
    FmProgram program = {
        .code = FM_NEW(planner->arena, FmInstruction, formula->count + !!formula->signal)};
    if (formula->signal) {
        FmTap *tap = fm_map_get(&planner->conditions, FM_KEY(formula));
        tap = tap ? tap : fm_watch(planner, watches, formula->signal, FM_TAP_TRUTH);
        program.code[program.count++] = (FmInstruction){.opcode = FM_READ, .control = tap->control};
        program.driven = true;
    }
    int starts[FM_EXPRESSION_STACK + 1] = {0}, top = 0; /* where each value on the stack began */
    for (int i = 0; i < formula->count; i++) {
        const FmWord *word = &formula->words[i];
        FmControl *control =
            word->address ? fm_plan_address(planner->plan, word->address, where) : NULL;
        if (control) {
            control->watched = true;
            planner->plan->watches_curves |= control->motion != NULL;
            program.driven |= control->driven || planner->plan->is_live;
        }
        if (word->opcode <= FM_TIMEOUT)
            starts[++top] = program.count;
        else if (word->opcode > FM_NEGATE)
            top--;
        if (word->opcode == FM_RISES)
            split_edge(planner, &program, starts[top]);
        else
            program.code[program.count++] = (FmInstruction){word->opcode, word->value, control};
    }
    return program;
}
