#include "graph/survey.h"

#include <stdatomic.h>
#include <string.h>

#include "graph/size.h"
#include "io/sound_file.h"

enum { DEEPEST = 6500, MOST_ROUNDS = 12, NAMED_IN_A_CYCLE = 12 };

/* An interval's release and tails pass through whatever reads it, so it counts as ringing. */
static const double BARELY = 1e-9;

static atomic_uint_fast64_t stamps;

FmOperands fm_terms(FmSurvey *survey, FmSignal *signal)
{
    const int first = signal->passage ? FM_FIRST_CHILD : 0;
    FmFacts *facts = &signal->facts;
    if (signal->spine < 0)
        return (FmOperands){signal->operands + first, signal->count - first};
    if (facts->flattened != survey->stamp) {
        facts->flattened = survey->stamp;
        facts->term_count = 0;
        for (FmSignal *link = signal; link;
             link = link->spine < 0 ? NULL : link->operands[link->spine].signal)
            facts->term_count += link->count - first - (link->spine >= 0);
        FmOperand *front = facts->terms = FM_NEW(survey->arena, FmOperand, facts->term_count);
        FmOperand *back = front + facts->term_count;
        for (FmSignal *link = signal; link;
             link = link->spine < 0 ? NULL : link->operands[link->spine].signal) {
            for (int i = first; i < (link->spine < 0 ? link->count : link->spine); i++)
                *front++ = link->operands[i];
            for (int i = link->count - 1; link->spine >= 0 && i > link->spine; i--)
                *--back = link->operands[i];
        }
    }
    return (FmOperands){facts->terms, facts->term_count};
}

static void meet(FmSurvey *survey, FmSignal *signal)
{
    if (!signal || signal->facts.gathered == survey->stamp)
        return;
    survey->terms += signal->weight;
    fm_check_terms(survey, signal, (double)survey->terms);
    signal->facts = (FmFacts){.gathered = survey->stamp, .width = 1};
    FM_PUSH(survey->arena, survey->signals, signal);
}

void fm_visit_listeners(FmSurvey *survey, FmSignal *signal, bool with_condition,
                        void (*visit)(FmSurvey *, FmSignal *))
{
    FmPassage *passage = signal->passage;
    FmSignal *read[] = {passage->end.trigger.signal,
                        with_condition ? passage->condition.signal : NULL,
                        passage->again.signal,
                        passage->source_signal,
                        signal->operands[FM_SPEED].signal,
                        signal->operands[FM_TEMPO].signal};
    for (int i = 0; i < FM_COUNT(read); i++)
        visit(survey, read[i]);
    for (int i = 0; i < passage->sync_count; i++)
        visit(survey, passage->syncs[i].trigger.signal);
}

static void gather_from(FmSurvey *survey, int next)
{
    for (; next < survey->signals.count; next++) {
        FmSignal *signal = survey->signals.items[next];
        FmOperands terms = signal->kind == FM_SIGNAL_PROPERTY
                               ? (FmOperands){fm_property_of(signal), 1}
                               : fm_terms(survey, signal);
        if (signal->kind == FM_SIGNAL_OUT)
            continue;
        for (int i = 0; signal->passage && i < FM_FIRST_CHILD; i++)
            meet(survey, signal->operands[i].signal);
        for (int i = 0; i < terms.count; i++)
            meet(survey, terms.items[i].signal);
        if (signal->kind == FM_SIGNAL_SEND)
            FM_PUSH(survey->arena, signal->operands[1].signal->facts.sends, signal);
        if (!signal->passage)
            continue;
        fm_visit_listeners(survey, signal, true, meet);
        for (int i = 0; i < signal->passage->exit_count; i++)
            meet(survey, signal->passage->exits[i]);
    }
}

/* An Out hears a signal where it sounds; one that sounds nowhere runs where it is read. */
static void gather(FmSurvey *survey, FmSignal *root)
{
    meet(survey, root);
    gather_from(survey, 0);
    FM_EACH (signal, survey->signals)
        (*signal)->facts.sounds = true;
    for (int next = 0; next < survey->signals.count; next++) {
        const FmSignal *out = survey->signals.items[next];
        if (out->kind != FM_SIGNAL_OUT)
            continue;
        FmSignal *heard = out->operands[0].signal;
        int known = survey->signals.count;
        meet(survey, heard);
        if (heard->facts.sounds) {
            heard->facts.tapped = out->operands[1].signal;
            meet(survey, out->operands[1].signal);
            meet(survey, out->operands[2].signal);
        }
        gather_from(survey, known);
    }
}

FmSamples *fm_samples_of(FmSurvey *survey, FmSignal *sound, FmArena *arena)
{
    FmError *error = survey->arena->error;
    FmSamples *samples =
        survey->rate ? fm_samples_at_rate(sound->samples, survey->rate, error) : sound->samples;
    if (!samples)
        fm_raise(error, sound->where, "%s: %s", sound->label, error->message);
    fm_arena_defer(arena, fm_samples_release, samples);
    return fm_samples_retain(samples);
}

int fm_instance_inputs(const FmUnit *unit, int input_width)
{
    /* An empty interval has no channel, and is heard as one of silence. */
    return unit->inputs == FM_ALL_CHANNELS ? FM_MAX(input_width, 1) : unit->inputs;
}

int fm_instance_outputs(const FmUnit *unit, const FmSetup *setup)
{
    return unit->width                        ? unit->width(setup)
           : unit->outputs == FM_ALL_CHANNELS ? setup->inputs
                                              : unit->outputs;
}

FmSetup fm_setup_of(FmSurvey *survey, FmSignal *signal, FmArena *arena)
{
    const FmSignal *template = fm_template_of(signal), *input = fm_input_of(signal)->signal;
    const FmUnit *unit = template->unit;
    double rate = survey->rate ? survey->rate : 48000,
           *numbers = FM_NEW(survey->arena, double, unit->param_count);
    FmSamples **samples = FM_NEW(survey->arena, FmSamples *, unit->param_count);
    for (int i = 0; i < unit->param_count; i++) {
        const FmOperand *operand = &template->operands[i];
        numbers[i] = operand->signal
                         ? NAN
                         : fm_span_seconds(operand->span, rate, FM_USUAL_TEMPO, FM_USUAL_BAR);
        if (unit->params[i].kind == FM_PARAM_SAMPLES && operand->signal)
            samples[i] = fm_samples_of(survey, operand->signal, arena);
    }
    return (FmSetup){.rate = rate,
                     .numbers = numbers,
                     .samples = samples,
                     .data = template->data,
                     .lanes = survey->lanes ? survey->lanes : 4,
                     .offline = survey->offline,
                     .inputs = fm_instance_inputs(unit, input ? input->facts.width : 1)};
}

static _Noreturn void refuse_cycle(FmSurvey *survey, FmSignal *signal)
{
    const char *text = "";
    int named = 0;
    for (int i = survey->path.count - 1; i >= 0; i--) {
        const FmSignal *step = survey->path.items[i];
        if (step->kind != FM_SIGNAL_MIXED && named++ < NAMED_IN_A_CYCLE)
            text = fm_arena_print(survey->arena, "%s%s%s%s%s (line %d) -> ", text, step->label,
                                  step->name ? " '" : "", step->name ? step->name : "",
                                  step->name ? "'" : "", step->where.line);
        if (step == signal)
            break;
    }
    fm_raise(survey->arena->error, signal->where,
             "a signal depends on itself, in the cycle %s%sback to the start. Break it, or close "
             "it with Feedback()",
             text, named > NAMED_IN_A_CYCLE ? "... -> " : "");
}

static const FmFacts *facts_of(FmSurvey *survey, FmSignal *signal);

/* Takes in an operand's timing, and returns its facts. A number is one silent-tailed channel. */
static const FmFacts *depend(FmSurvey *survey, FmFacts *facts, FmSignal *operand)
{
    static const FmFacts number = {.width = 1};
    const FmFacts *other = operand ? facts_of(survey, operand) : &number;
    facts->stage = FM_MAX(facts->stage, other->stage);
    facts->latency = FM_MAX(facts->latency, other->latency);
    facts->live |= other->live;
    facts->live_latency = FM_MAX(facts->live_latency, other->live_latency);
    return other;
}

static void mix_in(FmSurvey *survey, FmFacts *facts, FmSignal *operand)
{
    const FmFacts *other = depend(survey, facts, operand);
    facts->width = FM_MAX(facts->width, other->width);
    facts->ring = FM_MAX(facts->ring, other->ring);
}

static void survey_unit(FmSurvey *survey, FmSignal *signal, FmFacts *facts)
{
    FmSignal *template = fm_template_of(signal);
    const FmUnit *unit = template->unit;
    int instances = 1;
    for (int i = 0; i < unit->param_count; i++) {
        if (unit->params[i].kind > FM_PARAM_SECONDS)
            continue;
        const FmFacts *param = depend(survey, facts, template->operands[i].signal);
        instances = FM_MAX(instances, param->width);
        if (unit->pointwise && !unit->inputs)
            facts->ring = FM_MAX(facts->ring, param->ring);
    }
    if (unit->inputs) {
        if (!fm_is_given(fm_input_of(signal)))
            fm_raise(survey->arena->error, signal->where,
                     "%s has no input; feed it a signal: a >> %s(...)", unit->name, unit->name);
        const FmFacts *input = depend(survey, facts, fm_input_of(signal)->signal);
        int each = fm_instance_inputs(unit, input->width);
        instances = FM_MAX(instances, (input->width + each - 1) / each);
        facts->ring = input->ring;
    }
    bool asks = unit->width || unit->ring || unit->latency || unit->outputs < 0;
    FmSetup setup = asks ? fm_setup_of(survey, signal, survey->arena) : (FmSetup){0};
    facts->width = instances * fm_instance_outputs(unit, &setup);
    facts->ring += unit->ring ? unit->ring(&setup) : 0;
    const int own = unit->latency ? unit->latency(&setup) : 0;
    facts->latency += own;
    facts->live_latency += facts->live ? own : 0;
}

static void survey_pick(FmSurvey *survey, FmSignal *signal, FmFacts *facts)
{
    mix_in(survey, facts, signal->operands[0].signal);
    const bool is_settled = survey->round == MOST_ROUNDS && !survey->may_widen;
    for (int i = 1; facts->width && i < signal->count; i++)
        if (signal->operands[i].span.seconds > facts->width && is_settled)
            fm_raise(survey->arena->error, signal->where,
                     "pick: there is no channel %g in a signal of %d",
                     signal->operands[i].span.seconds, facts->width);
    facts->width = signal->count - 1;
}

static void survey_mixed(FmSurvey *survey, FmSignal *owner, FmFacts *facts)
{
    FmOperands children = fm_terms(survey, owner);
    for (int i = 0; i < children.count; i++) {
        double ring = facts->ring;
        mix_in(survey, facts, children.items[i].signal);
        if (fm_is_child(owner, &children.items[i]))
            facts->ring = ring; /* a child's tail keeps its own run, and so this one, alive */
    }
}

static void survey_passage(FmSurvey *survey, FmSignal *signal, FmFacts *facts)
{
    FmSignal *effects = signal->operands[FM_EFFECT_CHAIN].signal,
             *mixed = signal->operands[FM_MIXED].signal;
    if (!mixed)
        return;
    facts_of(survey, mixed);
    mix_in(survey, facts, effects ? effects : mixed);
    if (facts->width)
        mix_in(survey, facts, signal->operands[FM_GAIN].signal);
    facts->ring = BARELY;
}

static void find_facts(FmSurvey *survey, FmSignal *signal, FmFacts *facts)
{
    FmOperands terms = fm_terms(survey, signal);
    switch (signal->kind) {
    case FM_SIGNAL_UNIT:
    case FM_SIGNAL_FEED:
        survey_unit(survey, signal, facts);
        break;
    case FM_SIGNAL_SUM:
        for (int i = 0; i < terms.count; i++)
            mix_in(survey, facts, terms.items[i].signal);
        break;
    case FM_SIGNAL_BESIDE:
        for (int i = 0; i < terms.count; i++) {
            int before = facts->width, width = depend(survey, facts, terms.items[i].signal)->width;
            mix_in(survey, facts, terms.items[i].signal);
            facts->width = before + FM_MAX(width, 1);
        }
        break;
    case FM_SIGNAL_PICK:
        survey_pick(survey, signal, facts);
        break;
    case FM_SIGNAL_SOUND:
        facts->width = signal->samples->width;
        break;
    case FM_SIGNAL_INPUT:
        facts->width = signal->count;
        facts->live = survey->monitors;
        break;
    case FM_SIGNAL_BUS:
        FM_EACH (send, signal->facts.sends) {
            mix_in(survey, facts, *send);
            mix_in(survey, facts, (*send)->operands[2].signal);
        }
        facts->stage += signal->facts.sends.count > 0;
        facts->ring = 0;
        break;
    case FM_SIGNAL_PASSAGE:
        survey_passage(survey, signal, facts);
        return;
    case FM_SIGNAL_MIXED:
        survey_mixed(survey, signal->operands[0].signal, facts);
        return;
    case FM_SIGNAL_INSTRUMENT:
        for (int i = FM_FIRST_VOICE_PARAM; i < signal->count; i++)
            depend(survey, facts, signal->operands[i].signal);
        facts->width = depend(survey, facts, signal->operands[FM_VOICE].signal)->width;
        break;
    case FM_SIGNAL_PROPERTY:
        mix_in(survey, facts, fm_property_of(signal)->signal);
        break;
    case FM_SIGNAL_OUT:
        depend(survey, facts,
               signal->operands[signal->operands[0].signal->facts.tapped ? 2 : 0].signal);
        if (fm_is_plain_out(signal))
            facts->width = signal->operands[signal->operands[0].signal->facts.tapped ? 2 : 0]
                               .signal->facts.width;
        break;
    case FM_SIGNAL_CONTROL:
    case FM_SIGNAL_FIELD:
        break;
    default:
        mix_in(survey, facts, signal->operands[0].signal);
    }
    facts->width = FM_MAX(facts->width, 1);
}

static const FmFacts *facts_of(FmSurvey *survey, FmSignal *signal)
{
    FmFacts *facts = &signal->facts, found = {0};
    /* What a Feedback gives is settled round by round, from what it gave in the last one. */
    if (signal->kind == FM_SIGNAL_FEEDBACK || facts->surveyed == survey->round + 1)
        return facts;
    if (facts->open)
        refuse_cycle(survey, signal);
    if (survey->path.count == DEEPEST)
        fm_raise(survey->arena->error, signal->where, FM_TOO_DEEP);
    facts->open = true;
    FM_PUSH(survey->arena, survey->path, signal);
    find_facts(survey, signal, &found);
    survey->path.count--;
    if (found.width > FM_MOST_CHANNELS)
        fm_raise(survey->arena->error, signal->where, "%s has %d channels; the most is %d",
                 signal->label, found.width, FM_MOST_CHANNELS);
    facts->open = false;
    facts->surveyed = survey->round + 1;
    facts->width = found.width;
    facts->stage = found.stage;
    facts->latency = found.latency;
    facts->live = found.live;
    facts->live_latency = found.live_latency;
    facts->ring = found.ring;
    return facts;
}

static void survey_aside(FmSurvey *survey, FmSignal *signal)
{
    if (signal)
        facts_of(survey, signal);
}

/* Returns a Feedback whose input proved wider or later than was supposed, if there is one. */
static FmSignal *survey_round(FmSurvey *survey, FmSignal *root)
{
    FmSignal *unsettled = NULL;
    facts_of(survey, root);
    FM_EACH (each, survey->signals) {
        FmSignal *signal = *each,
                 *input = signal->kind == FM_SIGNAL_FEEDBACK ? signal->operands[0].signal : NULL;
        if (signal->passage)
            fm_visit_listeners(survey, signal, true, survey_aside);
        if (signal->kind == FM_SIGNAL_BUS)
            facts_of(survey, signal);
        const FmFacts *given = input ? facts_of(survey, input) : NULL;
        if (given && (given->width > signal->facts.width || given->stage > signal->facts.stage)) {
            signal->facts.width = FM_MAX(signal->facts.width, given->width);
            signal->facts.stage = FM_MAX(signal->facts.stage, given->stage);
            unsettled = signal;
        }
    }
    return unsettled;
}

void fm_survey(FmSurvey *survey, FmSignal *root)
{
    survey->stamp = ++stamps;
    gather(survey, root);
    bool has_feedback = false;
    FM_EACH (signal, survey->signals) {
        has_feedback |= (*signal)->kind == FM_SIGNAL_FEEDBACK;
        survey->may_widen |= survey->is_part && (*signal)->kind == FM_SIGNAL_BUS;
    }
    for (survey->round = 0; has_feedback && survey->round < MOST_ROUNDS; survey->round++)
        if (!survey_round(survey, root))
            break;
    survey->round = MOST_ROUNDS;
    FmSignal *unsettled = survey_round(survey, root);
    if (unsettled)
        fm_raise(survey->arena->error, unsettled->where,
                 "a Feedback cycle cannot pass through a bus, or gain channels each time round");
}
