#include "base/slab.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 1 << 21, USUAL_SIZE = 4 * HUGE_PAGE, HEADER = 64 };

struct FmSlab {
    size_t size, used;
    int holders;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static FmSlab *open_slab;

static size_t rounded(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

static FmSlab *new_slab(size_t size)
{
    FmSlab *slab = aligned_alloc(HUGE_PAGE, size);
    if (slab) {
        madvise(slab, size, MADV_HUGEPAGE);
        *slab = (FmSlab){.size = size, .used = HEADER};
    }
    return slab;
}

void *fm_slab_take(size_t size, FmSlab **taken)
{
    size = rounded(size, HEADER);
    pthread_mutex_lock(&lock);
    FmSlab *slab = open_slab;
    if (size > USUAL_SIZE / 2)
        slab = new_slab(rounded(size + HEADER, HUGE_PAGE));
    else if (!slab || slab->size - slab->used < size)
        slab = open_slab = new_slab(USUAL_SIZE);
    void *memory = slab ? (char *)slab + slab->used : NULL;
    if (slab) {
        slab->used += size;
        slab->holders++;
    }
    pthread_mutex_unlock(&lock);
    *taken = slab;
    return memory;
}

void fm_slab_release(FmSlab *slab)
{
    pthread_mutex_lock(&lock);
    if (!--slab->holders) {
        open_slab = open_slab == slab ? NULL : open_slab;
        free(slab);
    }
    pthread_mutex_unlock(&lock);
}
