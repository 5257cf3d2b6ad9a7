#include "io/sound_writer.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <sndfile.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/arena.h"
#include "io/channel_order.h"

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

enum { CHUNK = 16384 }; /* samples: the Vorbis encoder copies a whole write to its stack */

struct FmSoundWriter {
    SNDFILE *file;
    SF_INFO info;
    int descriptor;
    int failure; /* errno of the first write that failed */
    int64_t frames, most_frames;
    int sequel; /* the number of the file in which a recording goes on, from 2; or 0 */
    const Kind *kind;
    FmChannelOrder order;
    float steps; /* of an integer encoding, from 0 to full scale; otherwise 0 */
    bool recording, in_place;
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

/* libsndfile drops the errors of its encoders' writes, and of all that it writes on closing. */
static sf_count_t write_bytes(const void *bytes, sf_count_t size, void *user)
{
    FmSoundWriter *writer = user;
    sf_count_t done = 0;
    while (done < size) {
        ssize_t count =
            write(writer->descriptor, (const char *)bytes + done, (size_t)(size - done));
        if (count <= 0 && errno != EINTR) {
            writer->failure = writer->failure ? writer->failure : count ? errno : EIO;
            break;
        }
        done += FM_MAX(count, 0);
    }
    /* Told of a failure in its header, the Vorbis encoder is never freed. */
    return writer->kind->compressed ? size : done;
}

static sf_count_t read_bytes(void *bytes, sf_count_t size, void *user)
{
    (void)bytes, (void)size, (void)user;
    return 0;
}

static sf_count_t seek_to(sf_count_t offset, int whence, void *user)
{
    return lseek(((FmSoundWriter *)user)->descriptor, offset, whence);
}

static sf_count_t place_of(void *user)
{
    return seek_to(0, SEEK_CUR, user);
}

static sf_count_t length_of(void *user)
{
    struct stat status;
    return fstat(((FmSoundWriter *)user)->descriptor, &status) ? -1 : status.st_size;
}

/* So that a crash leaves a file that opens, and lacks little. Nothing can be done for Vorbis: the
 * first of these ruins it, and the second does not apply. */
static void keep_current(const FmSoundWriter *writer)
{
    SNDFILE *file = writer->file;
    if (!writer->kind->compressed)
        sf_command(file, SFC_SET_UPDATE_HEADER_AUTO, NULL, SF_TRUE);
    if (writer->kind->best == SF_FORMAT_OPUS)
        sf_command(file, SFC_SET_OGG_PAGE_LATENCY_MS, &(double){200}, sizeof(double));
    if (writer->kind->container == SF_FORMAT_MPEG) { /* readers guess its length from its size */
        sf_command(file, SFC_SET_BITRATE_MODE, &(int){SF_BITRATE_MODE_CONSTANT}, sizeof(int));
        sf_command(file, SFC_SET_COMPRESSION_LEVEL, &(double){0}, sizeof(double));
    }
}

static bool create(FmSoundWriter *writer, FmError *error)
{
    static SF_VIRTUAL_IO checked = {length_of, seek_to, read_bytes, write_bytes, place_of};
    static atomic_int serial;
    snprintf(writer->partial, sizeof writer->partial, "%s.%d-%d.part", writer->path, (int)getpid(),
             serial++);
    writer->descriptor =
        open(writer->in_place ? writer->path : writer->partial,
             O_WRONLY | O_CREAT | O_CLOEXEC | (writer->in_place ? O_TRUNC : O_EXCL), 0666);
    if (writer->descriptor < 0)
        return cannot_write(writer, strerror(errno), error);
    SF_INFO info = writer->info;
    writer->file = place_of(writer) < 0 /* a pipe */
                       ? sf_open_fd(writer->descriptor, SFM_WRITE, &info, SF_FALSE)
                       : sf_open_virtual(&checked, SFM_WRITE, &info, writer);
    if (!writer->file || writer->failure)
        return cannot_write(writer, writer->failure ? strerror(writer->failure) : sf_strerror(NULL),
                            error);
    if (writer->recording)
        keep_current(writer);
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
    writer->steps = bytes < 4 ? (float)(1 << (8 * bytes - 1)) : 0;
    if (container == SF_FORMAT_OGG)
        writer->order = fm_vorbis_order(format.width);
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
    writer->kind = kind_of(path);
    writer->recording = format.recording;
    if (!choose_format(writer, writer->kind, format, error) || !create(writer, error)) {
        fm_writer_close(writer, false, error);
        return NULL;
    }
    if (exists && !writer->in_place)
        fchmod(writer->descriptor, status.st_mode & 0777);
    return writer;
}

/* An AIFF recording that is full goes on in the first of take-2.aiff, take-3.aiff... that is free.
 */
static bool start_sequel(FmSoundWriter *writer, FmError *error)
{
    sf_close(writer->file);
    close(writer->descriptor);
    writer->file = NULL;
    writer->frames = 0;
    char stem[PATH_MAX];
    snprintf(stem, sizeof stem, "%s", writer->path);
    char *end = strrchr(stem, writer->sequel ? '-' : '.');
    *(end ? end : stem + strlen(stem)) = 0;
    do {
        writer->sequel = FM_MAX(writer->sequel + 1, 2);
        snprintf(writer->path, sizeof writer->path, "%.4000s-%d.%s", stem, writer->sequel,
                 writer->kind->extension);
    } while (!access(writer->path, F_OK));
    return create(writer, error);
}

/* A WAV file that outgrows its header goes on as RF64. */
static bool outgrow(FmSoundWriter *writer, FmError *error)
{
    if ((writer->info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_WAV || writer->in_place)
        return cannot_write(writer, "this format stops at 4 GB; .wav goes on", error);
    sf_close(writer->file);
    close(writer->descriptor);
    writer->file = NULL;
    writer->descriptor = -1;
    SNDFILE *small = sf_open(writer->partial, SFM_READ, &(SF_INFO){0});
    unlink(writer->partial);
    writer->info.format ^= SF_FORMAT_WAV ^ SF_FORMAT_RF64;
    writer->most_frames = INT64_MAX;
    int64_t left = writer->frames;
    writer->frames = 0;
    bool copied = create(writer, error);
    float chunk[CHUNK];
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

/* When it clips, libsndfile rounds down; so it is given samples that lie on the steps already. */
static bool encode(const FmSoundWriter *writer, const float *interleaved, int64_t frames)
{
    float chunk[CHUNK];
    const float steps = writer->steps;
    const int64_t size = frames * writer->info.channels;
    memcpy(chunk, interleaved, (size_t)size * sizeof(float));
    for (int64_t i = 0; steps > 0 && i < size; i++)
        chunk[i] = rintf(chunk[i] * steps) / steps;
    fm_order_for_file(&writer->order, chunk, frames);
    return sf_writef_float(writer->file, chunk, frames) == frames;
}

bool fm_writer_write(FmSoundWriter *writer, const float *interleaved, int64_t frames,
                     FmError *error)
{
    if (frames > writer->most_frames - writer->frames &&
        !(writer->recording ? start_sequel : outgrow)(writer, error))
        return false;
    writer->frames += frames;
    for (int64_t count; frames; frames -= count, interleaved += count * writer->info.channels) {
        count = FM_MIN(frames, CHUNK / writer->info.channels);
        if (!encode(writer, interleaved, count) || writer->failure)
            return cannot_write(
                writer, writer->failure ? strerror(writer->failure) : sf_strerror(writer->file),
                error);
    }
    return true;
}

bool fm_writer_close(FmSoundWriter *writer, bool keep, FmError *error)
{
    bool created = writer->descriptor >= 0;
    int problem = writer->file ? sf_close(writer->file) : 0;
    if (keep && (problem || writer->failure))
        keep = cannot_write(
            writer, writer->failure ? strerror(writer->failure) : sf_error_number(problem), error);
    if (created && close(writer->descriptor) && keep)
        keep = cannot_write(writer, strerror(errno), error);
    if (keep && !writer->in_place && rename(writer->partial, writer->path))
        keep = cannot_write(writer, strerror(errno), error);
    if (!keep && created && !writer->in_place)
        unlink(writer->partial);
    free(writer);
    return keep;
}
