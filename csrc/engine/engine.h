/* One engine: a plan, pulled block by block. `play` has the sound card pull it and `render` pulls
 * it in a loop; nothing else differs. */
#pragma once

#include "base/ring.h"
#include "graph/plan.h"

/* A message to a control, to take effect on a frame; or at once, if that has passed. */
typedef struct {
    int64_t frame;
    FmControl *control;
    FmValue value;
} FmCommand;

#define FM_AT_ONCE (-1)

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
} FmNoticeKind;

extern const char *const fm_notice_names[];

typedef struct {
    FmNoticeKind kind;
    int64_t frame;
    const FmSignal *signal;
    void *subject;    /* an FmSync or an FmControl */
    const char *text; /* static, or the description's */
    FmValue value;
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
    FmPlan *plan;
    int width, input_width; /* of the blocks */

    FmRing commands; /* [control] to [audio] */
    FmRing notices;  /* [audio] to [control] */

    /* [audio]'s */
    int64_t frame;
    bool settled;          /* the scheduler has closed `frame` */
    const FmCommand *cues; /* sorted */
    size_t cues_left;
    FmCommand *pending; /* sorted, the latest first */
    int pending_count;
    const FmNode *sought;
    FmChain observers;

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

/* [control] Before the first pull: moves toward `frame`, or the start of `sought`, without sound.
 * With `assume`, triggers fire at their nominal dates. Returns true once it is there or cannot go
 * on, and false when the notices need reading first. */
bool fm_engine_seek(FmEngine *engine, int64_t frame, FmNode *sought, bool assume);

/* [audio] For the scheduler. */
extern const FmListener fm_engine_listener;
void fm_engine_notify(FmEngine *engine, FmNotice notice);
void fm_engine_fault(FmContext *context, FmOp *op, unsigned lanes, const char *problem);

/* [any] Whether whoever pulls it offline should stop and read the notices. */
static inline bool fm_engine_is_full(FmEngine *engine)
{
    return fm_ring_count(&engine->notices) > engine->notices.capacity / 4;
}
