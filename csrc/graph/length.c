/* The shortest and the longest that a description can last. */
#include "graph/recipe.h"
#include "graph/survey.h"
#include "io/sound_file.h"

static const FmLength INSTANT = {0, 0, 0}, ENDLESS = {INFINITY, INFINITY, INFINITY};

static double frame_of(const FmSurvey *survey)
{
    return 1.0 / (survey->rate ? survey->rate : 48000);
}

static double seconds_of(const FmSurvey *survey, const FmSpan *span, FmPulse pulse,
                         double otherwise)
{
    return span
               ? fm_span_seconds(*span, survey->rate ? survey->rate : 48000, pulse.tempo, pulse.bar)
               : otherwise;
}

static FmLength exactly(double seconds)
{
    return (FmLength){seconds, seconds, seconds};
}

static FmLength longer(FmLength a, FmLength b)
{
    return (FmLength){fmax(a.least, b.least), fmax(a.most, b.most), fmax(a.paced, b.paced)};
}

static FmLength shorter(FmLength a, FmLength b)
{
    return (FmLength){fmin(a.least, b.least), fmin(a.most, b.most), fmin(a.paced, b.paced)};
}

static FmLength added(FmLength a, FmLength b)
{
    return (FmLength){a.least + b.least, a.most + b.most, a.paced + b.paced};
}

/* One of the two, not known which. */
static FmLength either(FmLength a, FmLength b)
{
    return (FmLength){fmin(a.least, b.least), fmax(a.most, b.most), fmin(a.paced, b.paced)};
}

static double recipe_seconds(const FmSurvey *survey, const FmSignal *sound, FmPulse pulse)
{
    FmRecipe *recipe = sound->samples->recipe;
    if (recipe->open) {
        recipe->open = false;
        fm_raise(survey->arena->error, sound->where, "%s: its signal depends on itself",
                 sound->label);
    }
    recipe->open = true;
    double seconds = fm_length((FmSurvey *)survey, recipe->root, pulse).most;
    recipe->open = false;
    return seconds;
}

FmSoundFrames fm_sound_frames(const FmSurvey *survey, const FmSignal *sound, FmPulse pulse)
{
    const FmSamples *samples = sound->samples;
    const int rate = survey->rate ? survey->rate : samples->rate;
    double pass =
        (double)(samples->any_rate ? samples->frames
                                   : fm_resampled_frames(samples->frames, samples->rate, rate));
    if (samples->recipe)
        pass = round(recipe_seconds(survey, sound, pulse) * rate);
    const double times = sound->operands[FM_SOUND_TIMES].span.seconds,
                 ratio = sound->count > FM_SOUND_RATIO
                             ? sound->operands[FM_SOUND_RATIO].span.seconds
                             : 1;
    return (FmSoundFrames){pass, pass > 0 && times > 0 ? round(pass * times * ratio) : 0, rate};
}

static FmSpan sound_span(const FmSurvey *survey, const FmSignal *sound, FmPulse pulse)
{
    FmSoundFrames frames = fm_sound_frames(survey, sound, pulse);
    return survey->rate ? (FmSpan){.samples = frames.length}
                        : (FmSpan){.seconds = frames.length / frames.rate};
}

bool fm_envelope_span(const FmSignal *signal, FmSpan *span)
{
    bool known = false;
    *span = (FmSpan){0};
    for (int i = 0; i < signal->unit->param_count; i++) {
        const FmOperand *time = &signal->operands[i];
        if (!signal->unit->params[i].lasts)
            continue;
        if (time->signal)
            return false;
        known = true;
        *span = (FmSpan){span->seconds + time->span.seconds, span->samples + time->span.samples,
                         span->beats + time->span.beats, span->bars + time->span.bars};
    }
    return known;
}

/* Whether it cannot hold unless a press, an impulse or a rise has come. */
static bool needs_event(const FmFormula *formula)
{
    bool needs[FM_EXPRESSION_STACK + 1] = {false};
    int top = 0;
    for (int i = 0; i < formula->count; i++) {
        FmOpcode opcode = formula->words[i].opcode;
        if (opcode <= FM_TIMEOUT)
            needs[++top] = opcode == FM_PRESSED || opcode == FM_IMPULSE;
        else if (opcode <= FM_NEGATE)
            needs[top] = opcode == FM_RISES;
        else if (top-- > 1)
            needs[top] = opcode == FM_AND ? needs[top] || needs[top + 1]
                                          : opcode == FM_OR && needs[top] && needs[top + 1];
    }
    return formula->signal || needs[top];
}

/* From the moment at which `cue` is armed, with `most` seconds left until a max, and at most `step`
 * between two points of its grid. */
static FmLength wait_for(const FmSurvey *survey, const FmCue *cue, FmLength armed, double most,
                         double step)
{
    if (!fm_has_formula(&cue->trigger))
        return (FmLength){armed.least, fmax(armed.most, fmin(most, armed.most + step)),
                          armed.paced};
    double pace = needs_event(&cue->trigger) ? fmin(most, frame_of(survey)) : 0;
    return (FmLength){armed.least, fmax(armed.most, most), fmax(armed.paced, pace)};
}

FmPulse fm_own_pulse(const FmSignal *passage, FmPulse pulse)
{
    const FmOperand *tempo = &passage->operands[FM_TEMPO], *meter = &passage->operands[FM_METER];
    return (FmPulse){tempo->signal || !fm_is_given(tempo) ? pulse.tempo : tempo->span.seconds,
                     fm_is_given(meter) ? meter->span.seconds : pulse.bar};
}

/* From a passage's own clock to its parent's. */
static FmLength outside(const FmSignal *passage, FmLength length)
{
    const FmOperand *speed = &passage->operands[FM_SPEED];
    if (speed->signal || speed->span.seconds == 0)
        return (FmLength){length.least / FM_FASTEST, length.most > 0 ? INFINITY : 0, length.paced};
    double by = speed->span.seconds;
    return (FmLength){length.least / by, length.most / by, length.paced};
}

static FmLength offset_of(const FmSurvey *survey, const FmSignal *child, FmPulse pulse)
{
    if (child->passage && (child->passage->start_date.signal))
        return (FmLength){0, INFINITY, 0};
    return exactly(child->passage ? seconds_of(survey, child->passage->times[FM_AT], pulse, 0) : 0);
}

static bool is_conditional(const FmSignal *child)
{
    return child->passage && fm_has_formula(&child->passage->condition);
}

/* From a child's start point, if it is not skipped. */
static FmLength played(FmSurvey *survey, FmSignal *child, FmPulse pulse)
{
    if (!child || (child->passage && child->passage->form == FM_FORM_MAPPING))
        return INSTANT;
    return added(offset_of(survey, child, pulse), fm_length(survey, child, pulse));
}

typedef struct {
    FmLength end;
    bool certain; /* it cannot be skipped */
    /* For a sync: the latest min and the earliest max of its inputs */
    bool has_inputs;
    double limit;
} Instant;

/* Folds one more awaited instant into a join. */
static void await(Instant *join, Instant other)
{
    FmLength both = longer(join->end, other.end);
    if (!join->has_inputs)
        join->end = other.end;
    else if (join->certain == other.certain)
        join->end = other.certain ? both : either(join->end, other.end);
    else
        join->end = either(other.certain ? other.end : join->end, both);
    join->certain |= other.certain;
    join->has_inputs = true;
}

static void run_to(FmSurvey *survey, Instant *sync, const FmCue *cue, FmSignal *child,
                   Instant start, FmPulse pulse)
{
    const FmSpan *const *times = child->passage->times;
    FmPulse own = fm_own_pulse(child, pulse);
    bool rigid = times[FM_DURATION] && !times[FM_MIN] && !times[FM_MAX];
    FmLength least = exactly(seconds_of(survey, times[rigid ? FM_DURATION : FM_MIN], own, 0));
    double most = seconds_of(survey, times[rigid ? FM_DURATION : FM_MAX], own, INFINITY);
    FmLength content = fm_content_length(survey, child, own);
    if (!fm_has_formula(&cue->trigger) && !times[FM_DURATION] && !times[FM_MIN] &&
        isfinite(content.least))
        least = shorter(content, exactly(most));
    start.end = added(start.end, offset_of(survey, child, pulse));
    double limit = start.end.most + outside(child, exactly(most)).most;
    if (!sync->has_inputs || (start.certain && !sync->certain))
        sync->limit = limit;
    else if (start.certain == sync->certain)
        sync->limit = start.certain ? fmin(sync->limit, limit) : fmax(sync->limit, limit);
    await(sync,
          (Instant){.end = added(start.end, outside(child, least)), .certain = start.certain});
}

/* A Sync's grid is on its timeline's clock whenever it is not on a child's. */
static double grid_step(const FmSurvey *survey, const FmCue *sync, FmOperands children,
                        FmPulse pulse)
{
    const double step = seconds_of(survey, sync->quantize, pulse, 0);
    if (sync->grid < 0)
        return step;
    const FmSignal *child = children.items[sync->grid].signal;
    const double own = seconds_of(survey, sync->quantize, fm_own_pulse(child, pulse), 0);
    return fmax(step, outside(child, exactly(own)).most);
}

static FmLength timeline_length(FmSurvey *survey, FmSignal *signal, FmOperands children,
                                FmPulse pulse)
{
    const FmPassage *timeline = signal->passage;
    Instant *ends = FM_NEW(survey->arena, Instant, children.count),
            *syncs = FM_NEW(survey->arena, Instant, timeline->sync_count);
    FmLength length = INSTANT;
    for (int k = 0; k < children.count + timeline->sync_count; k++) {
        int i = timeline->order[k];
        Instant start = {0}, *settled = i < 0 ? &syncs[-1 - i] : &ends[i];
        if (i < 0) {
            const FmCue *sync = &timeline->syncs[-1 - i];
            settled->end = wait_for(survey, sync, settled->end,
                                    settled->has_inputs ? settled->limit : INFINITY,
                                    grid_step(survey, sync, children, pulse));
            settled->certain |= !settled->has_inputs;
        } else {
            const FmPlace *place = &timeline->places[i];
            FmSignal *child = children.items[i].signal;
            for (int a = 0; a < place->after_count; a++) {
                int joined = timeline->places[place->after[a]].to;
                await(&start, joined < 0 ? ends[place->after[a]] : syncs[joined]);
            }
            if (place->from >= 0)
                await(&start, syncs[place->from]);
            start.certain = (start.certain || !start.has_inputs) && !is_conditional(child);
            if (place->to >= 0)
                run_to(survey, &syncs[place->to], &timeline->syncs[place->to], child, start, pulse);
            else
                *settled = (Instant){.end = added(start.end, played(survey, child, pulse)),
                                     .certain = start.certain};
        }
        length = longer(length, settled->certain ? settled->end : either(INSTANT, settled->end));
    }
    return length;
}

static FmLength loop_length(FmSurvey *survey, FmSignal *signal, FmLength pass)
{
    const FmPassage *loop = signal->passage;
    if (pass.paced < frame_of(survey) * 0.999 && survey->rate)
        fm_raise(survey->arena->error, signal->where,
                 "%s: a pass can take no time, so it would never let the sound go on. Give it a "
                 "duration, a min, a "
                 "period, or a trigger that waits for a press",
                 signal->label);
    if (!loop->loop_times)
        return INSTANT;
    double most = loop->loop_times < 0 ? INFINITY : (double)loop->loop_times;
    double least = fm_has_formula(&loop->again) ? 1 : most;
    return (FmLength){isinf(least) ? least : least * pass.least,
                      isinf(most) ? most : most * pass.most, least * pass.paced};
}

FmLength fm_content_length(FmSurvey *survey, FmSignal *signal, FmPulse pulse)
{
    const FmPassage *passage = signal->passage;
    FmOperands children = fm_terms(survey, signal);
    if (passage->form == FM_FORM_AUTOMATION)
        return exactly(
            seconds_of(survey, &passage->points[passage->point_count - 1].time, pulse, 0));
    if (passage->form == FM_FORM_TASK)
        return (FmLength){0, INFINITY, frame_of(survey)};
    if (passage->form == FM_FORM_SEQUENCER) {
        double seconds = passage->loop_times < 0 ? INFINITY : 0;
        for (int i = 0; i < passage->duration_count && i < passage->loop_times; i++) {
            int64_t rounds = (passage->loop_times - 1 - i) / passage->duration_count + 1;
            seconds += (double)rounds * seconds_of(survey, &passage->durations[i], pulse, 0);
        }
        return exactly(seconds);
    }
    if (passage->form == FM_FORM_TIMELINE)
        return timeline_length(survey, signal, children, pulse);

    FmLength length = INSTANT;
    for (int i = 0; i < children.count; i++) {
        FmSignal *child = children.items[i].signal;
        FmLength part = played(survey, child, pulse);
        bool conditional = child && is_conditional(child);
        if (passage->form == FM_FORM_CHOICE) {
            length = i ? either(length, part) : part;
            if (!conditional)
                return length;
            continue;
        }
        part = conditional ? either(INSTANT, part) : part;
        length = passage->form == FM_FORM_SEQUENCE ? added(length, part) : longer(length, part);
    }
    if (passage->form == FM_FORM_LOOP)
        return loop_length(survey, signal, length);
    return passage->form == FM_FORM_CHOICE ? either(INSTANT, length) : length;
}

static FmLength passage_length(FmSurvey *survey, FmSignal *signal, FmPulse inherited)
{
    const FmPassage *passage = signal->passage;
    const FmSpan *const *times = passage->times;
    FmPulse pulse = fm_own_pulse(signal, inherited);
    FmLength length = fm_content_length(survey, signal, pulse);
    if (fm_has_formula(&passage->end.trigger)) {
        length =
            wait_for(survey, &passage->end, exactly(seconds_of(survey, times[FM_MIN], pulse, 0)),
                     seconds_of(survey, times[FM_MAX], pulse, INFINITY), 0);
    } else if (times[FM_OVERLAP]) {
        double overlap = seconds_of(survey, times[FM_OVERLAP], pulse, 0);
        if (length.least != length.most || isinf(length.least) || overlap > length.least + 1e-9)
            fm_raise(survey->arena->error, signal->where,
                     "crossfade: the first signal needs a fixed length of at least %g s, but it "
                     "lasts %s%g s",
                     overlap, length.least != length.most ? "an unknown time from " : "",
                     length.least);
        length = exactly(fmax(length.least - overlap, 0));
    } else if (passage->never_pads) {
        length =
            longer(INSTANT, added(length, exactly(-seconds_of(survey, times[FM_SKIP], pulse, 0))));
        length = shorter(length, exactly(seconds_of(survey, times[FM_DURATION], pulse, INFINITY)));
    } else if (times[FM_DURATION]) {
        length = exactly(seconds_of(survey, times[FM_DURATION], pulse, 0));
    }
    return outside(signal, passage->stop_date.signal ? either(INSTANT, length) : length);
}

/* Of the operands that are signals: the longest, or the shortest. */
static FmLength combined(FmSurvey *survey, FmOperands operands, FmPulse pulse,
                         FmLength (*choose)(FmLength, FmLength))
{
    FmLength length = ENDLESS;
    bool first = true;
    for (int i = 0; i < operands.count; i++) {
        if (!operands.items[i].signal)
            continue;
        FmLength other = fm_length(survey, operands.items[i].signal, pulse);
        length = first ? other : choose(length, other);
        first = false;
    }
    return length;
}

static FmLength unit_length(FmSurvey *survey, FmSignal *signal, FmPulse pulse)
{
    const FmUnit *unit = fm_template_of(signal)->unit;
    FmSpan span;
    if (unit->inputs)
        return combined(survey, (FmOperands){fm_input_of(signal), 1}, pulse, shorter);
    if (unit->pointwise)
        return combined(survey, (FmOperands){signal->operands, unit->param_count}, pulse, shorter);
    return fm_envelope_span(signal, &span) ? exactly(fmax(seconds_of(survey, &span, pulse, 0), 0))
                                           : ENDLESS;
}

static FmLength measure(FmSurvey *survey, FmSignal *signal, FmPulse pulse)
{
    FmSpan span;
    switch (signal->kind) {
    case FM_SIGNAL_UNIT:
    case FM_SIGNAL_FEED:
        return unit_length(survey, signal, pulse);
    case FM_SIGNAL_SUM:
    case FM_SIGNAL_BESIDE:
        return signal->count ? combined(survey, fm_terms(survey, signal), pulse, longer) : INSTANT;
    case FM_SIGNAL_PICK:
    case FM_SIGNAL_SEND:
        return combined(survey, (FmOperands){signal->operands, 1}, pulse, shorter);
    case FM_SIGNAL_SOUND:
        span = sound_span(survey, signal, pulse);
        return exactly(seconds_of(survey, &span, pulse, 0));
    case FM_SIGNAL_CONSTANT:
        return signal->count > 1 ? exactly(seconds_of(survey, &signal->operands[1].span, pulse, 0))
                                 : ENDLESS;
    case FM_SIGNAL_PASSAGE:
        return passage_length(survey, signal, pulse);
    default:
        return ENDLESS;
    }
}

/* Without this memory, each level that uses a signal at two pulses would double the work. */
static FmLength measure_again(FmSurvey *survey, FmSignal *signal, FmPulse pulse)
{
    const uint64_t key =
        fm_hash(fm_hash(FM_KEY(signal), fm_number(pulse.tempo).word), fm_number(pulse.bar).word);
    FmLength *length = fm_map_get(&survey->lengths, key);
    if (!length) {
        length = FM_NEW(survey->arena, FmLength, 1);
        *length = measure(survey, signal, pulse);
        fm_map_set(&survey->lengths, survey->arena, key, length);
    }
    return *length;
}

FmLength fm_length(FmSurvey *survey, FmSignal *signal, FmPulse pulse)
{
    FmFacts *facts = &signal->facts;
    const bool is_first = facts->measured != survey->stamp;
    if (is_first || facts->tempo != pulse.tempo || facts->bar != pulse.bar) {
        facts->length = (is_first ? measure : measure_again)(survey, signal, pulse);
        facts->measured = survey->stamp;
        facts->tempo = pulse.tempo;
        facts->bar = pulse.bar;
    }
    return facts->length;
}

FmSignal *fm_endless_part(FmSurvey *survey, FmSignal *signal)
{
    FmOperands parts = fm_terms(survey, signal);
    for (int i = 0; i < parts.count; i++) {
        FmSignal *part = parts.items[i].signal;
        if (part && part->facts.measured == survey->stamp && isinf(part->facts.length.least) &&
            signal->kind != FM_SIGNAL_FEEDBACK && signal->kind != FM_SIGNAL_RETURN)
            return fm_endless_part(survey, part);
    }
    return signal;
}
