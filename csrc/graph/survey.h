/* What can be known of a description before it is planned: widths, tails, latencies, the order of
 * buses, lengths, and cycles. All [control]; they raise the arena's error. */
#pragma once

#include "base/map.h"
#include "graph/signal.h"

typedef struct {
    FmArena *arena;
    int rate; /* 0: there is no engine, and sounds keep their own rates */
    int lanes;
    bool offline;
    bool monitors;  /* as in FmPlanSettings */
    bool is_part;   /* the root may stand in a larger score */
    bool may_widen; /* it is a part with a bus, to which that score may send more channels */
    uint64_t stamp, round;
    FM_LIST(FmSignal *) signals; /* all that the root reaches */
    FM_LIST(FmSignal *) path;    /* those being surveyed */
    int64_t terms;               /* the operands of all `signals`, with chains flattened */
    FmMap lengths; /* FmLength, of the signals that are measured at more than one pulse */
} FmSurvey;

typedef struct {
    FmOperand *items;
    int count;
} FmOperands;

/* Finds the facts of `root` and of all that it reaches. They hold until the next survey. */
void fm_survey(FmSurvey *survey, FmSignal *root);

/* The terms of a sum, or the children of a passage, with chains flattened. */
FmOperands fm_terms(FmSurvey *survey, FmSignal *signal);

/* Visits the signals that a passage reads for its timing, and not for its sound; NULL for each that
 * it lacks. */
void fm_visit_listeners(FmSurvey *, FmSignal *, bool with_condition,
                        void (*visit)(FmSurvey *, FmSignal *));

/* What a unit, or a feed, will be given. */
FmSetup fm_setup_of(FmSurvey *survey, FmSignal *signal, FmArena *arena);

/* The channels of one instance of a unit, in and out. */
int fm_instance_inputs(const FmUnit *unit, int input_width);
int fm_instance_outputs(const FmUnit *unit, const FmSetup *setup);

/* A sound's samples at the survey's rate; `arena` keeps a reference. */
FmSamples *fm_samples_of(FmSurvey *survey, FmSignal *sound, FmArena *arena);

typedef struct {
    double tempo, bar;
} FmPulse;

/* How long it lasts where `pulse` is inherited, if no tempo or speed is changed during play. */
FmLength fm_length(FmSurvey *survey, FmSignal *signal, FmPulse pulse);

/* What makes a signal that was just measured endless, as deep inside it as one can point. */
FmSignal *fm_endless_part(FmSurvey *survey, FmSignal *signal);

/* How long a passage's content lasts on its own clock; and the pulse on that clock. */
FmLength fm_content_length(FmSurvey *survey, FmSignal *signal, FmPulse pulse);
FmPulse fm_own_pulse(const FmSignal *passage, FmPulse pulse);

/* The length of an envelope, if its times are not signals. */
bool fm_envelope_span(const FmSignal *unit, FmSpan *span);
