#include "engine/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/cpu.h"

enum {
    SHORT = 1 << 20,    /* samples */
    BLOCK = 1024,       /* frames */
    KEPT_SECONDS = 600, /* of an endless signal: its first so many, and its latest */
};

static const char *const NO_ROOM = "went silent: its temporary file cannot be written. Free some "
                                   "space, or set TMPDIR to another folder";
static const char *const FORGOTTEN = "went silent: an endless signal can be played again only for "
                                     "its first 10 minutes. Give it a length with :cut";
static const char *const FAULTY = "holds a unit that failed, and was silenced";

typedef struct {
    FmSource source;
    pthread_mutex_t lock; /* of all that follows */
    FmEngine *engine;
    int file;
    int64_t made, kept; /* frames, in whole blocks */
    const char *problem;
    float block[];
} Spool;

static void pull(Spool *spool, int frames)
{
    FmNotice notice;
    /* No sound card waits for this engine, so its pulls are kept outside the audio bracket. */
    const uint64_t mode = fm_flush_denormals();
    fm_audio_leave(mode);
    fm_engine_pull(spool->engine, NULL, spool->block, frames);
    fm_audio_enter();
    fm_restore_denormals(mode);
    while (fm_ring_read(&spool->engine->notices, &notice, 1))
        spool->problem = notice.kind == FM_NOTICE_FAULT ? FAULTY : spool->problem;
}

static off_t offset_of(const Spool *spool, int64_t frame)
{
    int64_t place = frame < spool->kept ? frame : spool->kept + frame % spool->kept;
    return place * spool->source.width * (int64_t)sizeof(float);
}

static const char *read_block(Spool *spool, int64_t from, int frames)
{
    const size_t frame_size = (size_t)spool->source.width * sizeof(float);
    for (; spool->made <= from; spool->made += BLOCK) {
        pull(spool, BLOCK);
        if (pwrite(spool->file, spool->block, BLOCK * frame_size, offset_of(spool, spool->made)) !=
            (ssize_t)(BLOCK * frame_size))
            spool->problem = NO_ROOM;
    }
    if (from >= spool->kept && from < spool->made - spool->kept)
        return FORGOTTEN;
    const size_t size = (size_t)frames * frame_size;
    return spool->problem != NO_ROOM &&
                   pread(spool->file, spool->block, size, offset_of(spool, from)) == (ssize_t)size
               ? NULL
               : NO_ROOM;
}

static const char *read_spool(FmSource *source, void **place, int64_t from, int frames,
                              float *const *out)
{
    (void)place;
    Spool *spool = (Spool *)source;
    const char *problem = NULL;
    pthread_mutex_lock(&spool->lock);
    for (int done = 0, count; !problem && done < frames; done += count) {
        count = (int)FM_MIN(frames - done, BLOCK - (from + done) % BLOCK);
        problem = read_block(spool, from + done, count);
        for (int c = 0; !problem && c < source->width; c++)
            for (int i = 0; i < count; i++)
                out[c][done + i] = spool->block[i * source->width + c];
    }
    problem = problem ? problem : spool->problem;
    pthread_mutex_unlock(&spool->lock);
    return problem;
}

static void destroy(FmSource *source)
{
    Spool *spool = (Spool *)source;
    fm_engine_free(spool->engine);
    if (spool->file >= 0)
        close(spool->file);
    pthread_mutex_destroy(&spool->lock);
    free(spool);
}

static bool make_file(Spool *spool, FmError *error)
{
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    folder = folder && *folder ? folder : "/tmp";
    snprintf(path, sizeof path, "%s/fermata-XXXXXX", folder);
    spool->file = mkostemp(path, O_CLOEXEC);
    if (spool->file < 0)
        return fm_fail(error,
                       "cannot make a temporary file in '%s': %s. Set TMPDIR to another folder",
                       folder, strerror(errno));
    unlink(path);
    return true;
}

/* NULL if memory is short, or a unit failed. */
static FmSource *render_whole(Spool *spool)
{
    const FmSource *shape = &spool->source;
    FmSamples *samples = fm_samples_new(shape->rate, shape->width);
    bool fits = samples && fm_samples_reserve(samples, shape->frames);
    while (fits && samples->frames < shape->frames) {
        int count = (int)FM_MIN(shape->frames - samples->frames, BLOCK);
        pull(spool, count);
        fits = fm_samples_append(samples, spool->block, count);
    }
    FmSource *source = fits && !spool->problem ? fm_memory_source(samples) : NULL;
    fm_samples_release(samples);
    return source;
}

static bool plan(Spool *spool, FmSignal *root, FmPlanSettings settings, FmError *error)
{
    fm_engine_free(spool->engine);
    spool->engine = fm_engine_new(root, settings, error);
    if (!spool->engine)
        return false;
    spool->engine->width = spool->source.width;
    for (int late = spool->engine->plan->latency; late > 0; late -= BLOCK)
        pull(spool, FM_MIN(late, BLOCK));
    return true;
}

FmSource *fm_spool(FmSignal *root, FmPlanSettings settings, int width, int64_t frames,
                   FmError *error)
{
    static const FmSourceKind kind = {.read = read_spool, .destroy = destroy};
    Spool *spool = calloc(1, sizeof *spool + (size_t)width * BLOCK * sizeof(float));
    if (!spool) {
        fm_fail(error, "out of memory");
        return NULL;
    }
    spool->source = (FmSource){
        .kind = &kind, .rate = settings.rate, .width = width, .frames = frames, .references = 1};
    spool->file = -1;
    spool->kept = frames < FM_ENDLESS_FRAMES
                      ? FM_ENDLESS_FRAMES
                      : (int64_t)KEPT_SECONDS * settings.rate / BLOCK * BLOCK;
    pthread_mutex_init(&spool->lock, NULL);
    /* A short one that has a fault takes the long way, on which the fault is reported. */
    bool is_short = frames <= SHORT / width, planned = plan(spool, root, settings, error);
    FmSource *whole = planned && is_short ? render_whole(spool) : NULL;
    if (planned && !whole && (!is_short || plan(spool, root, settings, error)) &&
        make_file(spool, error))
        return &spool->source;
    destroy(&spool->source);
    return whole;
}
