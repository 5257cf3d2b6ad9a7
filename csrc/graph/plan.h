/* A score made ready to run: nodes for the scheduler, tapes for the sound, and a control for
 * everything that can be set. All [control]. */
#pragma once

#include "base/map.h"
#include "graph/signal.h"
#include "run/track.h"

typedef struct {
    int rate, lanes;
    uint64_t seed;
    bool offline;
    FmContext *context;
    FmSignal **controls; /* the declared ones */
    int control_count;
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

typedef struct {
    FmArena arena;
    FmError error;
    FmNode *root;
    int rate, width, input_width, latency, stage_count;
    bool watches_curves; /* a trigger reads what a curve moves */
    FmLength length;
    int reporting_nodes; /* those whose events are noticed */
    bool listens;        /* its timing depends on its sound */
    FmMap controls;      /* by the address in memory of their operand */
    FmMap address_index;
    FM_LIST(FmAddress *) addresses;
    FM_LIST(FmNode *) named;
    FM_LIST(FmEdge *) edges;
    FM_LIST(FmBus *) buses;
} FmPlan;

/* `root` is a passage. The plan points into the descriptions, which must outlive it. NULL on error.
 */
FmPlan *fm_plan_new(FmSignal *root, const FmPlanSettings *settings, FmError *error);
void fm_plan_free(FmPlan *plan);

/* The control at an address. Raises the plan's error, naming the nearest spelling, if there is
 * none. */
FmControl *fm_plan_address(FmPlan *plan, const char *address, FmWhere where);

/* The control of an operand; NULL if the plan has no use for it. */
FmControl *fm_plan_control(const FmPlan *plan, const FmSignal *signal, int operand);
