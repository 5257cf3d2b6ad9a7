/* A plug-in may allocate when it is reset, so the audio thread cannot do that. It takes a spare
 * instance instead, and a worker resets the one that it leaves. */
#pragma once

#include "hosts/plugin.h"

typedef struct FmSpare FmSpare;

/* [control] `instance` is freshly reset. The worker lets go of it when the arena is freed. */
FmSpare *fm_spare_new(FmInstance *instance, FmArena *arena);

/* [audio] Gives a fresh instance for a used one. If the last one is not reset yet, it waits if it
 * may, and otherwise gives `used` back. */
FmInstance *fm_spare_swap(FmSpare *spare, FmInstance *used, bool may_wait);
