#include "io/sound_layout.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/arena.h"
#include "io/mpeg.h"
#include "io/sound_container.h"

enum { CHUNK = 16384 }; /* samples */

/* Floats lose nothing, and WAV takes any number of channels. */
#define CONVERTED "-c:a pcm_f32le converted.wav"

typedef struct {
    int descriptor;
    const char *path;
} File;

static FmDecoder *decoder_of(File file, const FmSoundLink *link, FmSoundShape *shape,
                             FmError *error)
{
    FmDecoder *decoder = fm_decoder_open(file.descriptor, file.path, link, shape, error);
    if (!decoder || shape->width <= FM_WIDEST_FILE)
        return decoder;
    fm_decoder_close(decoder);
    fm_fail(error, "It has %d channels; the most is %d.", shape->width, FM_WIDEST_FILE);
    return NULL;
}

/* How many frames can be decoded from `from` on, up to `most`. */
static int64_t count_from(File file, const FmSoundLink *link, int64_t from, int64_t most)
{
    float chunk[CHUNK];
    FmSoundShape shape;
    FmDecoder *decoder = decoder_of(file, link, &shape, &(FmError){0});
    int64_t total = 0, count = decoder && (!from || fm_decoder_jump(decoder, from));
    while (count && total < most)
        total += count = fm_decoder_read(decoder, chunk, FM_MIN(most - total, CHUNK / shape.width));
    fm_decoder_close(decoder);
    return total;
}

/* Corrects `link->frames`, which is a claim; 0 claims nothing. */
static void verify(File file, FmSoundLink *link)
{
    const int64_t claimed = link->frames;
    const bool may_go_on = link->coding == FM_FLAC; /* the others' decoders end at the claim */
    if (claimed && !link->sequential && count_from(file, link, claimed - 1, 1 + may_go_on) == 1)
        return;
    link->frames = count_from(file, link, 0, INT64_MAX);
    if (claimed && link->frames != claimed && !link->flaw)
        link->flaw = link->frames > claimed ? FM_CLAIMS_LESS : FM_CLAIMS_MORE;
    link->sequential |= link->coding == FM_OGG && claimed && link->frames != claimed;
}

static void measure_mpeg(File file, FmSoundLink *link)
{
    FmLinkView view = {file.descriptor, link, 0};
    FmMpeg *mpeg = fm_mpeg_open(&view, &(int){0}, &(int){0});
    if (mpeg)
        fm_mpeg_measure(mpeg, link);
    fm_mpeg_close(mpeg);
    const int64_t scanned = link->frames;
    verify(file, link);
    if (link->frames < scanned - CHUNK)
        link->flaw = FM_CHANGES_FORMAT;
}

static void measure(File file, FmSoundLink *link, int64_t claimed)
{
    link->frames = claimed > 0 && claimed < INT64_MAX / 2 ? claimed : 0;
    if (link->coding == FM_MPEG) {
        measure_mpeg(file, link);
    } else if (link->coding == FM_FLAC) {
        fm_flac_state(file.descriptor, link, 0);
        verify(file, link);
        fm_flac_state(file.descriptor, link, link->frames);
    } else {
        verify(file, link);
    }
}

static bool read_header(File file, const FmSoundLink *link, FmSoundShape *shape, FmError *error)
{
    FmDecoder *decoder = decoder_of(file, link, shape, error);
    const bool opened = decoder;
    fm_decoder_close(decoder);
    return opened;
}

/* A file that starts with no known mark may be an MP3 after some padding, or have no header. */
static bool identify(File file, FmSoundLink *link, FmSoundShape *shape, FmError *error)
{
    const char *dot = strrchr(file.path, '.'), *foreign = fm_foreign_format(file.descriptor, link);
    FmError cause;
    if (read_header(file, link, shape, &cause))
        return true;
    if (foreign)
        return fm_fail(error,
                       "cannot read '%s': it is %s, which fermata does not decode. Convert it: "
                       "ffmpeg -i '%s' " CONVERTED,
                       file.path, foreign, file.path);
    if (link->coding == FM_OTHER_CODING) {
        link->coding = link->from || (dot && !strcasecmp(dot, ".mp3")) ? FM_MPEG : FM_HEADERLESS;
        if (read_header(file, link, shape, &(FmError){0}))
            return true;
    }
    return fm_fail(error,
                   "cannot read '%s' as sound: %s If it does play elsewhere, convert it: ffmpeg -i "
                   "'%s' " CONVERTED,
                   file.path, cause.message, file.path);
}

static size_t size_for(int links)
{
    return sizeof(FmSoundLayout) + (size_t)links * sizeof(FmSoundLink);
}

static bool add_link(FmSoundLayout **layout, const FmSoundLink *link)
{
    FmSoundLayout *grown = realloc(*layout, size_for((*layout)->count + 1));
    if (!grown)
        return false;
    const FmFlaw joint = grown->count && link->coding != FM_OGG ? FM_JOINED : FM_REGULAR;
    grown->flaw = FM_MAX(grown->flaw, FM_MAX(link->flaw, joint));
    grown->shape.frames += link->frames;
    grown->links[grown->count++] = *link;
    *layout = grown;
    return true;
}

static bool find_links(File file, FmSoundLayout **layout, FmError *error)
{
    for (int64_t at = 0; at < (*layout)->size;) {
        FmSoundLink link = {.from = at, .to = (*layout)->size};
        FmSoundShape shape, *whole = &(*layout)->shape;
        at = fm_find_link(file.descriptor, &link);
        if (!(*layout)->count) {
            if (!identify(file, &link, &shape, error))
                return false;
            *whole = (FmSoundShape){shape.rate, shape.width, 0, shape.sampling};
        } else if (!read_header(file, &link, &shape, &(FmError){0})) {
            (*layout)->flaw = FM_CLAIMS_MORE;
            continue;
        } else if (shape.rate != whole->rate || shape.width != whole->width) {
            (*layout)->flaw = FM_CHANGES_FORMAT;
            break;
        }
        measure(file, &link, shape.frames);
        if (!add_link(layout, &link))
            return fm_fail(error, "cannot read '%s': out of memory", file.path);
    }
    return (*layout)->shape.frames || (*layout)->flaw < FM_CLAIMS_MORE ||
           fm_fail(error, "cannot read '%s': it is cut short or damaged where its sound begins",
                   file.path);
}

static FmSoundLayout stamp_of(int descriptor)
{
    struct stat status = {0};
    fstat(descriptor, &status);
    return (FmSoundLayout){.size = status.st_size,
                           .modified = status.st_mtim.tv_sec % INT32_MAX * 1000000000 +
                                       status.st_mtim.tv_nsec};
}

FmSoundLayout *fm_layout_find(int descriptor, const char *path, FmError *error)
{
    const FmSoundLayout empty = stamp_of(descriptor);
    FmSoundLayout *layout = fm_layout_copy(&empty);
    if (!layout || !empty.size)
        fm_fail(error, "cannot read '%s': %s", path, layout ? "it is empty" : "out of memory");
    else if (find_links((File){descriptor, path}, &layout, error))
        return layout;
    free(layout);
    return NULL;
}

FmSoundLayout *fm_layout_copy(const FmSoundLayout *layout)
{
    FmSoundLayout *copy = malloc(size_for(layout->count));
    return copy ? memcpy(copy, layout, size_for(layout->count)) : NULL;
}

bool fm_layout_holds(const FmSoundLayout *layout, int descriptor)
{
    const FmSoundLayout now = stamp_of(descriptor);
    return now.size == layout->size && now.modified == layout->modified;
}
