#include "io/sound_container.h"

#include <pthread.h>
#include <string.h>

#include "base/arena.h"
#include "io/sound_chunks.h"

enum { PAGE_HEADER = 27, LONGEST_PAGE = PAGE_HEADER + 255 + 255 * 255 };        /* bytes of Ogg */
enum { FIRST_PAGE = 2, LAST_PAGE = 4 };                                         /* its flags */
enum { GRANULE = 6, SERIAL = 14, SEQUENCE = 18, CHECKSUM = 22, SEGMENTS = 26 }; /* its fields */
enum { LONGEST_PACKET = 5760 }; /* frames, of Opus or Vorbis */
enum { FLAC_LENGTH = 21 }; /* where the 5 bytes lie whose low 36 bits are the count of frames */

/* How far a FLAC file is searched for another that was joined to it, in bytes. */
static const int64_t FLAC_SEARCH = 64 << 20;
static const uint64_t FLAC_LENGTH_MASK = ((uint64_t)1 << 36) - 1;

/* The first place of `text` that starts between `at` and `to`; or `to`. */
static int64_t search(int descriptor, int64_t at, int64_t to, const char *text)
{
    char bytes[1 << 15];
    const int64_t size = (int64_t)strlen(text);
    for (int64_t count;
         at < to && (count = fm_bytes_at(descriptor, at, bytes, sizeof bytes)) >= size;
         at += count - size + 1) {
        const char *found = memmem(bytes, (size_t)count, text, (size_t)size);
        if (found)
            return FM_MIN(at + (found - bytes), to);
    }
    return to;
}

static int64_t after_id3(int descriptor, int64_t at, int64_t to)
{
    uint8_t tag[10];
    while (fm_bytes_at(descriptor, at, tag, sizeof tag) && !memcmp(tag, "ID3", 3)) {
        int64_t size = 0;
        for (int i = 6; i < 10; i++)
            size = size << 7 | (tag[i] & 127);
        size += tag[5] & 16 ? 20 : 10; /* its header, and perhaps a footer */
        if (at + size >= to)
            break;
        at += size;
    }
    return at;
}

static uint32_t checksums[256]; /* of each byte by itself */

static void fill_checksums(void)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t sum = byte << 24;
        for (int bit = 0; bit < 8; bit++)
            sum = sum << 1 ^ (sum >> 31 ? 0x04c11db7 : 0);
        checksums[byte] = sum;
    }
}

/* It clears the page's own. */
static uint32_t checksum_of(uint8_t *page, int64_t size)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_checksums);
    memset(page + CHECKSUM, 0, 4);
    uint32_t sum = 0;
    for (int64_t i = 0; i < size; i++)
        sum = sum << 8 ^ checksums[sum >> 24 ^ page[i]];
    return sum;
}

/* Returns the size of the page at `at`; or 0, if there is none that is whole. */
static int64_t read_page(int descriptor, int64_t at, uint8_t page[LONGEST_PAGE])
{
    fm_bytes_at(descriptor, at, page, PAGE_HEADER + 255);
    int64_t size = PAGE_HEADER + page[SEGMENTS];
    for (int i = 0; i < page[SEGMENTS]; i++)
        size += page[PAGE_HEADER + i];
    if (memcmp(page, "OggS", 4) != 0 || fm_bytes_at(descriptor, at, page, size) < size)
        return 0;
    const uint64_t stated = fm_unpack(page + CHECKSUM, 4, false);
    return stated == checksum_of(page, size) ? size : 0;
}

/* Gives the page at `at` another granule position, and the checksum that goes with it. */
static void restamp(int descriptor, FmSoundLink *link, int64_t at, uint64_t granule)
{
    uint8_t page[LONGEST_PAGE];
    const int64_t size = read_page(descriptor, at, page);
    fm_link_patch(link, at + GRANULE, granule, 8, false);
    fm_view_read(&(FmLinkView){descriptor, link, at - link->from}, page, size);
    fm_link_patch(link, at + CHECKSUM, checksum_of(page, size), 4, false);
}

/* An Ogg link ends where a stream begins after others have got under way. Its length is the granule
 * position of the last page of its first stream. */
static int64_t find_ogg(int descriptor, FmSoundLink *link)
{
    uint8_t page[LONGEST_PAGE] = {0};
    int64_t at = link->from, last = -1, granule = 0, highest = 0, room = 0;
    uint64_t serial = 0, sequence = 0;
    bool under_way = false, ended = false, has_holes = false, skipped = false;
    link->coding = FM_OGG;
    for (int64_t size; at < link->to;
         at = size ? at + size : search(descriptor, at + 1, link->to, "OggS")) {
        size = read_page(descriptor, at, page);
        skipped |= !size;
        if (!size)
            continue;
        if (page[5] & FIRST_PAGE && under_way)
            break;
        under_way = !(page[5] & FIRST_PAGE);
        if (last < 0) { /* Opus has an order only in its mapping family 1 */
            const uint8_t *packet = page + PAGE_HEADER + page[SEGMENTS];
            link->vorbis_order = memcmp(packet, "OpusHead", 8) != 0 || packet[18] == 1;
            serial = fm_unpack(page + SERIAL, 4, false);
        }
        if (fm_unpack(page + SERIAL, 4, false) != serial)
            continue;
        /* A capture of a broadcast leaps from its headers to where it joined. */
        highest = FM_MAX(highest, granule);
        has_holes |= (highest || (skipped && last >= 0)) &&
                     fm_unpack(page + SEQUENCE, 4, false) != sequence + 1;
        sequence = fm_unpack(page + SEQUENCE, 4, false);
        granule = (int64_t)fm_unpack(page + GRANULE, 8, false);
        room = page[SEGMENTS] * LONGEST_PACKET;
        ended = page[5] & LAST_PAGE;
        last = at;
    }
    link->to = FM_MIN(at, link->to);
    const bool too_early = granule < highest,
               too_late = highest && !too_early && granule - highest > room;
    if (ended && too_early)
        restamp(descriptor, link, last, (uint64_t)highest + (uint64_t)room);
    link->sequential = has_holes || (ended && (too_early || too_late));
    link->flaw = has_holes   ? FM_HAS_HOLES
                 : !ended    ? FM_CLAIMS_MORE
                 : too_early ? FM_CLAIMS_LESS
                             : FM_REGULAR;
    return link->to;
}

static int64_t find_flac(int descriptor, FmSoundLink *link)
{
    const int64_t limit = FM_MIN(link->to, link->from + FLAC_SEARCH);
    link->coding = FM_FLAC;
    for (int64_t at = link->from; (at = search(descriptor, at + 4, limit, "fLaC")) < limit;) {
        uint8_t block[4]; /* the first is always a STREAMINFO of 34 bytes */
        fm_bytes_at(descriptor, at + 4, block, sizeof block);
        if ((fm_unpack(block, 4, true) & INT32_MAX) == 34)
            return link->to = at;
    }
    return link->to;
}

void fm_flac_state(int descriptor, FmSoundLink *link, int64_t frames)
{
    uint8_t field[5];
    fm_bytes_at(descriptor, link->from + FLAC_LENGTH, field, sizeof field);
    const uint64_t rest = fm_unpack(field, sizeof field, true) & ~FLAC_LENGTH_MASK;
    link->patch_count = 0;
    fm_link_patch(link, link->from + FLAC_LENGTH, rest | (uint64_t)frames, sizeof field, true);
}

int64_t fm_find_link(int descriptor, FmSoundLink *link)
{
    uint8_t head[4];
    link->from = after_id3(descriptor, link->from, link->to);
    fm_bytes_at(descriptor, link->from, head, sizeof head);
    if (!memcmp(head, "OggS", 4))
        return find_ogg(descriptor, link);
    if (!memcmp(head, "fLaC", 4))
        return find_flac(descriptor, link);
    if (head[0] == 0xff && head[1] >= 0xe0 && head[1] & 6) /* a frame's sync, and a layer */
        link->coding = FM_MPEG;
    const int64_t next = fm_find_chunked(descriptor, link);
    return next ? next : link->to;
}

const char *fm_foreign_format(int descriptor, const FmSoundLink *link)
{
    static const struct {
        int at;
        const char *mark, *name;
    } formats[] = {
        {4, "ftyp", "MPEG-4 (AAC or ALAC)"},
        {0, "\xff\xf1", "AAC"},
        {0, "\xff\xf9", "AAC"},
        {0, "\x1a\x45\xdf\xa3", "WebM or Matroska"},
        {0, "\x30\x26\xb2\x75", "Windows Media"},
        {0, "\x0b\x77", "AC-3"},
        {0, "wvpk", "WavPack"},
        {0, "MAC ", "Monkey's Audio"},
        {0, "#!AMR", "AMR"},
        {8, "AVI ", "AVI"},
        {29, "FLAC", "FLAC in Ogg"},
        {28, "Speex", "Speex"},
    };
    char head[40];
    fm_bytes_at(descriptor, link->from, head, sizeof head);
    for (int i = 0; i < FM_COUNT(formats); i++)
        if (!memcmp(head + formats[i].at, formats[i].mark, strlen(formats[i].mark)))
            return formats[i].name;
    return NULL;
}
