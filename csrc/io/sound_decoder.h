/* Decodes one link of a sound file, with its channels in WAV's order. All [control] or [worker]. */
#pragma once

#include "base/error.h"
#include "base/samples.h"
#include "io/sound_link.h"

typedef struct FmDecoder FmDecoder;

typedef struct {
    int rate, width;
    int64_t frames;
    FmSampling sampling;
} FmSoundShape;

/* NULL, with the bare cause. `link` must outlive the result. The frames of `shape` are what the
 * header claims. `path` is used only for a format that has no header. */
FmDecoder *fm_decoder_open(int descriptor, const char *path, const FmSoundLink *link,
                           FmSoundShape *shape, FmError *error);

/* Fewer frames than were asked for where the link ends, or cannot be decoded. */
int64_t fm_decoder_read(FmDecoder *decoder, float *interleaved, int64_t frames);

/* Seeks without decoding all that lies before. After a failure the decoder can only be closed. */
bool fm_decoder_jump(FmDecoder *decoder, int64_t frame);

/* Takes NULL too. */
void fm_decoder_close(FmDecoder *decoder);
