#include "io/sound_reader.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/arena.h"

enum { CHUNK = 16384 };     /* samples */
enum { LEAST_LOST = 1024 }; /* frames that are passed over at first, where there is damage */

struct FmSoundReader {
    int descriptor;
    FmSoundLayout *layout;
    FmDecoder *decoder; /* NULL until it is needed, and in damage that lasts to the link's end */
    const FmSoundLink *link; /* NULL after a failure, until the next seek */
    int64_t start;           /* the link's first frame */
    int64_t at;              /* the next frame */
    int64_t resumes;         /* the frame at which the decoder stands, if that is beyond damage */
    int64_t lost;            /* frames */
    char path[];
};

static int open_descriptor(const char *path, FmError *error)
{
    struct stat status;
    const bool is_other = !stat(path, &status) && !S_ISREG(status.st_mode);
    const int descriptor = is_other ? -1 : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        fm_fail(error, "cannot read '%s': %s", path,
                is_other ? "it is not a file" : strerror(errno));
    return descriptor;
}

FmSoundReader *fm_reader_open(const char *path, const FmSoundLayout *known, FmError *error)
{
    FmSoundReader *reader = calloc(1, sizeof *reader + strlen(path) + 1);
    if (!reader) {
        fm_fail(error, "cannot read '%s': out of memory", path);
        return NULL;
    }
    memcpy(reader->path, path, strlen(path) + 1);
    reader->descriptor = open_descriptor(path, error);
    if (reader->descriptor >= 0 && known && fm_layout_holds(known, reader->descriptor))
        reader->layout = fm_layout_copy(known);
    if (reader->descriptor >= 0 && !reader->layout)
        reader->layout = fm_layout_find(reader->descriptor, path, error);
    if (!reader->layout) {
        fm_reader_close(reader);
        return NULL;
    }
    reader->link = reader->layout->links;
    return reader;
}

const FmSoundLayout *fm_reader_layout(const FmSoundReader *reader)
{
    return reader->layout;
}

static void drop_decoder(FmSoundReader *reader)
{
    fm_decoder_close(reader->decoder);
    reader->decoder = NULL;
}

/* At the link's start. */
static bool need_decoder(FmSoundReader *reader)
{
    FmSoundShape shape = reader->layout->shape;
    if (!reader->decoder)
        reader->decoder =
            fm_decoder_open(reader->descriptor, reader->path, reader->link, &shape, &(FmError){0});
    if (shape.width != reader->layout->shape.width)
        drop_decoder(reader);
    return reader->decoder;
}

/* A decoder that has failed may not recover, so none is kept. */
static bool jump_to(FmSoundReader *reader, int64_t frame)
{
    if (need_decoder(reader) && !fm_decoder_jump(reader->decoder, frame - reader->start))
        drop_decoder(reader);
    return reader->decoder;
}

/* Stands at the start of the link that holds `frame`. */
static void enter_link(FmSoundReader *reader, int64_t frame)
{
    const FmSoundLink *link = reader->layout->links, *last = link + reader->layout->count - 1;
    for (reader->start = 0; link < last && frame >= reader->start + link->frames; link++)
        reader->start += link->frames;
    drop_decoder(reader);
    reader->link = link;
    reader->at = reader->resumes = reader->start;
}

/* Looks ever further on for a frame at which decoding can resume. */
static void pass_damage(FmSoundReader *reader, int64_t end)
{
    drop_decoder(reader);
    int64_t step = LEAST_LOST;
    while (reader->at + step < end && !jump_to(reader, reader->at + step))
        step *= 2;
    reader->resumes = FM_MIN(reader->at + step, end);
}

/* Reads within one link, or one stretch of damage. It may give no frames. */
static int64_t read_some(FmSoundReader *reader, float *interleaved, int64_t frames)
{
    const int width = reader->layout->shape.width;
    if (reader->at == reader->start + reader->link->frames)
        enter_link(reader, reader->at);
    if (reader->at < reader->resumes) {
        frames = FM_MIN(frames, reader->resumes - reader->at);
        memset(interleaved, 0, (size_t)(frames * width) * sizeof(float));
        reader->at += frames, reader->lost += frames;
        return frames;
    }
    const int64_t end = reader->start + reader->link->frames;
    frames = FM_MIN(frames, end - reader->at);
    const int64_t count =
        need_decoder(reader) ? fm_decoder_read(reader->decoder, interleaved, frames) : 0;
    for (int64_t i = 0; i < count * width; i++)
        interleaved[i] = fabsf(interleaved[i]) < INFINITY ? interleaved[i] : 0;
    reader->at += count;
    if (count < frames && fm_layout_holds(reader->layout, reader->descriptor))
        pass_damage(reader, end);
    else if (count < frames)
        reader->link = NULL;
    return count;
}

int64_t fm_reader_read(FmSoundReader *reader, float *interleaved, int64_t frames)
{
    const FmSoundShape shape = reader->layout->shape;
    int64_t done = 0;
    while (reader->link && done < frames && reader->at < shape.frames)
        done += read_some(reader, interleaved + done * shape.width, frames - done);
    return done;
}

static bool decode_to(FmSoundReader *reader, int64_t frame)
{
    float chunk[CHUNK];
    while (reader->at < frame)
        if (!fm_reader_read(reader, chunk,
                            FM_MIN(frame - reader->at, CHUNK / reader->layout->shape.width)))
            return false;
    return true;
}

bool fm_reader_seek(FmSoundReader *reader, int64_t frame)
{
    if (frame < 0 || frame >= reader->layout->shape.frames)
        return false;
    if (reader->link && frame == reader->at)
        return true;
    if (!reader->link || frame < reader->start || frame >= reader->start + reader->link->frames)
        enter_link(reader, frame);
    if (frame != reader->start && jump_to(reader, frame)) {
        reader->at = reader->resumes = frame;
        return true;
    }
    enter_link(reader, frame);
    return decode_to(reader, frame);
}

bool fm_reader_met_damage(const FmSoundReader *reader)
{
    return reader->lost > 0;
}

void fm_reader_warning(const FmSoundReader *reader, FmError *warning)
{
    static const char *const flaws[] = {
        [FM_JOINED] = "is several files joined end to end; all",
        [FM_CLAIMS_LESS] = "holds more sound than its header says, as if it was never closed; all",
        [FM_CLAIMS_MORE] = "holds less sound than its header says, and may be cut short; the",
        [FM_HAS_HOLES] = "is damaged, and parts of it are missing; the",
        [FM_CHANGES_FORMAT] = "goes on at another rate, or with other channels; only the first",
    };
    const FmSoundLayout *layout = reader->layout;
    const double rate = layout->shape.rate;
    warning->message[0] = 0;
    if (!reader->link)
        fm_fail(warning, "'%s' changed while it was read; only the first %.3f s are read",
                reader->path, (double)reader->at / rate);
    else if (reader->lost)
        fm_fail(warning, "'%s' is damaged; silence takes the place of %.3f s of it", reader->path,
                (double)reader->lost / rate);
    else if (layout->flaw)
        fm_fail(warning, "'%s' %s %.3f s%s are read", reader->path, flaws[layout->flaw],
                (double)layout->shape.frames / rate,
                layout->flaw == FM_CLAIMS_MORE || layout->flaw == FM_HAS_HOLES ? " that it has"
                                                                               : "");
}

void fm_reader_close(FmSoundReader *reader)
{
    if (!reader)
        return;
    fm_decoder_close(reader->decoder);
    if (reader->descriptor >= 0)
        close(reader->descriptor);
    free(reader->layout);
    free(reader);
}
