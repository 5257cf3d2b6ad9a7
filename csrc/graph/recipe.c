#include "graph/recipe.h"

#include "units/registry.h"

typedef struct {
    FmSurvey survey;
    const FmSurvey *around;
    FmSignal *root;
} Check;

static _Noreturn void refuse(const Check *check, const FmSignal *part, const char *reason)
{
    fm_raise(check->survey.arena->error, FM_NOWHERE, "the %s on line %d %s", part->label,
             part->where.line, reason);
}

static void check_parts(void *argument)
{
    Check *check = argument;
    fm_survey(&check->survey, check->root);
    FM_EACH (each, check->survey.signals) {
        const FmSignal *part = *each;
        if (part->kind == FM_SIGNAL_INPUT)
            refuse(check, part, "is live, and live input cannot be stretched. Record it first");
        if (part->kind == FM_SIGNAL_CONTROL)
            refuse(check, part,
                   "changes in the score's time, and cannot be stretched. Apply it after the "
                   "stretch, or give an Interval a speed instead");
        if (part->unit == &fm_unit_writer)
            refuse(check, part, "would not follow the score. Stretch first, and then write");
    }
    for (int i = 0; check->around && i < check->around->signals.count; i++) {
        const FmSignal *part = check->around->signals.items[i];
        if (part->kind == FM_SIGNAL_BUS && part->facts.gathered == check->survey.stamp)
            refuse(check, part,
                   "is used both inside the stretch and outside it. Send and Return after the "
                   "stretch");
    }
    FmLength length =
        fm_length(&check->survey, check->root, (FmPulse){FM_USUAL_TEMPO, FM_USUAL_BAR});
    if (length.least != length.most)
        fm_raise(check->survey.arena->error, FM_NOWHERE,
                 "its signal needs a fixed length or none, but lasts from %g to %g s. Give an "
                 "Interval a speed instead",
                 length.least, length.most);
}

bool fm_recipe_check(const FmRecipe *recipe, const FmSurvey *around, FmError *error)
{
    FmArena arena = {.error = error};
    Check check = {.survey.arena = &arena, .around = around, .root = recipe->root};
    bool sound = fm_try(error, check_parts, &check);
    fm_arena_free(&arena);
    return sound;
}

FmSource *fm_recipe_source(FmSurvey *survey, const FmSignal *sound, FmPulse pulse, uint64_t seed)
{
    FmRecipe *recipe = sound->samples->recipe;
    const double frames = fmin(fm_sound_frames(survey, sound, pulse).pass, 1e18);
    /* A description may stand both inside the recipe and outside it, and has one set of facts. */
    FmArena aside = {.error = survey->arena->error};
    FmFacts *facts = FM_NEW(&aside, FmFacts, survey->signals.count);
    for (int i = 0; i < survey->signals.count; i++)
        facts[i] = survey->signals.items[i]->facts;

    FmError error = {0};
    FmSource *source = NULL;
    FmOperand *operands = recipe->root->operands;
    recipe->open = true;
    if (fm_recipe_check(recipe, survey, &error)) {
        operands[FM_TEMPO].span.seconds = pulse.tempo;
        operands[FM_METER].span.seconds = pulse.bar;
        FmPlanSettings settings = {
            .rate = survey->rate, .lanes = survey->lanes, .seed = seed, .offline = true};
        source = recipe->render(recipe->root, settings, sound->samples->width,
                                frames < 1e18 ? (int64_t)frames : FM_ENDLESS_FRAMES, &error);
        operands[FM_TEMPO].span.seconds = operands[FM_METER].span.seconds = NAN;
    }
    recipe->open = false;

    for (int i = 0; i < survey->signals.count; i++)
        survey->signals.items[i]->facts = facts[i];
    fm_arena_free(&aside);
    if (!source)
        fm_raise(survey->arena->error, sound->where, "%s: %s", sound->label, error.message);
    return source;
}
