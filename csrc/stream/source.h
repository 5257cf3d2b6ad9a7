/* Frames that can be read from any position, at the engine's rate: samples in memory, a file on
 * disk, or a signal that is rendered on demand. */
#pragma once

#include "base/arena.h"
#include "base/samples.h"

enum { FM_SOURCE_CHUNK = 4096 }; /* the most frames in one read */

#define FM_ENDLESS_FRAMES (INT64_MAX / 4)

typedef struct FmSource FmSource;

/* Problems are static texts that follow a unit's name. */
typedef struct {
    /* [worker] Reads frames that lie within the source into zeroed channels; returns a problem or
     * NULL. `place` is the reader's own, and starts as NULL. */
    const char *(*read)(FmSource *, void **place, int64_t from, int frames, float *const *out);
    void (*leave)(void *place);  /* optional */
    void (*destroy)(FmSource *); /* [control] */
} FmSourceKind;

struct FmSource {
    const FmSourceKind *kind;
    int rate, width;
    int64_t frames;
    const FmSamples *memory; /* if all of it is there, so that [audio] can read it too */

    /* [control]'s */
    int references;
    FmSamples *owner; /* whose `source` this may be */
    uint64_t variant; /* what it was made with, besides its owner */
    struct FmHead *heads;
};

/* One reader's way through a source that is repeated from frame `first` to frame `end`. Outside
 * them it reads silence. */
typedef struct {
    FmSource *source;
    int64_t first, end;
    void *place;
    const char *problem; /* the first that it met */
} FmCursor;

/* [worker] At most FM_SOURCE_CHUNK frames. */
void fm_cursor_read(FmCursor *cursor, int64_t from, int frames, float *const *out);
void fm_cursor_close(FmCursor *cursor);

/* [control] Each has one reference, and is NULL if memory is short. */
FmSource *fm_memory_source(FmSamples *samples);
FmSource *fm_file_source(const FmSamples *samples, int rate);

/* [control] Takes an FmSource. With its last reference go its heads, and the feeds that read it. */
void fm_source_release(void *released);

/* [any] Silent channels of `frames` each, or NULL. */
FmSamples *fm_channels_new(int rate, int width, int64_t frames);
