#include "engine/stand_in.h"

#include "io/sound_file.h"

/* It calls as an engine of its own, so that the real one never takes its feed for a stale one. */
static FmCaller caller_of(const FmStandIn *self, bool may_wait)
{
    return (FmCaller){self, 0, may_wait};
}

static void serve(void *arena)
{
    fm_feeds_serve(arena);
}

bool fm_stand_in_open(FmStandIn *self, FmSamples *sound, int rate, int64_t first, bool may_wait,
                      FmArena *arena, FmError *error)
{
    const bool streams = sound->path && !sound->capacity;
    FmSamples *whole = streams ? NULL : fm_samples_at_rate(sound, rate, error);
    if (!streams && !whole)
        return false;
    self->source = streams ? fm_file_source(sound, rate) : fm_memory_source(whole);
    self->frame = streams ? 0 : first;
    self->may_wait = may_wait;
    if (!self->source)
        return fm_fail(error, "out of memory");
    if (!streams)
        return true;
    if (!may_wait && !fm_try(arena->error, serve, arena))
        return fm_fail(error, "input: %s", arena->error->message);
    const FmCourse course = {.source = self->source, .from = first, .end = self->source->frames};
    fm_feed_open(&self->lease, &course, 0, caller_of(self, true));
    fm_feed_view(&self->lease, 0, 8 * FM_SOURCE_CHUNK, caller_of(self, true));
    return true;
}

void fm_stand_in_read(FmStandIn *self, float *interleaved, int frames)
{
    const int width = self->source->width;
    if (self->source->memory) {
        fm_samples_copy(self->source->memory, self->frame, frames, interleaved);
        self->frame += frames;
        return;
    }
    while (frames) {
        const FmView view = fm_feed_view(&self->lease, self->frame, FM_MIN(frames, FM_SOURCE_CHUNK),
                                         caller_of(self, self->may_wait));
        for (int c = 0; c < width; c++)
            for (int i = 0; i < view.frames; i++)
                interleaved[i * width + c] = view.channels ? view.channels[c][view.offset + i] : 0;
        if (view.problem && !self->problem)
            self->problem = view.problem;
        interleaved += view.frames * width;
        self->frame += view.frames;
        frames -= view.frames;
    }
}

void fm_stand_in_close(FmStandIn *self)
{
    fm_feed_close(&self->lease);
    if (self->source)
        fm_source_release(self->source);
    self->source = NULL;
}
