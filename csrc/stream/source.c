#include "stream/source.h"

#include <stdlib.h>
#include <string.h>

#include "stream/feed.h"

void fm_cursor_read(FmCursor *cursor, int64_t from, int frames, float *const *out)
{
    FmSource *source = cursor->source;
    float *rest[FM_FEED_CHANNELS];
    for (int c = 0; c < source->width; c++)
        memset(out[c], 0, (size_t)frames * sizeof(float));
    const int64_t end = FM_MIN(from + frames, cursor->end);
    for (int64_t at = FM_MAX(from, cursor->first), count; at < end; at += count) {
        int64_t within = at % source->frames;
        count = FM_MIN(end - at, source->frames - within);
        for (int c = 0; c < source->width; c++)
            rest[c] = out[c] + (at - from);
        const char *problem = source->kind->read(source, &cursor->place, within, (int)count, rest);
        cursor->problem = cursor->problem ? cursor->problem : problem;
    }
}

void fm_cursor_close(FmCursor *cursor)
{
    if (cursor->place)
        cursor->source->kind->leave(cursor->place);
    cursor->place = NULL;
}

static const char *read_memory(FmSource *source, void **place, int64_t from, int frames,
                               float *const *out)
{
    (void)place;
    for (int c = 0; c < source->width; c++)
        memcpy(out[c], source->memory->channels[c] + from, (size_t)frames * sizeof(float));
    return NULL;
}

static void destroy_memory(FmSource *source)
{
    fm_samples_release((FmSamples *)source->memory);
    free(source);
}

FmSource *fm_memory_source(FmSamples *samples)
{
    static const FmSourceKind kind = {.read = read_memory, .destroy = destroy_memory};
    FmSource *source = malloc(sizeof *source);
    if (source)
        *source = (FmSource){.kind = &kind,
                             .rate = samples->rate,
                             .width = samples->width,
                             .frames = samples->frames,
                             .memory = fm_samples_retain(samples),
                             .references = 1};
    return source;
}

void fm_source_release(void *released)
{
    FmSource *source = released;
    if (--source->references)
        return;
    fm_feeds_forget(source);
    fm_heads_free(source);
    FmSamples *owner = source->owner;
    if (owner && owner->source == source)
        owner->source = NULL;
    source->kind->destroy(source);
    fm_samples_release(owner);
}

FmSamples *fm_channels_new(int rate, int width, int64_t frames)
{
    FmSamples *samples = fm_samples_new(rate, width);
    for (int c = 0; samples && c < width; c++) {
        samples->channels[c] = calloc((size_t)frames + 1, sizeof(float));
        if (!samples->channels[c]) {
            fm_samples_release(samples);
            return NULL;
        }
    }
    if (samples)
        samples->frames = samples->capacity = frames;
    return samples;
}
