#include "io/sound_chunks.h"

#include <string.h>

#include "base/arena.h"

enum { TAIL = 1 << 16 }; /* bytes at a file's end in which chunks are looked for */
enum { WAVE_FORMAT_MP3 = 0x55 };

typedef struct {
    const char *magic;
    const char *form; /* at byte 8, if it matters */
    const char *data; /* the name of the chunk of samples */
    int first;        /* where the chunks begin */
    int name_size, size_size, alignment;
    bool big_endian;
    int counted;  /* bytes of a chunk's header that its size includes */
    int preamble; /* bytes of the data chunk before its samples */
} Format;

enum { WAV, RIFX, RF64, BW64, W64, AIFF, CAF, AU };
static const Format formats[] = {
    [WAV] = {"RIFF", "WAVE", "data", 12, 4, 4, 2, false, 0, 0},
    [RIFX] = {"RIFX", "WAVE", "data", 12, 4, 4, 2, true, 0, 0},
    [RF64] = {"RF64", "WAVE", "data", 12, 4, 4, 2, false, 0, 0},
    [BW64] = {"BW64", "WAVE", "data", 12, 4, 4, 2, false, 0, 0},
    [W64] = {"riff", "", "data", 40, 16, 8, 8, false, 24, 0},
    [AIFF] = {"FORM", "AIF", "SSND", 12, 4, 4, 2, true, 0, 8},
    [CAF] = {"caff", "", "data", 8, 4, 8, 1, true, 0, 4},
    [AU] = {".snd", "", NULL, 0, 4, 4, 1, true, 0, 0},
};

typedef struct {
    int descriptor;
    const Format *format;
    int64_t from, to;
    int64_t data;    /* where the data chunk's body starts */
    int64_t size_at; /* and where its size is stated */
    int size_size;
    bool is_mpeg;
} File;

static const Format *format_at(int descriptor, int64_t at)
{
    char head[12];
    fm_bytes_at(descriptor, at, head, sizeof head);
    for (const Format *format = formats; format < formats + FM_COUNT(formats); format++)
        if (!memcmp(head, format->magic, 4) &&
            !memcmp(head + 8, format->form, strlen(format->form)))
            return format;
    return NULL;
}

static uint64_t number_at(const File *file, int64_t at, int size)
{
    uint8_t bytes[8];
    fm_bytes_at(file->descriptor, at, bytes, size);
    return fm_unpack(bytes, size, file->format->big_endian);
}

static int header_size(const Format *format)
{
    return format->name_size + format->size_size;
}

static int64_t aligned(const File *file, int64_t at)
{
    const int unit = file->format->alignment;
    return file->from + (at - file->from + unit - 1) / unit * unit;
}

static bool is_name(const uint8_t *bytes)
{
    for (int i = 0; i < 4; i++)
        if (bytes[i] < ' ' || bytes[i] > '~')
            return false;
    return true;
}

/* Where the chunk at `at`, with this header, ends; 0 if it is none, or the file is too short. */
static int64_t chunk_end(const File *file, int64_t at, const uint8_t *header)
{
    const Format *format = file->format;
    const int64_t body = at + header_size(format);
    const uint64_t size =
        fm_unpack(header + format->name_size, format->size_size, format->big_endian) -
        (uint64_t)format->counted;
    return is_name(header) && body <= file->to && size <= (uint64_t)(file->to - body)
               ? body + (int64_t)size
               : 0;
}

static bool find_data(File *file)
{
    const Format *format = file->format;
    if (format == &formats[AU]) {
        file->data = file->from + (int64_t)number_at(file, file->from + 4, 4);
        file->size_at = file->from + 8, file->size_size = 4;
        return file->data >= file->from + 24 && file->data <= file->to;
    }
    uint8_t header[24];
    for (int64_t at = file->from + format->first, end;; at = aligned(file, end)) {
        const int64_t body = at + header_size(format);
        fm_bytes_at(file->descriptor, at, header, sizeof header);
        if (!memcmp(header, format->data, 4)) {
            file->data = body;
            if (!file->size_at)
                file->size_at = at + format->name_size, file->size_size = format->size_size;
            return body + format->preamble <= file->to;
        }
        if (!memcmp(header, "ds64", 4) && (format == &formats[RF64] || format == &formats[BW64]))
            file->size_at = body + 8, file->size_size = 8;
        if (!memcmp(header, "fmt ", 4))
            file->is_mpeg = number_at(file, body, 2) == WAVE_FORMAT_MP3;
        if (!(end = chunk_end(file, at, header)))
            return false;
    }
}

/* Whether a chunk, a tag or another file starts here. The usual ones may be cut short. */
static bool starts_chunk(const File *file, int64_t at)
{
    static const char *const usual[] = {"LIST", "ID3",  "id3 ", "TAG",  "APET", "smpl",
                                        "cue ", "bext", "iXML", "JUNK", "_PMX"};
    uint8_t header[24];
    fm_bytes_at(file->descriptor, at, header, sizeof header);
    for (int i = 0; i < FM_COUNT(usual); i++)
        if (!memcmp(header, usual[i], strlen(usual[i])))
            return true;
    return chunk_end(file, at, header) || format_at(file->descriptor, at);
}

/* Whether the rest of the file is too little to matter, or one byte over and over. */
static bool is_padding(const File *file, int64_t at)
{
    uint8_t first, bytes[4096];
    if (file->to - at < 8)
        return true;
    fm_bytes_at(file->descriptor, at, &first, 1);
    for (int64_t count; (count = fm_bytes_at(file->descriptor, at, bytes, sizeof bytes));
         at += count)
        if (bytes[0] != first || memcmp(bytes, bytes + 1, (size_t)count - 1) != 0)
            return false;
    return true;
}

/* Where the samples end if the header does not tell: at the chunks that lead exactly to the end of
 * the file, if there are any. */
static int64_t end_of_samples(const File *file)
{
    uint8_t tail[TAIL];
    bool leads[TAIL + 8] = {0}; /* whether they do from each place in the tail */
    const int64_t from = FM_MAX(file->to - TAIL, file->data + file->format->preamble);
    const int header = header_size(file->format);
    int64_t end = file->to;
    leads[end - from] = true;
    fm_bytes_at(file->descriptor, from, tail, file->to - from);
    for (int64_t at = file->to - header - 1; file->format->data && at >= from; at--) {
        const int64_t reach = chunk_end(file, at, tail + (at - from));
        if (reach > at + header && (leads[reach - from] || leads[aligned(file, reach) - from]))
            leads[at - from] = true, end = at;
    }
    return end;
}

static void state_size(const File *file, FmSoundLink *link, int64_t size)
{
    const Format *format = file->format;
    if (file->size_size == 4 && size > INT32_MAX) {
        /* What libsndfile takes as "to the end of the file". */
        link->to = file->data + size;
        size = format == &formats[AU] ? UINT32_MAX : 0;
        if (format == &formats[WAV] || format == &formats[RIFX])
            fm_link_patch(link, file->from + 4, 8, 4, format->big_endian);
    }
    fm_link_patch(link, file->size_at, (uint64_t)(size + format->counted), file->size_size,
                  format->big_endian);
}

/* Where a file that was joined to this one starts, after the chunks that follow the data. */
static int64_t next_file(const File *file, int64_t at)
{
    uint8_t header[24];
    while (at && at < file->to) {
        if (format_at(file->descriptor, at))
            return at;
        at = aligned(file, at);
        if (format_at(file->descriptor, at))
            return at;
        fm_bytes_at(file->descriptor, at, header, sizeof header);
        at = chunk_end(file, at, header);
    }
    return file->to;
}

int64_t fm_find_chunked(int descriptor, FmSoundLink *link)
{
    File file = {descriptor, format_at(descriptor, link->from), .from = link->from, .to = link->to};
    const Format *format = file.format;
    if (!format || !find_data(&file))
        return 0;
    link->coding = FM_CHUNKED;
    if (format == &formats[BW64])
        fm_link_patch(link, file.from, fm_unpack((const uint8_t *)"RF64", 4, true), 4, true);

    const uint64_t stated = number_at(&file, file.size_at, file.size_size),
                   claimed = stated - FM_MIN(stated, (uint64_t)format->counted);
    const bool fits = claimed <= (uint64_t)(file.to - file.data);
    int64_t end = fits ? file.data + FM_MAX((int64_t)claimed, format->preamble) : file.to;
    const bool is_empty = end == file.data + format->preamble;
    if (!fits || !(starts_chunk(&file, end) || starts_chunk(&file, aligned(&file, end)) ||
                   (is_empty ? end == file.to : is_padding(&file, end)))) {
        const bool is_unknown = stated == UINT64_MAX >> (64 - 8 * file.size_size);
        const bool may_be_unknown = format == &formats[CAF] || format == &formats[AU];
        link->flaw = is_unknown && may_be_unknown ? FM_REGULAR
                     : fits || is_unknown         ? FM_CLAIMS_LESS
                                                  : FM_CLAIMS_MORE;
        end = end_of_samples(&file);
        state_size(&file, link, end - file.data);
    }

    const int64_t next = next_file(&file, end);
    link->to = FM_MIN(link->to, next);
    if (format == &formats[W64]) /* libsndfile would play the chunks that follow */
        link->to = end;
    if (file.is_mpeg)
        *link = (FmSoundLink){.coding = FM_MPEG, .flaw = link->flaw, .from = file.data, .to = end};
    return next;
}
