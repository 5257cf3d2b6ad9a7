/* Finds a sound file's links from its bytes, without decoding. All [control] or [worker]. */
#pragma once

#include "io/sound_link.h"

/* Describes the first link between `link->from` and `link->to`, but for its frames. Returns where
 * the next may start. */
int64_t fm_find_link(int descriptor, FmSoundLink *link);

/* Has a FLAC link state another length, where 0 is unknown. */
void fm_flac_state(int descriptor, FmSoundLink *link, int64_t frames);

/* The name of a well-known format that cannot be read, such as "AAC"; or NULL. */
const char *fm_foreign_format(int descriptor, const FmSoundLink *link);
