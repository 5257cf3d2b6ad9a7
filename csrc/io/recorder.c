#include "io/recorder.h"

#include <pthread.h>
#include <stdlib.h>

#include "base/cpu.h"
#include "base/ring.h"

enum { RING_SECONDS = 8, CHUNK = 16384 };

struct FmRecorder {
    FmArena arena;
    FmRing ring; /* of frames */
    FmSoundFormat format;
    FmSoundWriter *writer;
    pthread_t worker;
    FmError problem;       /* the worker's, until `failed` is set */
    atomic_bool failed;    /* the worker's */
    atomic_bool closing;   /* [control]'s */
    atomic_size_t certain; /* frames that belong in the file; [audio]'s */
    atomic_llong lost;     /* frames; [audio]'s */
};

static void *work(void *argument)
{
    FmRecorder *recorder = argument;
    float chunk[CHUNK];
    for (;;) {
        bool closing = recorder->closing;
        size_t due = recorder->certain - recorder->ring.read;
        size_t frames = fm_ring_read(&recorder->ring, chunk,
                                     FM_MIN(due, (size_t)(CHUNK / recorder->format.width)));
        if (frames && !recorder->failed &&
            !fm_writer_write(recorder->writer, chunk, (int64_t)frames, &recorder->problem))
            recorder->failed = true;
        if (!frames && closing)
            return NULL;
        if (!frames)
            fm_sleep(0.005);
    }
}

static void make_ring(void *argument)
{
    FmRecorder *recorder = argument;
    fm_ring_init(&recorder->ring, &recorder->arena, (size_t)recorder->format.width * sizeof(float),
                 (size_t)recorder->format.rate * RING_SECONDS);
    fm_arena_touch(&recorder->arena);
}

FmRecorder *fm_recorder_open(const char *path, FmSoundFormat format, FmError *error)
{
    FmRecorder *recorder = calloc(1, sizeof *recorder);
    if (!recorder) {
        fm_fail(error, "cannot record to '%s': out of memory", path);
        return NULL;
    }
    recorder->arena.error = error;
    recorder->format = format;
    if (fm_try(error, make_ring, recorder) &&
        (recorder->writer = fm_writer_open(path, format, error))) {
        if (!pthread_create(&recorder->worker, NULL, work, recorder))
            return recorder;
        fm_writer_close(recorder->writer, false, error);
        fm_fail(error, "cannot record to '%s': no thread could be started", path);
    }
    fm_arena_free(&recorder->arena);
    free(recorder);
    return NULL;
}

void fm_recorder_write(FmRecorder *recorder, const float *interleaved, int frames, int doubtful,
                       bool wait)
{
    while (!fm_ring_write(&recorder->ring, interleaved, (size_t)frames)) {
        if (!wait) {
            recorder->lost += frames;
            return;
        }
        fm_sleep(0.001);
    }
    size_t written = recorder->ring.written;
    if (doubtful < frames || written - recorder->certain > recorder->ring.capacity / 2)
        recorder->certain = written - (size_t)doubtful;
}

const char *fm_recorder_problem(FmRecorder *recorder)
{
    return recorder->failed ? recorder->problem.message : NULL;
}

static bool end(FmRecorder *recorder, bool keep, FmError *error)
{
    recorder->closing = true;
    pthread_join(recorder->worker, NULL);
    bool whole = fm_writer_close(recorder->writer, keep && !recorder->failed, error);
    if (recorder->failed)
        fm_fail(error, "%s", recorder->problem.message);
    else if (whole && recorder->lost)
        whole = fm_fail(error, "the disk fell behind: %lld frames are missing from the recording",
                        (long long)recorder->lost);
    fm_arena_free(&recorder->arena);
    free(recorder);
    return whole;
}

bool fm_recorder_close(FmRecorder *recorder, FmError *error)
{
    return end(recorder, true, error);
}

void fm_recorder_discard(FmRecorder *recorder)
{
    end(recorder, false, &(FmError){0});
}
