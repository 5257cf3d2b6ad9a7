/* A signal as the scheduler sees it. The scheduler cuts a slice before it is computed, so it reads
 * the signal exactly one whole slice late. All [audio]. */
#pragma once

#include "score/processes.h"
#include "units/unit.h"

typedef enum {
    FM_TAP_TRUTH, /* sets `control` to whether the signal is not 0 */
    FM_TAP_SPEED, /* bends the clock of `node` */
    FM_TAP_LEVEL, /* sets `control` to the signal, every FM_SLICE frames */
    FM_TAP_CURVE, /* is read by a mapping */
} FmTapKind;

typedef struct {
    FmLink link;
    FmTapKind kind;
    FmControl *control;
    const FmControl *target; /* of the mapping that reads it */
    FmNode *node;
    float history[2 * FM_SLICE]; /* by frame */
    int64_t from, until;         /* the frames that were written */
    double owed;                 /* frames that the clock lacks of the signal's integral */
    double speed;                /* that the clock runs at */
} FmTap;

/* A mapping whose source is a signal. */
typedef struct {
    FmMapping mapping;
    FmTap tap;
} FmSignalMapping;

void fm_tap_start(FmTap *tap, FmChain *taps, int64_t frame);
void fm_tap_stop(FmTap *tap);
void fm_tap_succeed(FmTap *tap, const FmTap *old);
void fm_tap_write(FmTap *tap, int64_t frame, const float *samples, int count);

/* Gives the scheduler what the taps show in its open frame. */
void fm_taps_deliver(FmChain *taps, FmScheduler *scheduler);

/* The first frame after `frame` at which a truth changes, or `limit`. */
int64_t fm_taps_next(const FmChain *taps, int64_t frame, int64_t limit);

/* The `fill` of an FmSignalMapping. */
void fm_tap_fill(const FmWriter *writer, int64_t frame, int count, float *values);
