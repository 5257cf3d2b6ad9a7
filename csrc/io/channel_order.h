/* The engine's channels are in WAV's order; some formats keep theirs in another. All [any]. */
#pragma once

#include <stdint.h>

enum { FM_MOST_ORDERED = 8 }; /* channels: no format orders more */

typedef struct {
    int width;                  /* 0 if the file's order is WAV's */
    int place[FM_MOST_ORDERED]; /* in the file, of each of the engine's channels */
} FmChannelOrder;

/* From libsndfile's SF_CHANNEL_MAP_* of each channel in the file. */
FmChannelOrder fm_order_of_map(const int *map, int width);

/* Opus has it too. */
FmChannelOrder fm_vorbis_order(int width);

/* Both in place, on interleaved frames. */
void fm_order_from_file(const FmChannelOrder *order, float *samples, int64_t frames);
void fm_order_for_file(const FmChannelOrder *order, float *samples, int64_t frames);
