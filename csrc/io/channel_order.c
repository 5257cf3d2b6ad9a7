#include "io/channel_order.h"

#include <sndfile.h>
#include <stdbool.h>
#include <string.h>

/* As the bits of WAV's channel mask. */
typedef enum { L, R, C, LFE, BL, BR, LC, RC, BC, SL, SR, ELSEWHERE } Speaker;

static FmChannelOrder order_of(const Speaker *speakers, int width)
{
    FmChannelOrder order = {0};
    for (int c = 0; c < width; c++) {
        if (speakers[c] == ELSEWHERE)
            return (FmChannelOrder){0};
        int before = 0;
        for (int other = 0; other < width; other++)
            before +=
                speakers[other] < speakers[c] || (speakers[other] == speakers[c] && other < c);
        order.place[before] = c;
        order.width = before == c ? order.width : width;
    }
    return order;
}

static Speaker speaker_of(int mapped)
{
    static const int names[ELSEWHERE][2] = {
        [L] = {SF_CHANNEL_MAP_LEFT, SF_CHANNEL_MAP_FRONT_LEFT},
        [R] = {SF_CHANNEL_MAP_RIGHT, SF_CHANNEL_MAP_FRONT_RIGHT},
        [C] = {SF_CHANNEL_MAP_CENTER, SF_CHANNEL_MAP_FRONT_CENTER},
        [LFE] = {SF_CHANNEL_MAP_LFE},
        [BL] = {SF_CHANNEL_MAP_REAR_LEFT},
        [BR] = {SF_CHANNEL_MAP_REAR_RIGHT},
        [LC] = {SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER},
        [RC] = {SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER},
        [BC] = {SF_CHANNEL_MAP_REAR_CENTER},
        [SL] = {SF_CHANNEL_MAP_SIDE_LEFT},
        [SR] = {SF_CHANNEL_MAP_SIDE_RIGHT},
    };
    for (Speaker speaker = L; mapped != SF_CHANNEL_MAP_INVALID && speaker < ELSEWHERE; speaker++)
        if (mapped == names[speaker][0] || mapped == names[speaker][1])
            return speaker;
    return ELSEWHERE;
}

FmChannelOrder fm_order_of_map(const int *map, int width)
{
    Speaker speakers[FM_MOST_ORDERED];
    if (width > FM_MOST_ORDERED)
        return (FmChannelOrder){0};
    for (int c = 0; c < width; c++)
        speakers[c] = speaker_of(map[c]);
    return order_of(speakers, width);
}

FmChannelOrder fm_vorbis_order(int width)
{
    static const Speaker speakers[FM_MOST_ORDERED + 1][FM_MOST_ORDERED] = {
        [1] = {C},
        [2] = {L, R},
        [3] = {L, C, R},
        [4] = {L, R, BL, BR},
        [5] = {L, C, R, BL, BR},
        [6] = {L, C, R, BL, BR, LFE},
        [7] = {L, C, R, SL, SR, BC, LFE},
        [8] = {L, C, R, SL, SR, BL, BR, LFE},
    };
    return width > FM_MOST_ORDERED ? (FmChannelOrder){0} : order_of(speakers[width], width);
}

static void reorder(const FmChannelOrder *order, float *samples, int64_t frames, bool for_file)
{
    float frame[FM_MOST_ORDERED];
    for (int64_t i = 0; order->width && i < frames; i++, samples += order->width) {
        memcpy(frame, samples, (size_t)order->width * sizeof(float));
        for (int c = 0; c < order->width; c++)
            samples[for_file ? order->place[c] : c] = frame[for_file ? c : order->place[c]];
    }
}

void fm_order_from_file(const FmChannelOrder *order, float *samples, int64_t frames)
{
    reorder(order, samples, frames, false);
}

void fm_order_for_file(const FmChannelOrder *order, float *samples, int64_t frames)
{
    reorder(order, samples, frames, true);
}
