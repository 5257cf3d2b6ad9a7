/* Finds what would hold a score open for ever if no more input came. */
#pragma once

#include "score/node.h"

typedef enum { FM_ENDLESS_SIGNAL, FM_ENDLESS_LOOP, FM_ENDLESS_WAIT, FM_ENDLESS_TASK } FmStallKind;

typedef struct {
    const FmNode *node; /* NULL if the score may still end */
    FmStallKind kind;
} FmStall;

/* [audio] With `patient`, it trusts triggers and loops that the score itself can bring to an end.
 */
FmStall fm_stall(const FmNode *node, bool patient);
