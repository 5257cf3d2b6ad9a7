/* A score made ready to run: nodes for the scheduler, tapes for the sound, and a control for
 * everything that can be set. All [control]. */
#pragma once

#include "base/map.h"
#include "graph/heritage.h"
#include "graph/signal.h"
#include "run/track.h"

typedef struct {
    int rate, lanes;
    uint64_t seed;
    bool offline;
    /* A player hears the input as it comes, so it is never delayed to meet a later path. Otherwise
     * it is aligned like any other sound. */
    bool monitors;
    FmContext *context;
    FmSignal **controls; /* the declared ones */
    int control_count;
    bool is_live;               /* Lua will act during play; so it will if there is a task */
    struct FmPlan *predecessor; /* the edition that this one is to succeed */
} FmPlanSettings;

typedef struct {
    const char *address;
    FmSignal *signal;
    int operand;
} FmAddress;

typedef struct {
    float *samples; /* FM_SLICE frames for each channel */
    int width;
} FmBus;

typedef struct FmPlan {
    FmArena arena;
    FmError error;
    FmNode *root;
    int rate, width, input_width, latency, stage_count;
    bool watches_curves; /* a trigger reads what a curve moves */
    FmLength length;
    int reporting_nodes; /* those whose events are noticed */
    bool listens;        /* its timing depends on its sound */
    FmMap controls;      /* by their keys */
    FmMap address_index;
    FM_LIST(FmAddress *) addresses;
    FM_LIST(FmNode *) named;
    FM_LIST(FmEdge *) edges;
    FM_LIST(FmBus *) buses;
    FmPlanSettings settings;

    /* For tasks and edits */
    bool is_live;
    int edition;
    uint64_t stamp;
    FmMap nodes; /* by their keys */
    FmTapes tapes;
    FmLink in_editions; /* [control]'s */
    bool superseded;    /* [control] has heard that it no longer runs */
    FmChain orphans;    /* FmRun; [audio]'s */
    FmLink sounding;    /* [audio]'s */
    FmLink lingering;   /* [audio]'s */
} FmPlan;

static inline uint64_t fm_control_key(const FmSignal *signal, int operand)
{
    return fm_hash(signal->identity, (uint64_t)operand);
}

/* `root` is a passage. The plan points into the descriptions, which must outlive it. NULL on error.
 */
FmPlan *fm_plan_new(FmSignal *root, const FmPlanSettings *settings, FmError *error);
void fm_plan_free(FmPlan *plan);

/* The control at an address. Raises the plan's error, naming the nearest spelling, if there is
 * none. */
FmControl *fm_plan_address(FmPlan *plan, const char *address, FmWhere where);

/* The same without raising, and NULL if there is none. */
FmControl *fm_plan_find(FmPlan *plan, const char *address);

/* The control of an operand; NULL if the plan has no use for it. */
FmControl *fm_plan_control(const FmPlan *plan, const FmSignal *signal, int operand);
