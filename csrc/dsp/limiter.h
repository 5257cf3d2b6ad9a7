/* A look-ahead limiter with one gain for all channels. No sample leaves it above the ceiling that
 * came in with it. While nothing is too loud, samples leave as they came, `lookahead` frames late.
 */
#pragma once

#include "base/arena.h"

typedef struct FmLimiter FmLimiter;

/* [control] `lookahead` is in frames, at most 2^15; at 0 the gain drops at once. */
FmLimiter *fm_limiter_new(FmArena *arena, int channels, double rate, int lookahead);

/* [audio] Forgets what it has heard. */
void fm_limiter_clear(FmLimiter *limiter);

/* [audio] Takes a frame, a sample for each channel, and puts the frame that is due in its place.
 * `release` is a time constant in seconds. A sample that is not finite becomes silence. */
void fm_limiter_next(FmLimiter *limiter, float *frame, float ceiling, float release);
