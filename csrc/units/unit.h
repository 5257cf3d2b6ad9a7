/* A unit generator, described as data. Constructors, checks, addresses and help derive from it.
 * A unit that includes only this header is plain: one instance a call, and any state that it likes.
 * One that includes lane_unit.h runs many voices side by side. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/samples.h"

enum {
    FM_SLICE = 64, /* the most frames in one call; no call crosses a multiple of it */
    FM_MOST_LANES = 16,
    FM_MOST_CHANNELS = 256,
    FM_MOST_PARAMS = 64,
    FM_ALL_CHANNELS = -1, /* for `inputs` and `outputs`: as many as the input has */
};

/* Beyond this a sample counts as blown up. The product of two that pass is still finite. */
#define FM_LOUDEST 1e15f

/* In the order of fm_param_kind_names. The last four are settings: they never take a signal, and
 * changing one makes the unit anew. */
typedef enum {
    FM_PARAM_NUMBER,
    FM_PARAM_SECONDS, /* also takes a duration; beats follow the tempo */
    FM_PARAM_FIXED,   /* a number from `min` to `max` */
    FM_PARAM_CHOICE,  /* the index of one of `choices` */
    FM_PARAM_FLAG,
    FM_PARAM_SAMPLES, /* a Buffer or a Sound, at the engine's rate */
} FmParamKind;

extern const char *const fm_param_kind_names[];

typedef struct {
    const char *name, *doc, *unit;
    FmParamKind kind;
    double initial;
    double min, max; /* its usual range, for mappings; the kernel itself copes with any value */
    bool logarithmic;
    bool abrupt;    /* a control given to it is not smoothed: a gate, say */
    bool note_gate; /* in a voice, unless it is given a signal, it is 1 until the note ends */
    bool clocked;   /* a time on its interval's clock: it shrinks as the speed rises */
    bool lasts;     /* the unit's length is the sum of such times */
    const char *const *choices; /* ends with NULL */
} FmParam;

typedef struct FmOp FmOp;

/* What all running units share. [audio] owns it. */
typedef struct FmContext {
    int64_t frame; /* of index 0 in the present call */
    float rate;
    bool offline; /* a unit may wait for a worker */
    /* Names what went wrong in these lanes (a bit each), once, as "<unit> <problem>". */
    void (*fault)(struct FmContext *, FmOp *, unsigned lanes, const char *problem);
} FmContext;

/* [audio] Fills frames `from` to `to` - 1 of every output. Samples must not depend on how the
 * frames are divided among calls; inside a Feedback cycle each call has one. */
typedef void (*FmKernel)(FmOp *op, int from, int to);

/* One call on a tape. Buffers hold frames one after the other, each with a float for every lane. */
struct FmOp {
    FmKernel run;
    void *state;            /* starts zeroed; aligned to 64 bytes */
    const float **in;       /* the parameters, then `audio` */
    const float **audio;    /* the input's channels, which always move */
    float **out;            /* never the same memory as an input, unless the unit is pointwise */
    uint64_t moving;        /* a bit for each parameter that has a value a frame, not one a call */
    int inputs, outputs;    /* channels */
    bool changed;           /* a steady parameter may have changed; read it with fm_changed */
    uint8_t origin;         /* the frame of its interval's time 0, modulo FM_SLICE; 0 in a voice */
    uint8_t section, shift; /* the tape's own */
    int cycle;
    FmContext *context;
    const void *data; /* the userdata in its description's `data`; or what the planner wires in */
    struct FmTape *tape;
    struct FmOpInfo *info;
};

/* What is known of a unit before it runs. */
typedef struct {
    double rate;
    const double *numbers;     /* each parameter's value at the start; NaN for a signal */
    FmSamples *const *samples; /* for each FM_PARAM_SAMPLES, or NULL; they outlive the unit */
    int inputs;
    int lanes; /* the widest vectors that the engine may use */
    const void *data;
    uint64_t data_key; /* stands for `data` from one edition to the next; 0 if its address does */
    bool offline;
} FmSetup;

typedef struct {
    uint64_t seed; /* its own, and another at each start */
    int64_t skip;  /* frames that it should take as already played */
} FmStart;

typedef struct FmUnit {
    const char *name; /* capitalised if users construct it */
    const char *doc, *example;
    const FmParam *params;
    int param_count;
    /* Channels of one instance. A wider input gets an instance for each group of `inputs`. */
    int inputs, outputs;
    bool pointwise;  /* no state: each frame's output depends on that frame's parameters alone */
    bool inspects;   /* pointwise, but may report a fault, so it must not see frames past `to` */
    bool keeps_zero; /* pointwise, and 0 gives 0 */
    bool risky;      /* finite inputs can make it blow up, so its output is checked */
    bool random;     /* it uses its seed */
    bool ends;       /* an envelope: one more output is 1 until it ends, and its value then holds */
    bool ends_at_zero;
    size_t state_size; /* in lanes, it holds nothing but lanes of 32 bits */

    /* [control] Each of these is optional. */
    size_t (*size)(const FmSetup *); /* plain: bytes of state, in place of `state_size` */
    int (*width)(const FmSetup *);   /* in place of `outputs` */
    double (*ring)(const FmSetup *); /* it has a tail, with silences of at most so many seconds */
    int (*latency)(const FmSetup *); /* frames */
    /* Plain: fills the state, taking memory and clean-ups from the arena, and raising its error.
     * Such a state is not zeroed again: `start` clears what it must. */
    void (*open)(void *state, const FmSetup *, FmArena *);

    /* [audio] Optional. The lane's state was just zeroed; steady parameters can be read. */
    void (*start)(FmOp *op, int lane, FmStart start);
    /* [audio] Optional, for a plain state that points into its plan: takes over in an edit. */
    void (*succeed)(FmOp *op, const FmOp *was);
    /* [audio] Optional, plain: follows `start` if an edit has made it anew with other settings, so
     * that it can carry on from the op that it replaces, which runs no more. */
    void (*replace)(FmOp *op, FmOp *was);
    FmKernel process;
    /* Optional, in lanes: in place of `process` for an instance that is in no pack and no cycle. It
     * has frames in its lanes, and the state of one lane; `from` is 0, and it may write past `to`.
     */
    FmKernel alone;
    bool alone_if_steady; /* only while no parameter moves */
    /* [audio] Optional: leaves all that a lone instance knows in the state that every lane has. */
    void (*settle)(FmOp *op);
} FmUnit;

#define FM_PARAMS(array) .params = (array), .param_count = FM_COUNT(array)

/* The build lists every unit that is defined by this, or by FM_LANE_UNIT, at the start of a line.
 */
#define FM_PLAIN_UNIT(id) const FmUnit fm_unit_##id

/* [audio] Whether coefficients that derive from steady parameters need computing again. That must
 * give the same bits when nothing did change. */
static inline bool fm_changed(FmOp *op)
{
    bool changed = op->changed;
    op->changed = false;
    return changed;
}

static inline bool fm_moves(const FmOp *op, int param)
{
    return op->moving >> param & 1;
}

/* [audio] A parameter of a plain unit at a frame. */
static inline float fm_value(const FmOp *op, int param, int frame)
{
    return op->in[param][fm_moves(op, param) ? frame : 0];
}

/* [audio] The same for the frames of a call: the buffer if it moves, or else `room`, filled. */
static inline __attribute__((always_inline)) const float *fm_values(const FmOp *op, int param,
                                                                    float room[FM_SLICE])
{
    const float steady = op->in[param][0];
    if (fm_moves(op, param))
        return op->in[param];
    for (int i = 0; i < FM_SLICE; i++)
        room[i] = steady;
    return room;
}

/* [audio] A choice or a flag, which is the same in every lane. */
static inline int fm_setting(const FmOp *op, int param)
{
    return (int)op->in[param][0];
}

/* [any] `ring` for a filter: its tail has no gap longer than a cycle of a very low note. */
double fm_rings_briefly(const FmSetup *setup);
