/* From the signals under one clock to atoms. All [control]; they raise the plan's error. */
#pragma once

#include "graph/planner.h"

enum { FM_MOST_ATOMS = 2000000 }; /* under one clock, or in all the voices of an instrument */

/* Where a signal ends. */
typedef struct {
    enum {
        FM_END_NONE, /* a number has no length of its own */
        FM_END_NEVER,
        FM_END_AFTER,
        FM_END_MARK,
        FM_END_WIRE, /* only the sound can tell: `alive` is 1 until then */
    } kind;
    FmSpan span;
    int mark;
    FmWire alive;
} FmEnd;

typedef struct {
    FmWire *channels;
    int width;
    FmEnd end;
    bool silent_after; /* after its end it gives nothing but its tail */
    bool holds_after;  /* after its end it keeps its last value */
    bool rings;
} FmLowered;

/* A signal on its way to a bus. */
typedef struct {
    FmSignal *send;
    FmLowered input;
} FmOutlet;

typedef struct FmVoicing FmVoicing;

typedef struct {
    FmPlanner *planner;
    FmGraph graph;
    FmDraft *draft;     /* NULL inside an instrument's voice */
    FmVoicing *voicing; /* NULL outside one */
    FmMap done;         /* FmLowered, by description */
    FM_LIST(FmMark) marks;
    FM_LIST(FmNode *) embedded;
    FM_LIST(FmOutlet) outlets;
    FM_LIST(FmSignal *) feedbacks; /* whose inputs are still to be lowered */
    bool only_looks;               /* it is a Display's, whose runs no Out hears */
    bool reads_clock;
    bool real_time; /* times ignore the speed, since they make it */
    int depth;
} FmLowering;

/* lower.c */
FmLowered fm_lower(FmLowering *, FmSignal *);
FmLowered fm_lower_operand(FmLowering *, const FmOperand *);
FmLowered fm_lower_sum(FmLowering *, const FmLowered *terms, int count);
FmLowered fm_new_lowered(FmLowering *, int width);
FmWire fm_control_wire(FmLowering *, const FmControl *);
FmBus *fm_bus_of(FmPlanner *, const FmSignal *);

void fm_lowered_is(FmLowering *, const FmSignal *, FmLowered);
void fm_close_feedbacks(FmLowering *);

/* The mix of the runs in one slot of the present interval's run. */
FmLowered fm_lower_slot(FmLowering *, int slot, const FmFacts *);

/* One channel of a signal: mono is copied, and others are padded with silence. */
FmWire fm_channel(FmLowering *, const FmLowered *, int channel);

/* lower_unit.c */
FmLowered fm_lower_unit(FmLowering *, FmSignal *);
FmLowered fm_lower_sound(FmLowering *, FmSignal *);

/* An operand that can be set during play, and never ends. `param` may be NULL. */
FmLowered fm_lower_parameter(FmLowering *, const FmSignal *owner, int index, const FmParam *param);

/* A time in seconds, which follows the tempo if it is in beats. */
FmWire fm_span_wire(FmLowering *, FmSpan);
const int *fm_kept_number(FmLowering *, int number);

/* lower_voices.c */
FmLowered fm_lower_instrument(FmLowering *, FmSignal *);
FmLowered fm_lower_field(FmLowering *, const FmSignal *);
FmLowered fm_lower_in_voice(FmLowering *, FmSignal *); /* a passage or a send */
FmLowered fm_lower_imported(FmLowering *, FmSignal *); /* once for all the voices */
FmLowering *fm_outside(const FmLowering *);
FmWire fm_import(FmLowering *, FmWire outer);
FmWire fm_note_field(FmLowering *, int field);

/* ends.c */
FmWire fm_alive(FmLowering *, FmEnd); /* 1 until then */
FmEnd fm_end_after(FmSpan);
FmEnd fm_end_with(FmLowering *, FmNode *child);
FmEnd fm_later_end(FmLowering *, FmEnd, FmEnd);
FmEnd fm_earlier_end(FmLowering *, FmEnd, FmEnd);
bool fm_same_end(FmEnd, FmEnd);
int fm_mark_of(FmLowering *, FmEnd);

/* The signal with nothing but its tail after its end; or with its last value held for ever. */
FmLowered fm_silenced(FmLowering *, FmLowered);
FmLowered fm_held(FmLowering *, FmLowered);

static inline bool fm_ends(FmEnd end)
{
    return end.kind > FM_END_NEVER;
}
