/* Hands the sound of one edition of the score to the next. All [audio]. */
#pragma once

#include "run/track.h"

/* Gives the tape the state of each unit that was in its predecessor too, and starts the others. */
void fm_tape_succeed(FmTape *tape, const FmTape *old);

/* Call after the scheduler's own succession. A run with no heir joins `orphans`, and fades or rings
 * out in the memory of its own edition. */
void fm_runs_succeed(FmStage *stage, FmChain *orphans);

/* Call before it: the scheduler may start and stop the new tracks at once. */
void fm_runs_bequeath(FmStage *stage);
