/* WAV, RF64, W64, AIFF, CAF and AU: where the data really ends. [control] or [worker]. */
#pragma once

#include "io/sound_link.h"

/* Describes the link that starts at `link->from` and ends at `link->to` or before. Returns where
 * the next may start; or 0, if it has none of these formats. */
int64_t fm_find_chunked(int descriptor, FmSoundLink *link);
