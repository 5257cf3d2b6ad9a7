#include "io/sound_decoder.h"

#include <pthread.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/channel_order.h"
#include "io/mpeg.h"

struct FmDecoder {
    FmLinkView view;
    SNDFILE *file; /* or */
    FmMpeg *mpeg;
    FmChannelOrder order;
    bool seekable;
};

static sf_count_t length_of(void *view)
{
    const FmSoundLink *link = ((FmLinkView *)view)->link;
    return link->to - link->from;
}

static sf_count_t seek_to(sf_count_t offset, int whence, void *view)
{
    return fm_view_seek(view, offset, whence);
}

static sf_count_t read_bytes(void *bytes, sf_count_t size, void *view)
{
    return fm_view_read(view, bytes, size);
}

static sf_count_t place_of(void *view)
{
    return ((FmLinkView *)view)->at;
}

/* From WAV's `smpl` chunk, or AIFF's `INST`. */
static FmSampling sampling_of(SNDFILE *file, const SF_INFO *info)
{
    SF_INSTRUMENT given = {0};
    FmSampling sampling = {0};
    if (!sf_command(file, SFC_GET_INSTRUMENT, &given, sizeof given))
        return sampling;
    /* WAV says how sharp the recording is, and AIFF how much sharper to play it. */
    const int sign = (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_AIFF ? -1 : 1;
    if (given.basenote > 0) /* editors write 0 for none */
        sampling.root = given.basenote + sign * (signed char)given.detune / 100.0;
    const double from = given.loops[0].start, to = given.loops[0].end;
    if (given.loop_count > 0 && given.loops[0].mode != SF_LOOP_NONE && from < to)
        sampling.loop_from = from, sampling.loop_to = to;
    return sampling;
}

static FmChannelOrder order_of(SNDFILE *file, const FmSoundLink *link, int width)
{
    int map[FM_MOST_ORDERED];
    if (link->vorbis_order)
        return fm_vorbis_order(width);
    return width <= FM_MOST_ORDERED &&
                   sf_command(file, SFC_GET_CHANNEL_MAP_INFO, map, width * (int)sizeof *map)
               ? fm_order_of_map(map, width)
               : (FmChannelOrder){0};
}

static bool open_file(FmDecoder *decoder, const char *path, FmSoundShape *shape, FmError *error)
{
    static SF_VIRTUAL_IO viewed = {length_of, seek_to, read_bytes, NULL, place_of};
    static pthread_mutex_t opening = PTHREAD_MUTEX_INITIALIZER; /* its error is a global */
    const FmSoundLink *link = decoder->view.link;
    SF_INFO info = {0};
    pthread_mutex_lock(&opening);
    decoder->file = link->coding == FM_HEADERLESS
                        ? sf_open(path, SFM_READ, &info)
                        : sf_open_virtual(&viewed, SFM_READ, &info, &decoder->view);
    if (!decoder->file)
        fm_fail(error, "%s", sf_strerror(NULL));
    pthread_mutex_unlock(&opening);
    if (!decoder->file)
        return false;
    *shape = (FmSoundShape){info.samplerate, info.channels, info.frames,
                            sampling_of(decoder->file, &info)};
    decoder->order = order_of(decoder->file, link, info.channels);
    decoder->seekable = info.seekable && !link->sequential;
    return true;
}

static bool open_mpeg(FmDecoder *decoder, FmSoundShape *shape, FmError *error)
{
    const FmSoundLink *link = decoder->view.link;
    *shape = (FmSoundShape){.frames = link->frames};
    decoder->mpeg = fm_mpeg_open(&decoder->view, &shape->rate, &shape->width);
    decoder->seekable = true;
    return (decoder->mpeg && (!link->skip || fm_decoder_jump(decoder, 0))) ||
           fm_fail(error, "Format not recognised.");
}

FmDecoder *fm_decoder_open(int descriptor, const char *path, const FmSoundLink *link,
                           FmSoundShape *shape, FmError *error)
{
    FmDecoder *decoder = calloc(1, sizeof *decoder);
    if (!decoder) {
        fm_fail(error, "Out of memory.");
        return NULL;
    }
    decoder->view = (FmLinkView){descriptor, link, 0};
    if (link->coding == FM_MPEG ? open_mpeg(decoder, shape, error)
                                : open_file(decoder, path, shape, error))
        return decoder;
    fm_decoder_close(decoder);
    return NULL;
}

int64_t fm_decoder_read(FmDecoder *decoder, float *interleaved, int64_t frames)
{
    const int64_t count = decoder->mpeg ? fm_mpeg_read(decoder->mpeg, interleaved, frames)
                                        : sf_readf_float(decoder->file, interleaved, frames);
    fm_order_from_file(&decoder->order, interleaved, count);
    return count > 0 ? count : 0;
}

bool fm_decoder_jump(FmDecoder *decoder, int64_t frame)
{
    return decoder->seekable &&
           (decoder->mpeg ? fm_mpeg_seek(decoder->mpeg, frame + decoder->view.link->skip)
                          : sf_seek(decoder->file, frame, SEEK_SET) == frame);
}

void fm_decoder_close(FmDecoder *decoder)
{
    if (!decoder)
        return;
    if (decoder->file)
        sf_close(decoder->file);
    fm_mpeg_close(decoder->mpeg);
    free(decoder);
}
