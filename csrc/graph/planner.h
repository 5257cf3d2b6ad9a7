/* What the parts of the planner share. All [control]; they raise the plan's error. */
#pragma once

#include "graph/assemble.h"
#include "graph/plan.h"
#include "graph/survey.h"

/* A signal that a tape computes for the scheduler. */
typedef struct {
    FmSignal *signal;
    FmTap *tap;
} FmWatch;

typedef FM_LIST(FmWatch) FmWatches;

/* A node that exists, but has yet to be filled in. */
typedef struct {
    FmNode *node;
    FmSignal *signal;
    FmPulse pulse; /* inherited; its own once it is being built */
    int latency;   /* that its output is to have */
    int run_count, slot;
    double pass_seconds; /* the least that a pass of the loop around it lasts */
    FmWatches watches;
} FmDraft;

/* The latency that a signal is to have under an interval, which may be NULL. Live input cannot be
 * delayed later on, so it counts as late already, and what is mixed with it waits for that. */
static inline int fm_latency_under(const FmDraft *draft, const FmFacts *facts)
{
    if (!draft || !facts->live || !draft->signal->facts.live)
        return facts->latency;
    const int slack = draft->latency - draft->signal->facts.live_latency;
    return FM_MAX(facts->latency, slack + facts->live_latency);
}

typedef struct {
    FmPlan *plan;
    FmArena *arena; /* the plan's */
    FmArena work;   /* until the plan is made */
    FmArena bench;  /* until the present track is made */
    FmSurvey survey;
    FmAssembler assembler;
    FmScratch scratch, voice_scratch;
    FmMap occurrences; /* the last node for each first key */
    FmMap buses, conditions;
    FM_LIST(FmDraft *) drafts;
} FmPlanner;

/* links.c */
void fm_declare_addresses(FmPlanner *, const FmPlanSettings *);
FmControl *fm_control_of(FmPlan *, const FmSignal *, int index);
bool fm_can_be_set(const FmPlan *, const FmSignal *, int operand);    /* after fm_mark_driven */
FmControl *fm_target_control(FmPlanner *, const FmTarget *, FmWhere); /* NULL if none is given */
FmTap *fm_watch(FmPlanner *, FmWatches *, FmSignal *, FmTapKind);
FmProgram fm_link_formula(FmPlanner *, const FmFormula *, FmWatches *, FmWhere);
void fm_mark_driven(FmPlanner *);

/* nodes.c */
FmDraft *fm_draft(FmPlanner *, FmSignal *, const FmDraft *parent, int index);
void fm_build_node(FmPlanner *, FmDraft *);

/* tracks.c */
void fm_build_track(FmPlanner *, FmDraft *);
