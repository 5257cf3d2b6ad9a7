#include "io/mpeg.h"

#include <mpg123.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/arena.h"

enum { DECODER_DELAY = 529 }; /* frames, in layer 3 */

struct FmMpeg {
    mpg123_handle *handle;
    long rate;
    int width;
};

static ssize_t read_bytes(void *view, void *bytes, size_t size)
{
    return fm_view_read(view, bytes, (int64_t)size);
}

static off_t seek_to(void *view, off_t offset, int whence)
{
    return fm_view_seek(view, offset, whence);
}

/* Takes any rate, so that a change of it shows. */
static void accept_formats(mpg123_handle *handle, int channels)
{
    mpg123_format_none(handle);
    mpg123_format2(handle, 0, channels, MPG123_ENC_FLOAT_32);
}

FmMpeg *fm_mpeg_open(FmLinkView *view, int *rate, int *width)
{
    FmMpeg *mpeg = calloc(1, sizeof *mpeg);
    mpg123_handle *handle = mpeg ? mpeg->handle = mpg123_new(NULL, NULL) : NULL;
    if (handle) {
        /* Its own gapless trimming trusts the header's length. */
        mpg123_param(handle, MPG123_REMOVE_FLAGS, MPG123_GAPLESS | MPG123_AUTO_RESAMPLE, 0);
        mpg123_param(handle, MPG123_ADD_FLAGS, MPG123_QUIET | MPG123_SKIP_ID3V2, 0);
        mpg123_param(handle, MPG123_RESYNC_LIMIT, -1, 0);
        mpg123_replace_reader_handle(handle, read_bytes, seek_to, NULL);
        accept_formats(handle, MPG123_MONO | MPG123_STEREO);
    }
    if (!handle || mpg123_open_handle(handle, view) ||
        mpg123_getformat(handle, &mpeg->rate, &mpeg->width, &(int){0})) {
        fm_mpeg_close(mpeg);
        return NULL;
    }
    accept_formats(handle, mpeg->width == 1 ? MPG123_MONO : MPG123_STEREO);
    *rate = (int)mpeg->rate, *width = mpeg->width;
    return mpeg;
}

/* -1 if the file does not say. */
static long state_of(const FmMpeg *mpeg, enum mpg123_state key)
{
    long value = -1;
    return mpg123_getstate(mpeg->handle, key, &value, NULL) ? -1 : value;
}

void fm_mpeg_measure(FmMpeg *mpeg, FmSoundLink *link)
{
    mpg123_handle *handle = mpeg->handle;
    const long delay = state_of(mpeg, MPG123_ENC_DELAY),
               padding = state_of(mpeg, MPG123_ENC_PADDING);
    mpg123_set_filesize(handle, -1); /* or a length that is not stated is guessed from the size */
    const int64_t claimed = mpg123_length(handle), slack = mpg123_spf(handle);
    mpg123_set_filesize(handle, link->to - link->from);
    mpg123_scan(handle);
    int64_t end = mpg123_length(handle);
    link->skip = claimed > 0 || delay >= 0 ? FM_MAX(delay, 0) + DECODER_DELAY : 0;
    /* Encoders differ on whether the frame that holds the header counts. */
    if (claimed > 0 && llabs(end - claimed) <= slack)
        end = FM_MIN(end, claimed - FM_MAX(padding, 0) + DECODER_DELAY);
    else if (claimed > 0 || delay >= 0)
        link->flaw = end > claimed ? FM_CLAIMS_LESS : FM_CLAIMS_MORE;
    link->frames = FM_MAX(end - link->skip, 0);
}

static bool keeps_rate(const FmMpeg *mpeg)
{
    long rate;
    return !mpg123_getformat2(mpeg->handle, &rate, &(int){0}, &(int){0}, 0) && rate == mpeg->rate;
}

int64_t fm_mpeg_read(FmMpeg *mpeg, float *interleaved, int64_t frames)
{
    const size_t frame = (size_t)mpeg->width * sizeof(float), size = (size_t)frames * frame;
    size_t done = 0, count = 0;
    for (int status = MPG123_NEW_FORMAT; status == MPG123_NEW_FORMAT && keeps_rate(mpeg);
         done += count)
        status =
            mpg123_read(mpeg->handle, (unsigned char *)interleaved + done, size - done, &count);
    return (int64_t)(done / frame);
}

bool fm_mpeg_seek(FmMpeg *mpeg, int64_t frame)
{
    return mpg123_seek(mpeg->handle, frame, SEEK_SET) == frame;
}

void fm_mpeg_close(FmMpeg *mpeg)
{
    if (mpeg)
        mpg123_delete(mpeg->handle);
    free(mpeg);
}
