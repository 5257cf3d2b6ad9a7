#include <stdlib.h>

#include "graph/planner.h"
#include "graph/size.h"

typedef struct {
    FmPlanner planner;
    FmSignal *root;
    const FmPlanSettings *settings;
} Job;

static int number_nodes(FmNode *node, int next)
{
    node->opens = next++;
    for (int i = 0; i < node->embedded.count; i++)
        next = number_nodes(node->embedded.nodes[i], next);
    for (int i = 0; i < node->children.count; i++)
        next = number_nodes(node->children.nodes[i], next);
    node->closes = next + 1; /* its syncs come just before */
    return next + 2;
}

/* A condition is read before its interval runs, so its signal runs with the whole score. */
static void watch_conditions(FmPlanner *planner, FmDraft *root)
{
    FM_EACH (signal, planner->survey.signals) {
        const FmFormula *condition = (*signal)->passage ? &(*signal)->passage->condition : NULL;
        if (condition && condition->signal)
            fm_map_set(&planner->conditions, &planner->work, FM_KEY(condition),
                       fm_watch(planner, &root->watches, condition->signal, FM_TAP_TRUTH));
    }
}

static int by_serial(const void *a, const void *b)
{
    int64_t first = (*(FmSignal *const *)a)->serial, second = (*(FmSignal *const *)b)->serial;
    return (first > second) - (first < second);
}

/* A noise keeps its numbers wherever in the score it is moved to. */
static void rank_random_units(FmPlanner *planner)
{
    FM_LIST(FmSignal *) random = {0};
    FM_EACH (signal, planner->survey.signals)
        if ((*signal)->unit && (*signal)->unit->random)
            FM_PUSH(&planner->work, random, *signal);
    if (random.count)
        qsort(random.items, (size_t)random.count, sizeof(FmSignal *), by_serial);
    for (int i = 0; i < random.count; i++)
        random.items[i]->facts.rank = i;
}

/* Only a plan that is whole may be named in the one that runs. */
static void name_heirs(FmPlan *old, const FmPlan *plan)
{
    for (size_t i = 0; i < old->controls.capacity; i++) {
        FmControl *control = old->controls.entries[i].value;
        if (control)
            control->heir = fm_map_get(&plan->controls, control->key);
    }
    for (size_t i = 0; i < plan->nodes.capacity; i++) {
        FmNode *node = plan->nodes.entries[i].value;
        if (node && node->predecessor)
            node->predecessor->heir = node;
    }
}

static void prepare_for_edits(FmPlanner *planner, const FmPlanSettings *settings)
{
    FmPlan *plan = planner->plan, *old = settings->predecessor;
    plan->is_live = settings->is_live || old;
    plan->stamp = planner->survey.stamp;
    for (int i = 0; i < settings->control_count; i++)
        settings->controls[i]->planned = plan->stamp;
    FM_EACH (signal, planner->survey.signals) {
        (*signal)->planned = plan->stamp;
        plan->is_live |= (*signal)->passage && (*signal)->passage->form == FM_FORM_TASK;
    }
    planner->assembler.is_live = plan->is_live;
    plan->edition = old ? old->edition + 1 : 0;
    if (old)
        fm_index_tapes(&planner->assembler.inherited, &planner->work, old->tapes);
}

static void make_plan(void *argument)
{
    Job *job = argument;
    FmPlanner *planner = &job->planner;
    FmPlan *plan = planner->plan;
    fm_survey(&planner->survey, job->root);
    fm_check_size(&planner->survey, job->root);
    plan->length = fm_length(&planner->survey, job->root, (FmPulse){FM_USUAL_TEMPO, FM_USUAL_BAR});
    prepare_for_edits(planner, job->settings);
    fm_declare_addresses(planner, job->settings);
    fm_mark_driven(planner);
    rank_random_units(planner);

    FmDraft *root = fm_draft(planner, job->root, NULL, 0);
    root->latency = job->root->facts.latency;
    watch_conditions(planner, root);
    for (int next = 0; next < planner->drafts.count; next++) {
        fm_build_node(planner, planner->drafts.items[next]);
        fm_build_track(planner, planner->drafts.items[next]);
        fm_arena_reset(&planner->bench);
    }
    number_nodes(root->node, 0);
    plan->root = root->node;
    plan->width = job->root->facts.width;
    plan->latency = job->root->facts.latency;
    plan->stage_count = planner->assembler.stage_count;
    plan->tapes = planner->assembler.tapes;
    FM_EACH (address, plan->addresses) /* so that none is made while an edit is on its way */
        if (plan->is_live)
            fm_control_of(plan, (*address)->signal, (*address)->operand);
    if (job->settings->predecessor)
        name_heirs(job->settings->predecessor, plan);
}

FmPlan *fm_plan_new(FmSignal *root, const FmPlanSettings *settings, FmError *error)
{
    FmPlan *plan = calloc(1, sizeof *plan);
    if (!plan) {
        fm_fail(error, "out of memory");
        return NULL;
    }
    plan->arena.error = &plan->error;
    plan->rate = settings->rate;
    plan->settings = *settings;
    Job job = {.root = root, .settings = settings};
    FmPlanner *planner = &job.planner;
    *planner = (FmPlanner){
        .plan = plan,
        .arena = &plan->arena,
        .work.error = &plan->error,
        .bench.error = &plan->error,
        .survey = {.arena = &planner->work,
                   .rate = settings->rate,
                   .lanes = settings->lanes,
                   .offline = settings->offline,
                   .monitors = settings->monitors},
        .assembler = {.arena = &plan->arena,
                      .context = settings->context,
                      .lanes = settings->lanes,
                      .seed = fm_hash(0, settings->seed)},
    };
    bool made = fm_try(&plan->error, make_plan, &job);
    fm_arena_free(&planner->bench);
    fm_arena_free(&planner->work);
    if (made)
        return plan;
    fm_fail(error, "%s", plan->error.message);
    fm_plan_free(plan);
    return NULL;
}

void fm_plan_free(FmPlan *plan)
{
    if (plan) {
        fm_chain_leave(&plan->in_editions);
        fm_arena_free(&plan->arena);
    }
    free(plan);
}
