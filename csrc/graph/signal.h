/* Descriptions: what a script builds. They say what is to sound, and hold no running state. Lua
 * owns their memory. All [control]. */
#pragma once

#include "score/processes.h"
#include "units/unit.h"

typedef struct FmSignal FmSignal;

/* In the order of fm_signal_kind_names. The comments list each kind's operands. */
typedef enum {
    FM_SIGNAL_UNIT,     /* its parameters, then its input */
    FM_SIGNAL_FEED,     /* input, and the unit whose parameters it runs with */
    FM_SIGNAL_SUM,      /* terms */
    FM_SIGNAL_BESIDE,   /* signals, side by side */
    FM_SIGNAL_PICK,     /* a signal, then channel numbers from 1 */
    FM_SIGNAL_SOUND,    /* how many times it plays */
    FM_SIGNAL_INPUT,    /* channel numbers from 1 */
    FM_SIGNAL_CONSTANT, /* value, and length if it has one */
    FM_SIGNAL_CONTROL,  /* default, min, max */
    FM_SIGNAL_FEEDBACK, /* input */
    FM_SIGNAL_BUS,
    FM_SIGNAL_SEND,    /* input, bus, level */
    FM_SIGNAL_RETURN,  /* bus */
    FM_SIGNAL_PASSAGE, /* see below */
    FM_SIGNAL_MIXED,   /* the passage whose mix it stands for, as the input of that one's effects */
    FM_SIGNAL_INSTRUMENT, /* see below */
    FM_SIGNAL_FIELD, /* of a note: its number; the instrument's operand for it, from 1; that one's
                        mark */
    FM_SIGNAL_PROPERTY, /* a description, and the number from 1 of the operand whose value it is */
    FM_SIGNAL_OUT,      /* a signal, whose mean magnitude it is; a send of that, and its return */
} FmSignalKind;

/* An instrument's operands: its voice, how many there are, a mark that its fields share, and
 * parameters. */
enum { FM_VOICE, FM_VOICE_COUNT, FM_VOICE_MARK, FM_FIRST_VOICE_PARAM };

extern const char *const fm_signal_kind_names[];

enum {
    FM_GAIN,
    FM_SPEED,
    FM_TEMPO,
    FM_METER,
    FM_TRIGGER,
    FM_MIXED,
    FM_EFFECT_CHAIN,
    FM_FIRST_CHILD
};

/* A signal, a number or a duration. A number is `span.seconds`, and NaN when nothing is given. */
typedef struct {
    FmSignal *signal;
    FmSpan span;
} FmOperand;

/* Something that can be set: an address, or one operand of a description. */
typedef struct {
    const char *address;
    FmSignal *signal;
    int operand;
} FmTarget;

typedef struct {
    FmOpcode opcode;
    FmValue value;
    const char *address;
} FmWord;

/* An expression in postfix order, or a signal that stands for one. */
typedef struct {
    FmWord *words;
    int count;
    FmSignal *signal;
} FmFormula;

typedef struct {
    FmFormula trigger;
    const FmSpan *quantize;
    int grid; /* of a Sync: the child of its timeline on whose clock `quantize` counts, or -1 */
    FmWhere where;
    const char *label; /* the trigger as it was written */
} FmCue;

/* Where a child stands in a timeline. */
typedef struct {
    int *after, after_count; /* siblings */
    int from, to;            /* syncs, or -1 */
} FmPlace;

/* In the order of fm_form_names. */
typedef enum {
    FM_FORM_PARALLEL,
    FM_FORM_SEQUENCE,
    FM_FORM_CHOICE,
    FM_FORM_TIMELINE,
    FM_FORM_LOOP,
    FM_FORM_MESSAGE,
    FM_FORM_AUTOMATION,
    FM_FORM_MAPPING,
    FM_FORM_TASK,
    FM_FORM_SEQUENCER,
} FmForm;

extern const char *const fm_form_names[];

/* Whatever has a clock of its own: an interval, a process, or a stream such as `a .. b`. */
typedef struct {
    FmForm form;
    bool is_stream; /* among an interval's processes it is a signal, not a child */
    bool never_pads;
    bool starts_afresh; /* added by an edit, it starts at its beginning */
    const FmSpan *times[FM_TIMES];
    FmCue end;
    FmFormula condition, again;
    int64_t loop_times; /* -1: no limit */
    FmPlace *places;    /* for each child of a timeline */
    FmCue *syncs;
    int sync_count;
    int *order; /* children, and syncs as -1 - index, each after all that it awaits */
    FmSignal **exits;
    int exit_count;
    FmTarget target, source, start_date, stop_date;
    FmSignal *source_signal;
    FmValue value;
    FmPoint *points;
    int point_count;
    struct FmDeed *deeds; /* a sequencer's; `loop_times` counts its steps */
    FmSpan *durations;
    int deed_count, duration_count;
} FmPassage;

/* Seconds. `paced` is `least` if waiting for a press counts as a frame. */
typedef struct {
    double least, most, paced;
} FmLength;

/* What a survey has found out. Each part is valid while its stamp is that survey's. */
typedef struct {
    uint64_t gathered, surveyed, measured, flattened, placed;
    bool sounds;      /* the score reaches it other than through an Out */
    FmSignal *tapped; /* the send by which an Out hears it */
    bool open;        /* it is being surveyed */
    bool live;        /* it depends on a monitored input, and so is never delayed */
    int width, stage, latency;
    int live_latency; /* the most on any path from the live input */
    double ring;      /* the longest silence inside its tail, in seconds; 0 if it has none */
    int rank, runs;   /* among the random units, in the order of their making; and how often it has
                         been planned */
    FmOperand *terms;
    int term_count;
    FM_LIST(FmSignal *) sends; /* of a bus */
    FmLength length;
    double tempo, bar; /* at which `length` was measured */
} FmFacts;

struct FmSignal {
    FmSignalKind kind;
    int count;
    FmOperand *operands;
    const FmUnit *unit;
    const void *data; /* a unit's: its FmSetup.data */
    FmSamples *samples;
    FmPassage *passage;
    FmWhere where;
    int64_t serial;    /* rises with each description that is made */
    uint64_t identity; /* what it has in common with its counterparts in other editions */
    /* A unit whose settings are changed during play starts a new generation, and for a moment the
     * last one fades out beside it, with the settings of `former`. */
    int generation;
    FmSignal *former;
    const char *const *param_names; /* an instrument's */
    const char *label;              /* how messages call it, such as "Sine" */
    const char *name;               /* the user's; a control's address */
    FmValue word;                   /* a control's default, if that is no number */
    /* `mix = mix + x` in a loop is a list, not nesting: `spine` is the operand that goes on with
     * the same list, or -1, and `weight` counts the list. */
    int spine, weight;
    bool chains;
    int depth, levels;  /* of descriptions, and of intervals, down from it when it was made */
    uint64_t walked[2]; /* the last walk of size.c that met it: outside a voice, and inside one */
    bool yields;        /* a control that is declared only if nothing else has its address */
    uint64_t planned;   /* the stamp of the last plan that held it */
    FmFacts facts;
};

static inline bool fm_is_given(const FmOperand *operand)
{
    return operand->signal || !isnan(operand->span.seconds);
}

static inline bool fm_has_formula(const FmFormula *formula)
{
    return formula->count || formula->signal;
}

/* For a unit or a feed: the description that holds the parameters, and the input. */
static inline FmSignal *fm_template_of(FmSignal *signal)
{
    return signal->kind == FM_SIGNAL_FEED ? signal->operands[1].signal : signal;
}

static inline FmOperand *fm_input_of(FmSignal *signal)
{
    return &signal->operands[signal->kind == FM_SIGNAL_FEED ? 0 : signal->unit->param_count];
}

static inline FmOperand *fm_property_of(const FmSignal *property)
{
    return &property->operands[0].signal->operands[(int)property->operands[1].span.seconds - 1];
}

/* Whether an operand of `parent` is a child that its form starts, and not one of its signals. */
static inline bool fm_is_child(const FmSignal *parent, const FmOperand *operand)
{
    const FmPassage *passage = operand->signal ? operand->signal->passage : NULL;
    return passage && (!passage->is_stream || parent->passage->form != FM_FORM_PARALLEL);
}

/* A duration as a control holds it. */
static inline FmValue fm_span_value(FmSpan span, double rate)
{
    if (span.beats != 0 || span.bars != 0)
        return (FmValue){.kind = span.beats != 0 ? FM_BEATS : FM_BARS,
                         .number = span.beats + span.bars};
    return fm_number(span.seconds + span.samples / rate);
}

/* Sets `spine` and `weight`, once the operands are in place. */
void fm_signal_chain(FmSignal *signal);

/* An Out with a fourth operand gives the channels as they are, and not their mean magnitude. */
static inline bool fm_is_plain_out(const FmSignal *out)
{
    return out->count > 3;
}
