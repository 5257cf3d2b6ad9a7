/* Reads a sound file of any length in constant memory, at its own rate. One thread at a time,
 * [control] or [worker]. */
#pragma once

#include "io/sound_layout.h"

typedef struct FmSoundReader FmSoundReader;

/* NULL on error. `known`, if not NULL, is an earlier reader's layout, which saves finding it again
 * unless the file has changed. */
FmSoundReader *fm_reader_open(const char *path, const FmSoundLayout *known, FmError *error);

/* It lasts as long as the reader. */
const FmSoundLayout *fm_reader_layout(const FmSoundReader *reader);

/* Returns how many frames it read: fewer than were asked for only where the file ends, or has
 * changed. Samples that are damaged, or not finite, become 0. */
int64_t fm_reader_read(FmSoundReader *reader, float *interleaved, int64_t frames);

/* False if the file does not reach that frame, which counts from 0. */
bool fm_reader_seek(FmSoundReader *reader, int64_t frame);

/* Whether silence has been read in place of damage. */
bool fm_reader_met_damage(const FmSoundReader *reader);

/* What is irregular in the file, as far as it has been read. The message is empty if nothing is. */
void fm_reader_warning(const FmSoundReader *reader, FmError *warning);

/* Takes NULL too. */
void fm_reader_close(FmSoundReader *reader);
