/* A scope carries samples from the audio thread to the control thread, to be looked at. What finds
 * no room is lost. */
#pragma once

#include <stdint.h>

#include "base/ring.h"

enum { FM_SCOPE_CHANNELS = 16 };

typedef struct {
    FmRing ring;           /* of frames */
    int width;             /* at most FM_SCOPE_CHANNELS */
    int64_t written_until; /* [audio]'s: the engine's frame */
} FmScope;
