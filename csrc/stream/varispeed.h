/* Reads a source faster or slower, as a tape would: frame n lies at n times `pitch` in it. Unlike
 * the resampler inside Rubber Band it has no delay to guess at. All [worker]. */
#pragma once

#include "stream/source.h"

typedef struct FmVarispeed FmVarispeed;

/* Frames are counted from `origin` in the source. NULL if memory is short. */
FmVarispeed *fm_varispeed_new(FmCursor *cursor, int64_t origin, double pitch);

/* At most FM_SOURCE_CHUNK frames. Reads that follow one another read the source straight through.
 */
void fm_varispeed_read(FmVarispeed *varispeed, int64_t from, int frames, float *const *out);

/* Takes NULL too. */
void fm_varispeed_free(FmVarispeed *varispeed);
