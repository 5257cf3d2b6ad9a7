#include "graph/size.h"

#include <stdatomic.h>

#include "graph/recipe.h"

enum { MOST_LEVELS = 2000, MOST_NODES = 1000000, MOST_TERMS = 100000000 };

/* What a recipe counts as: it takes an engine, and all those inside it are measured as it is made.
 */
enum { RECIPE_LEVELS = 5 };

static atomic_uint_fast64_t walks;

static FmSignal *recipe_of(const FmSignal *signal)
{
    return signal->samples && signal->samples->recipe ? signal->samples->recipe->root : NULL;
}

static void nest_over(FmSignal *signal, const FmSignal *part, bool is_spine)
{
    if (!part)
        return;
    signal->depth = FM_MAX(signal->depth, part->depth + !is_spine);
    signal->levels = FM_MAX(signal->levels, part->levels + (signal->passage && !is_spine));
}

bool fm_nest(FmSignal *signal)
{
    FmOperands parts = {signal->operands, signal->count};
    if (signal->kind == FM_SIGNAL_PROPERTY)
        parts = (FmOperands){fm_property_of(signal), 1};
    signal->levels = signal->passage != NULL;
    for (int i = 0; i < parts.count; i++)
        nest_over(signal, parts.items[i].signal, i == signal->spine);
    if (signal->kind == FM_SIGNAL_OUT) /* what it hears may sound elsewhere */
        signal->levels = 0;
    nest_over(signal, recipe_of(signal), false);
    if (recipe_of(signal))
        signal->levels += RECIPE_LEVELS - 1;
    return signal->levels <= MOST_LEVELS && signal->depth <= FM_DEEPEST_MADE;
}

void fm_check_terms(FmSurvey *survey, const FmSignal *signal, double terms)
{
    if (terms > MOST_TERMS)
        fm_raise(survey->arena->error, signal->where,
                 "the score unfolds into more than %d operands, counting each use of a sum or an "
                 "interval; repeat with Loop or :loop, and share a sound through a Bus",
                 MOST_TERMS);
}

/* What one use of a passage comes to. A recipe is planned apart, with limits of its own. */
typedef struct {
    double nodes, terms, recipes;
    int levels; /* 0 while it is being counted */
} Size;

/* In a voice, a :cut is one more signal, and no interval. */
typedef struct {
    FmSignal *signal;
    bool in_voice;
} Use;

typedef struct {
    FmSurvey survey; /* a copy, by which fm_visit_listeners leads back here */
    FmMap sizes;     /* by passage */
    FM_LIST(FmSignal *)
    inner; /* passages and recipes' sounds that are found, and not yet counted */
    /* The present walk */
    uint64_t walk;
    FM_LIST(Use) waiting;
} Count;

/* A signal runs once in each interval that reads it, however often it is read there. */
static void reach(Count *count, FmSignal *signal, bool in_voice)
{
    if (!signal || signal->walked[in_voice] == count->walk)
        return;
    signal->walked[in_voice] = count->walk;
    if ((signal->passage && !in_voice) || recipe_of(signal))
        FM_PUSH(count->survey.arena, count->inner, signal);
    else
        FM_PUSH(count->survey.arena, count->waiting, (Use){signal, in_voice});
}

static void reach_listener(FmSurvey *survey, FmSignal *signal)
{
    reach(FM_OWNER(survey, Count, survey), signal, false);
}

/* Reaches the operands that run with a signal, and returns how many it has. */
static int reach_operands(Count *count, Use use)
{
    FmSignal *signal = use.signal;
    FmOperands operands = fm_terms(&count->survey, signal);
    if (signal->kind == FM_SIGNAL_PROPERTY)
        operands = (FmOperands){fm_property_of(signal), 1};
    else if (signal->kind == FM_SIGNAL_OUT)
        operands.count = !signal->operands[0].signal->facts.tapped;
    else if (signal->kind == FM_SIGNAL_MIXED)
        operands.count = 0;
    for (int i = 0; i < operands.count; i++)
        reach(count, operands.items[i].signal,
              signal->kind == FM_SIGNAL_INSTRUMENT ? i == FM_VOICE
                                                   : use.in_voice && signal->kind != FM_SIGNAL_OUT);
    return operands.count;
}

/* Adds to `inner` all that has a clock of its own directly under a passage. Returns its terms. */
static double walk_under(Count *count, FmSignal *passage, bool is_root)
{
    FmSurvey *survey = &count->survey;
    const FmOperands children = fm_terms(survey, passage);
    double terms = children.count;
    count->walk = ++walks;
    for (int i = 0; i < children.count; i++) {
        if (fm_is_child(passage, &children.items[i]))
            FM_PUSH(survey->arena, count->inner, children.items[i].signal);
        else
            reach(count, children.items[i].signal, false);
    }
    for (int i = 0; i < FM_FIRST_CHILD; i++)
        reach(count, passage->operands[i].signal, false);
    fm_visit_listeners(survey, passage, false, reach_listener);
    /* Conditions run with the whole score. */
    for (int i = 0; is_root && i < survey->signals.count; i++)
        if (survey->signals.items[i]->passage)
            reach(count, survey->signals.items[i]->passage->condition.signal, false);
    while (count->waiting.count)
        terms += reach_operands(count, count->waiting.items[--count->waiting.count]);
    return terms;
}

/* A recipe that holds itself is refused when it is planned. */
static bool is_being_counted(const Count *count, const FmSignal *recipe)
{
    const Size *known = fm_map_get(&count->sizes, FM_KEY(recipe));
    return known && !known->levels;
}

static Size size_of(Count *count, FmSignal *passage, int above)
{
    FmSurvey *survey = &count->survey;
    Size *known = fm_map_get(&count->sizes, FM_KEY(passage));
    if (known ? !known->levels || above + known->levels > MOST_LEVELS : above == MOST_LEVELS)
        fm_raise(survey->arena->error, passage->where,
                 "intervals are nested too deeply, or a Feedback cycle passes through one; the "
                 "limit is %d levels",
                 MOST_LEVELS);
    if (known)
        return *known;
    known = FM_NEW(survey->arena, Size, 1);
    fm_map_set(&count->sizes, survey->arena, FM_KEY(passage), known);

    const int first = count->inner.count;
    Size size = {.nodes = 1, .terms = walk_under(count, passage, !above), .levels = 1};
    while (count->inner.count > first) {
        FmSignal *inner = count->inner.items[--count->inner.count], *recipe = recipe_of(inner);
        if (recipe && is_being_counted(count, recipe))
            continue;
        const Size part = size_of(count, recipe ? recipe : inner, above + 1);
        size.nodes += recipe ? 0 : part.nodes;
        size.terms += recipe ? 0 : part.terms;
        size.recipes += part.recipes + (recipe != NULL);
        size.levels = FM_MAX(size.levels, part.levels + 1);
        if (size.nodes > MOST_NODES || size.recipes > MOST_NODES)
            fm_raise(
                survey->arena->error, inner->where,
                "the score unfolds into more than %d intervals; repeat with Loop or :loop instead",
                MOST_NODES);
        fm_check_terms(survey, inner, size.terms);
    }
    return *known = size;
}

void fm_check_size(FmSurvey *survey, FmSignal *root)
{
    size_of(&(Count){.survey = *survey}, root, 0);
}
