#include "io/sound_writer.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sndfile.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/arena.h"

typedef struct {
    const char *extension;
    int container;
    int best; /* encoding */
    bool compressed;
} Kind;

static const Kind kinds[] = {
    {"wav", SF_FORMAT_WAV, SF_FORMAT_FLOAT, false},
    {"rf64", SF_FORMAT_RF64, SF_FORMAT_FLOAT, false},
    {"w64", SF_FORMAT_W64, SF_FORMAT_FLOAT, false},
    {"aif", SF_FORMAT_AIFF, SF_FORMAT_PCM_24, false},
    {"aiff", SF_FORMAT_AIFF, SF_FORMAT_PCM_24, false},
    {"caf", SF_FORMAT_CAF, SF_FORMAT_FLOAT, false},
    {"au", SF_FORMAT_AU, SF_FORMAT_FLOAT, false},
    {"flac", SF_FORMAT_FLAC, SF_FORMAT_PCM_24, true},
    {"ogg", SF_FORMAT_OGG, SF_FORMAT_VORBIS, true},
    {"opus", SF_FORMAT_OGG, SF_FORMAT_OPUS, true},
    {"mp3", SF_FORMAT_MPEG, SF_FORMAT_MPEG_LAYER_III, true},
};

/* WAV and AIFF count their bytes in 32 bits. */
static const int64_t SMALL_FILE = 0xffff0000;

struct FmSoundWriter {
    SNDFILE *file;
    SF_INFO info;
    int descriptor;
    int64_t frames, most_frames;
    bool in_place;
    char path[PATH_MAX], partial[PATH_MAX + 48];
};

static const Kind *kind_of(const char *path)
{
    const char *dot = strrchr(path, '.');
    for (int i = 0; dot && i < FM_COUNT(kinds); i++)
        if (!strcasecmp(dot + 1, kinds[i].extension))
            return &kinds[i];
    return NULL;
}

static bool cannot_write(const FmSoundWriter *writer, const char *reason, FmError *error)
{
    return fm_fail(error, "cannot write '%s': %s", writer->path, reason);
}

static bool create(FmSoundWriter *writer, FmError *error)
{
    static atomic_int serial;
    snprintf(writer->partial, sizeof writer->partial, "%s.%d-%d.part", writer->path, (int)getpid(),
             serial++);
    writer->descriptor =
        open(writer->in_place ? writer->path : writer->partial,
             O_WRONLY | O_CREAT | O_CLOEXEC | (writer->in_place ? O_TRUNC : O_EXCL), 0666);
    if (writer->descriptor < 0)
        return cannot_write(writer, strerror(errno), error);
    SF_INFO info = writer->info;
    writer->file = sf_open_fd(writer->descriptor, SFM_WRITE, &info, SF_FALSE);
    if (!writer->file)
        return cannot_write(writer, sf_strerror(NULL), error);
    sf_command(writer->file, SFC_SET_CLIPPING, NULL, SF_TRUE);
    if ((info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_RF64)
        sf_command(writer->file, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
    else /* its time stamp would make equal renders differ */
        sf_command(writer->file, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    return true;
}

static bool choose_format(FmSoundWriter *writer, const Kind *kind, FmSoundFormat format,
                          FmError *error)
{
    if (!kind)
        return cannot_write(writer,
                            "name the format by ending it in .wav, .flac, .aiff, .ogg, .opus, "
                            ".mp3, .caf, .w64, .rf64 or .au",
                            error);
    int encoding = format.bits == 16   ? SF_FORMAT_PCM_16
                   : format.bits == 24 ? SF_FORMAT_PCM_24
                   : format.bits       ? SF_FORMAT_FLOAT
                                       : kind->best;
    int container =
        format.recording && kind->container == SF_FORMAT_WAV ? SF_FORMAT_RF64 : kind->container;
    writer->info = (SF_INFO){
        .samplerate = format.rate, .channels = format.width, .format = container | encoding};
    int bytes = encoding == SF_FORMAT_PCM_16 ? 2 : encoding == SF_FORMAT_PCM_24 ? 3 : 4;
    bool small = container == SF_FORMAT_WAV || container == SF_FORMAT_AIFF;
    writer->most_frames = small ? SMALL_FILE / bytes / format.width : INT64_MAX;
    if (sf_format_check(&writer->info))
        return true;
    return fm_fail(error, "cannot write '%s': .%s does not take %d channels%s; .wav does",
                   writer->path, kind->extension, format.width,
                   format.bits ? " with that many bits" : "");
}

FmSoundWriter *fm_writer_open(const char *path, FmSoundFormat format, FmError *error)
{
    FmSoundWriter *writer = calloc(1, sizeof *writer);
    if (!writer) {
        fm_fail(error, "cannot write '%s': out of memory", path);
        return NULL;
    }
    struct stat status, link;
    bool exists = !stat(path, &status);
    writer->descriptor = -1;
    writer->in_place = format.recording || (exists && !S_ISREG(status.st_mode));
    if (!exists || lstat(path, &link) || !S_ISLNK(link.st_mode) || !realpath(path, writer->path))
        snprintf(writer->path, sizeof writer->path, "%s", path);
    const Kind *kind = kind_of(path);
    if (!choose_format(writer, kind, format, error) || !create(writer, error)) {
        fm_writer_close(writer, false, error);
        return NULL;
    }
    if (exists && !writer->in_place)
        fchmod(writer->descriptor, status.st_mode & 0777);
    if (format.recording && !kind->compressed) /* on Vorbis it ruins the file */
        sf_command(writer->file, SFC_SET_UPDATE_HEADER_AUTO, NULL, SF_TRUE);
    return writer;
}

/* A WAV file that outgrows its header goes on as RF64. */
static bool outgrow(FmSoundWriter *writer, FmError *error)
{
    if ((writer->info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_WAV || writer->in_place)
        return cannot_write(writer, "this format stops at 4 GB; .wav goes on", error);
    sf_close(writer->file);
    close(writer->descriptor);
    writer->file = NULL;
    SNDFILE *small = sf_open(writer->partial, SFM_READ, &(SF_INFO){0});
    unlink(writer->partial);
    writer->info.format ^= SF_FORMAT_WAV ^ SF_FORMAT_RF64;
    writer->most_frames = INT64_MAX;
    int64_t left = writer->frames;
    writer->frames = 0;
    bool copied = create(writer, error);
    float chunk[16384];
    while (copied && left) {
        sf_count_t count =
            small ? sf_readf_float(small, chunk, FM_COUNT(chunk) / writer->info.channels) : 0;
        copied = count > 0 ? fm_writer_write(writer, chunk, count, error)
                           : cannot_write(writer, "its first 4 GB could not be read back", error);
        left -= count;
    }
    if (small)
        sf_close(small);
    return copied;
}

bool fm_writer_write(FmSoundWriter *writer, const float *interleaved, int64_t frames,
                     FmError *error)
{
    if (frames > writer->most_frames - writer->frames && !outgrow(writer, error))
        return false;
    writer->frames += frames;
    errno = 0;
    if (sf_writef_float(writer->file, interleaved, frames) == frames)
        return true;
    return cannot_write(writer, errno ? strerror(errno) : sf_strerror(writer->file), error);
}

bool fm_writer_close(FmSoundWriter *writer, bool keep, FmError *error)
{
    bool created = writer->descriptor >= 0;
    int problem = writer->file ? sf_close(writer->file) : 0;
    if (keep && problem)
        keep = cannot_write(writer, sf_error_number(problem), error);
    if (created && close(writer->descriptor) && keep)
        keep = cannot_write(writer, strerror(errno), error);
    if (keep && !writer->in_place && rename(writer->partial, writer->path))
        keep = cannot_write(writer, strerror(errno), error);
    if (!keep && created && !writer->in_place)
        unlink(writer->partial);
    free(writer);
    return keep;
}
