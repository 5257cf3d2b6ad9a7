/* MP3, and MPEG's other layers, through libmpg123. All [control] or [worker]. */
#pragma once

#include "io/sound_link.h"

typedef struct FmMpeg FmMpeg;

/* NULL if it finds no MPEG audio. `view` must outlive the result. */
FmMpeg *fm_mpeg_open(FmLinkView *view, int *rate, int *width);

/* Goes through all its frames without decoding them, and sets `skip`, `frames` and `flaw`. */
void fm_mpeg_measure(FmMpeg *mpeg, FmSoundLink *link);

/* Fewer frames than were asked for where it ends, or changes its rate. */
int64_t fm_mpeg_read(FmMpeg *mpeg, float *interleaved, int64_t frames);

/* `frame` includes the link's `skip`. */
bool fm_mpeg_seek(FmMpeg *mpeg, int64_t frame);

/* Takes NULL too. */
void fm_mpeg_close(FmMpeg *mpeg);
