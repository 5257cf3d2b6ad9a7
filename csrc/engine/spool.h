/* A signal as a source: an engine of its own renders it once, as far as anyone has read. */
#pragma once

#include "engine/engine.h"
#include "stream/source.h"

/* [control] An FmRecipe's `render`. A short signal is rendered at once, into memory; a long one as
 * it plays, into a temporary file. */
FmSource *fm_spool(FmSignal *root, FmPlanSettings settings, int width, int64_t frames,
                   FmError *error);
