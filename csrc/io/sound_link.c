#include "io/sound_link.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/arena.h"

int64_t fm_bytes_at(int descriptor, int64_t at, void *bytes, int64_t size)
{
    int64_t done = 0;
    while (done < size) {
        ssize_t count = pread(descriptor, (char *)bytes + done, (size_t)(size - done), at + done);
        if (count == 0 || (count < 0 && errno != EINTR))
            break;
        done += FM_MAX(count, 0);
    }
    memset((char *)bytes + done, 0, (size_t)(size - done));
    return done;
}

int64_t fm_view_read(FmLinkView *view, void *bytes, int64_t size)
{
    const FmSoundLink *link = view->link;
    size = FM_MIN(size, link->to - link->from - view->at);
    if (size <= 0)
        return 0;
    const int64_t at = link->from + view->at,
                  count = fm_bytes_at(view->descriptor, at, bytes, size);
    for (const FmPatch *patch = link->patches; patch < link->patches + link->patch_count; patch++)
        for (int64_t i = FM_MAX(patch->at, at); i < FM_MIN(patch->at + patch->size, at + count);
             i++)
            ((uint8_t *)bytes)[i - at] = patch->bytes[i - patch->at];
    view->at += count;
    return count;
}

int64_t fm_view_seek(FmLinkView *view, int64_t offset, int whence)
{
    const int64_t origin = whence == SEEK_SET   ? 0
                           : whence == SEEK_CUR ? view->at
                                                : view->link->to - view->link->from;
    if (offset < -origin || offset > INT64_MAX / 2 - origin)
        return -1;
    return view->at = origin + offset;
}

uint64_t fm_unpack(const uint8_t *bytes, int size, bool big_endian)
{
    uint64_t value = 0;
    for (int i = 0; i < size; i++)
        value = value << 8 | bytes[big_endian ? i : size - 1 - i];
    return value;
}

void fm_link_patch(FmSoundLink *link, int64_t at, uint64_t value, int size, bool big_endian)
{
    FmPatch *patch = &link->patches[link->patch_count++];
    *patch = (FmPatch){.at = at, .size = size};
    for (int i = 0; i < size; i++, value >>= 8)
        patch->bytes[big_endian ? size - 1 - i : i] = (uint8_t)value;
}
