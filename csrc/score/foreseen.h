/* When a running interval will end, if nothing unforeseen happens. All [audio]. */
#pragma once

#include "score/node.h"

/* The date at which its content ends at the present tempos and speeds; FM_NEVER while a trigger, a
 * condition or a task decides that. A date after `horizon` only says that the end lies beyond it.
 */
FmDate fm_foreseen_content_end(FmScheduler *, const FmNode *, FmDate horizon);
