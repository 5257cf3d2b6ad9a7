/* A link is a range of a sound file's bytes that decodes by itself. Most files are one; a chained
 * Ogg file, or files that were joined end to end, are several. A wrong header is corrected by
 * patches, which the decoder sees in place of the file's bytes. All [control] or [worker]. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    FM_OTHER_CODING, /* whatever libsndfile makes of it */
    FM_CHUNKED,      /* its frames follow from the size of its data */
    FM_FLAC,
    FM_OGG,
    FM_MPEG,
    FM_HEADERLESS, /* known only by the file's extension */
} FmCoding;

/* A later one outweighs an earlier. */
typedef enum {
    FM_REGULAR,
    FM_JOINED,
    FM_CLAIMS_LESS,
    FM_CLAIMS_MORE,
    FM_HAS_HOLES,
    FM_CHANGES_FORMAT
} FmFlaw;

typedef struct {
    int64_t at; /* in the file */
    int size;
    uint8_t bytes[8];
} FmPatch;

typedef struct {
    FmCoding coding;
    FmFlaw flaw;
    int64_t from, to; /* bytes */
    FmPatch patches[3];
    int patch_count;
    bool vorbis_order;
    bool sequential; /* its time stamps are wrong, so a seek must decode from its start */
    int64_t skip;    /* frames that an MP3's encoder and decoder put before the sound */
    int64_t frames;
} FmSoundLink;

/* A link as a file of its own, with its patches. */
typedef struct {
    int descriptor;
    const FmSoundLink *link;
    int64_t at; /* from the link's start */
} FmLinkView;

/* As read and lseek; but a failed read gives 0. */
int64_t fm_view_read(FmLinkView *view, void *bytes, int64_t size);
int64_t fm_view_seek(FmLinkView *view, int64_t offset, int whence);

/* Reads the file's bytes from `at`; those that it lacks are 0. Returns how many it has. */
int64_t fm_bytes_at(int descriptor, int64_t at, void *bytes, int64_t size);

/* An unsigned integer of `size` bytes. */
uint64_t fm_unpack(const uint8_t *bytes, int size, bool big_endian);

void fm_link_patch(FmSoundLink *link, int64_t at, uint64_t value, int size, bool big_endian);
