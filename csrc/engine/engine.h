/* One engine: a plan, pulled block by block. `play` has the sound card pull it and `render` pulls
 * it in a loop; nothing else differs. */
#pragma once

#include <string.h>

#include "base/ring.h"
#include "graph/plan.h"
#include "score/fiber.h"

enum { FM_MOST_COMMANDS = 8192 };

/* Room in the ring of notices that news cannot take. Part of it is for what changes Lua's picture
 * of the score, and the rest for an answer to every input, fiber and edit that can be under way. */
enum {
    FM_KEPT_FOR_STATE = 4096,
    FM_KEPT_NOTICES = FM_KEPT_FOR_STATE + FM_MOST_COMMANDS + FM_MOST_FIBERS,
};

/* Takes effect on its frame; or at once, if that has passed. */
typedef struct {
    enum {
        FM_COMMAND_SEND,    /* `value` to `control`, if there is one */
        FM_COMMAND_FIRE,    /* the waiting trigger whose number is `value` */
        FM_COMMAND_SUCCEED, /* `plan` takes over */
        FM_COMMAND_FORGET,  /* no later command points into `plan` */
    } kind;
    int64_t frame;
    FmControl *control;
    FmValue value;
    uint64_t tag; /* unless it is 0, a notice says when it took effect */
    FmPlan *plan;
} FmCommand;

#define FM_AT_ONCE (-1)

/* One ring carries both, so that each finds the edition that it was made for. */
typedef struct {
    bool is_deed;
    union {
        FmCommand command;
        FmDeed deed;
    };
} FmOrder;

/* In the order of fm_notice_names. */
typedef enum {
    FM_NOTICE_START,
    FM_NOTICE_STOP,
    FM_NOTICE_SKIP,
    FM_NOTICE_MESSAGE,
    FM_NOTICE_ARMED,
    FM_NOTICE_DISARMED,
    FM_NOTICE_SET,
    FM_NOTICE_FAULT,
    FM_NOTICE_LATE,
    FM_NOTICE_INPUT,
    FM_NOTICE_OUTPUT, /* written by an observer, for its service */
    /* Of the nodes that tasks stand on, and their siblings */
    FM_NOTICE_BEGAN,
    FM_NOTICE_RETIMED,
    FM_NOTICE_ENDED,
    FM_NOTICE_PASSED,
    FM_NOTICE_FREED,     /* a fiber */
    FM_NOTICE_SUCCEEDED, /* the plan no longer runs */
    FM_NOTICE_FORGOTTEN, /* the plan can be freed */
} FmNoticeKind;

extern const char *const fm_notice_names[];

/* A clock, counted from its node's start. */
typedef struct {
    double seconds, beats, speed, tempo, bar, bar_origin;
    bool ramps;
} FmReading;

typedef struct {
    FmNoticeKind kind;
    int64_t frame;
    const FmSignal *signal;
    void *subject;    /* an FmSync or an FmPlan */
    const char *text; /* static, or the description's */
    uint64_t key;     /* of a node or a control; a tag; a fiber's number */
    FmValue value;
    FmReading clock;
} FmNotice;

typedef struct FmEngine FmEngine;

/* Joins an engine's `observers` before the first pull, and outlives the pulling. */
typedef struct FmObserver {
    FmLink link;
    /* [audio] After each slice, while the engine's `frame` is still its first. `output` is the
     * slice, interleaved, or NULL during a seek. */
    void (*slice)(struct FmObserver *, FmEngine *, const float *output, int frames);
} FmObserver;

struct FmEngine {
    FmStage stage; /* [audio]'s once it is pulled */
    FmArena arena;
    FmError error;
    FmPlan *plan;           /* the edition that runs; [audio]'s once it is pulled */
    FmChain editions;       /* every FmPlan that is not yet freed, the oldest first; [control]'s */
    int width, input_width; /* of the blocks */
    int latency;            /* of the first edition */
    int64_t lookahead;      /* frames; 0 if Lua takes no part */

    FmRing commands; /* [control] to [audio] */
    FmRing notices;  /* [audio] to [control] */

    /* [audio]'s */
    int64_t frame;
    bool settled;          /* the scheduler has closed `frame` */
    const FmCommand *cues; /* sorted */
    size_t cues_left;
    FmCommand *pending; /* sorted, the latest first */
    int pending_count;
    const char *sought; /* a name, as an edit on the way replaces every node */
    bool seek_listens;
    FmChain observers;
    FmChain sounding;  /* older FmPlan that may have orphans, the oldest first */
    FmChain lingering; /* FmPlan that wait for their orphans */
    int64_t last_edit;

    /* [audio] writes these */
    atomic_llong position; /* the next frame */
    atomic_llong ended;    /* the frame at which the score ended, or FM_NO_FRAME */
    atomic_bool finished;  /* its tails have ended too */
    atomic_llong lost_notices;
};

/* [control] Plans `root`, a passage. The settings' context is the engine's to fill. NULL on error.
 */
FmEngine *fm_engine_new(FmSignal *root, FmPlanSettings settings, FmError *error);

/* [control] Nothing may be pulling it. */
void fm_engine_free(FmEngine *engine);

/* [audio] Computes interleaved frames; `input` may be NULL, and so may `output`. */
void fm_engine_pull(FmEngine *engine, const float *input, float *output, int frames);

typedef struct {
    int64_t frame, pause; /* where it is going, and how far it may go in this call */
    FmNode *sought;       /* or the start of this, if it comes sooner */
    bool assume;          /* triggers fire at their nominal dates */
    bool dates_only; /* nothing will be heard from there, so values that time nothing may be off */
} FmSeek;

/* [control] Before the first pull: moves on without sound. Returns true once it is there or cannot
 * go on, and false when it pauses for its notices to be read. */
bool fm_engine_seek(FmEngine *engine, FmSeek seek);

static inline bool fm_engine_seeks(const FmEngine *engine, const FmNode *node)
{
    const char *name = ((const FmSignal *)node->origin)->name;
    return engine->sought && name && !strcmp(name, engine->sought);
}

/* Tells the nodes of the running edition that lead to what is sought. */
void fm_engine_mark_sought(FmEngine *engine);

/* [audio] commands.c */
void fm_engine_take_commands(FmEngine *engine);
void fm_engine_apply_edits(FmEngine *engine);
void fm_engine_apply_inputs(FmEngine *engine);
void fm_engine_retire(FmEngine *engine);
void fm_engine_watch_edges(FmEngine *engine);

/* [audio] Tells Lua where the controls and clocks that curves move now stand. */
void fm_engine_report_curves(FmEngine *engine);

/* [audio] After an edit, tells Lua of the running nodes that it has to follow from now on. Each
 * notice is a BEGAN with a value. */
void fm_engine_introduce(FmEngine *engine, const FmNode *node);

/* [audio] For the scheduler. */
extern const FmListener fm_engine_listener;
void fm_engine_notify(FmEngine *engine, FmNotice notice); /* on the present frame */
void fm_engine_post(FmEngine *engine, const FmNotice *notice);
void fm_engine_fault(FmContext *context, FmOp *op, unsigned lanes, const char *problem);

/* [any] Whether whoever pulls it offline should stop and read the notices. */
static inline bool fm_engine_is_full(FmEngine *engine)
{
    return fm_ring_count(&engine->notices) > (engine->notices.capacity - FM_KEPT_NOTICES) / 4;
}
