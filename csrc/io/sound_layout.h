/* What a sound file really holds, whatever its headers claim. All [control] or [worker]. */
#pragma once

#include <stddef.h>

#include "io/sound_decoder.h"

enum { FM_WIDEST_FILE = 256 }; /* channels */

/* One allocation, for `free`. */
typedef struct FmSoundLayout {
    FmSoundShape shape;
    FmFlaw flaw;
    int64_t size, modified; /* of the file: bytes, and nanoseconds */
    int count;
    FmSoundLink links[];
} FmSoundLayout;

/* Decodes the whole file only if its header is wrong. NULL on error. */
FmSoundLayout *fm_layout_find(int descriptor, const char *path, FmError *error);

/* NULL if memory is short. */
FmSoundLayout *fm_layout_copy(const FmSoundLayout *layout);

/* False once the file has changed. */
bool fm_layout_holds(const FmSoundLayout *layout, int descriptor);
