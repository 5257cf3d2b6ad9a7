/* An interval's fades. Each heads for a time on its clock, and when a change of tempo or speed
 * moves that time, it goes on from the gain that it has reached. All [audio]. */
#pragma once

#include "score/node.h"

/* A straight line from `level` at the time `from` down to 0 at `to`, which may be FM_NEVER. */
typedef struct {
    FmDate from, to;
    double level;
} FmDescent;

struct FmFades {
    FmNode *node;
    FmLink link; /* in the scheduler's `fades`, while its node runs */
    bool is_aimed;
    FmDescent in, out; /* `in` is what the gain still lacks */
    FmSpan duration;   /* of the first part of a crossfade, whose node points at it */
};

/* Aims one node's fades, or those of all that run. No frame from `until` on may be computed before
 * they are aimed again. */
void fm_fades_aim(FmScheduler *, FmFades *, int64_t frame, int64_t until);
void fm_all_fades_aim(FmScheduler *, int64_t frame, int64_t until);

float fm_fades_gain(const FmFades *, int64_t frame);
