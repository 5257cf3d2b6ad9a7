/* A graph, flattened to a list of kernel calls with every address resolved.
 * [control] assembles it; from then on it is [audio]'s. */
#pragma once

#include "units/unit.h"

/* How long an op is needed after its interval has ended. */
typedef enum {
    FM_CONTENT, /* through the release */
    FM_RINGING, /* part of a signal whose tail outlasts the interval */
    FM_EFFECTS,
} FmSection;

/* Whose work a lane of an op is. */
typedef struct {
    const void *signal; /* its description */
    uint64_t seed;
    int voice;    /* in an instrument's bank; otherwise -1 */
    uint64_t key; /* the same in every edition */
    FmOp *was;    /* in the edition before; it may be freed once the edit has landed */
    int was_in_lane;
    uint64_t family; /* its key but for its settings, if its unit has `replace`; or 0 */
    FmOp *replaced;  /* of that family, where there is no `was` */
} FmOrigin;

typedef struct {
    FmOp *op;
    int lane;
} FmSeat;

/* What an op needs only rarely. */
typedef struct FmOpInfo {
    const FmUnit *unit; /* as compiled for `lanes` */
    int lanes, used;
    FmOrigin *origins; /* for each lane that is used */
    size_t state_size;
    struct FmEstate *estate; /* where its state is, if editions share it */
    unsigned named;          /* lanes whose fault has been reported */
    unsigned broken;         /* lanes to start again */
} FmOpInfo;

enum { FM_MOST_HELD = 32 };

/* The changes of a steady value, on their way to a place that has latency. */
typedef struct {
    int delay, first, count;
    float arrived, latest;
    struct {
        int64_t frame;
        float value;
    } changes[FM_MOST_HELD];
} FmHeldBack;

/* Copies a steady value into `count` lanes. */
typedef struct {
    const float *source;
    float *lanes;
    int count;
    FmHeldBack *held; /* NULL if it takes each change at once */
} FmBinding;

typedef struct FmTape {
    FmOp *ops; /* in order of stage */
    int op_count;
    int *stage_ends, stage_count;
    FmOp *steady_ops; /* run only when a steady value changes */
    int steady_count;
    FmBinding *bindings;
    int binding_count;
    float *locals; /* steady values of its own, such as marks */
    void *owner;
    uint64_t key, starts;
    uint64_t seed;   /* of this start: it counts the passes of its interval, heard or not */
    int64_t due;     /* the frame at which a change that is held back arrives, or 0 */
    unsigned asleep; /* a bit for each voice of a bank whose lanes do not count */
    bool stale;      /* a bound value may have changed */
    bool suspect;    /* something has blown up */
    bool careful;    /* until the next multiple of FM_SLICE, every output is checked */
} FmTape;

/* [audio] Takes up changed steady values. */
void fm_tape_refresh(FmTape *tape);

/* [audio] Starts every unit afresh, but for those with tails in `kept` and later sections. */
void fm_tape_start(FmTape *tape, int64_t skip, int kept);

/* [audio] Starts one lane of one op afresh. */
void fm_op_restart(FmOp *op, int lane, int64_t skip);

/* [audio] Runs the ops of one stage that are in section `least` or later. */
void fm_tape_run(FmTape *tape, int stage, int frames, FmSection least);

/* [audio] Call at each multiple of FM_SLICE. After a fault it watches every output for one such
 * period, and then restarts the units whose state was poisoned. */
void fm_tape_heal(FmTape *tape);
