/* Passes its input on, and records it. The last channel of the input is 1 while the signal lasts.
 * `data` is the path. */
#include "units/writer.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "io/recorder.h"

/* Every run that writes to a path shares one, so passes of a loop follow each other in the file. */
typedef struct File {
    struct File *next;
    int users;
    FmSoundFormat format;
    FmRecorder *recorder; /* NULL once it is finished */

    /* [audio]'s */
    const void *context; /* only compared, as is `writer` */
    const void *writer;
    int64_t until; /* the engine's frame after the last that was written */

    char path[];
} File;

typedef struct {
    File *file;
    float *frames; /* a slice, interleaved */
} Writer;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* of the list */
static File *files;

static int width(const FmSetup *setup)
{
    return FM_MAX(setup->inputs - 1, 1);
}

static File *find_file(const char *path, FmSoundFormat format, FmError *error)
{
    for (File *file = files; file; file = file->next) {
        if (!file->recorder || strcmp(file->path, path) != 0)
            continue;
        if (file->format.width == format.width && file->format.rate == format.rate)
            return file;
        fm_fail(error, "'%s' is being written already, with %d channels; write to another file",
                path, file->format.width);
        return NULL;
    }
    File *file = calloc(1, sizeof *file + strlen(path) + 1);
    fm_fail(error, "cannot write '%s': out of memory", path);
    if (!file || !(file->recorder = fm_recorder_open(path, format, error))) {
        free(file);
        return NULL;
    }
    memcpy(file->path, path, strlen(path) + 1);
    file->format = format;
    file->next = files;
    return files = file;
}

static void leave_file(void *holder)
{
    File *file = *(File **)holder, **link = &files;
    pthread_mutex_lock(&lock);
    if (file && !--file->users) {
        while (*link != file)
            link = &(*link)->next;
        *link = file->next;
        if (file->recorder)
            fm_recorder_discard(file->recorder);
        free(file);
    }
    pthread_mutex_unlock(&lock);
}

static void open_writer(void *state, const FmSetup *setup, FmArena *arena)
{
    float *frames = FM_NEW(arena, float, width(setup) * FM_SLICE);
    File **holder = FM_NEW(arena, File *, 1);
    FmError error = {0};
    fm_arena_defer(arena, leave_file, holder);
    pthread_mutex_lock(&lock);
    *holder = find_file(setup->data,
                        (FmSoundFormat){.rate = (int)setup->rate, .width = width(setup)}, &error);
    if (*holder)
        ++(*holder)->users;
    pthread_mutex_unlock(&lock);
    if (!*holder)
        fm_raise(arena->error, FM_NOWHERE, "%s", error.message);
    *(Writer *)state = (Writer){*holder, frames};
}

bool fm_writers_finish(const FmContext *context, FmError *error)
{
    bool whole = true;
    pthread_mutex_lock(&lock);
    for (File *file = files; file; file = file->next) {
        if (file->recorder && file->context == context) {
            whole &= fm_recorder_close(file->recorder, whole ? error : &(FmError){0});
            file->recorder = NULL;
        }
    }
    pthread_mutex_unlock(&lock);
    return whole;
}

static void process(FmOp *op, int from, int to)
{
    const Writer *writer = op->state;
    File *file = writer->file;
    const int64_t frame = op->context->frame;
    int count = 0;
    for (int c = 0; c < op->outputs; c++)
        memcpy(op->out[c] + from, op->audio[c] + from, (size_t)(to - from) * sizeof(float));
    file->context = op->context;
    for (int i = from; i < to; i++) {
        if (op->audio[op->inputs - 1][i] == 0)
            continue;
        if (frame + i < file->until) {
            if (file->writer != op->data)
                op->context->fault(op->context, op, 1,
                                   "was left out: another signal is being written to its file");
            continue;
        }
        for (int c = 0; c < op->outputs; c++)
            writer->frames[count * op->outputs + c] =
                fabsf(op->audio[c][i]) < FM_LOUDEST ? op->audio[c][i] : 0;
        file->until = frame + i + 1;
        file->writer = op->data;
        count++;
    }
    if (count && file->recorder)
        fm_recorder_write(file->recorder, writer->frames, count, 0, op->context->offline);
}

FM_PLAIN_UNIT(writer) = {
    .name = "writer",
    .inputs = FM_ALL_CHANNELS,
    .state_size = sizeof(Writer),
    .width = width,
    .open = open_writer,
    .process = process,
};
