#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { FIRST_CHUNK = 4096, LARGEST_CHUNK = 1 << 24, MOST_ALIGNED = 64, PAGE = 4096 };
enum { HUGE_CHUNK = 1 << 23, LARGEST_KEPT = 1 << 20 };

struct FmChunk {
    FmChunk *next;
    size_t size;
    char bytes[];
};

struct FmCleanup {
    FmCleanup *next;
    void (*release)(void *);
    void *resource;
};

static size_t padding(const char *address, size_t alignment)
{
    return -(uintptr_t)address & (alignment - 1);
}

static char *add_chunk(FmArena *arena, size_t size)
{
    FmChunk *chunk = size < SIZE_MAX / 2 ? calloc(1, sizeof *chunk + size) : NULL;
    if (!chunk)
        fm_raise(arena->error, FM_NOWHERE, "out of memory (asked for %zu MB more)", size >> 20);
    if (size >= HUGE_CHUNK) /* page faults are a third of the cost of planning a large score */
        madvise(chunk->bytes + padding(chunk->bytes, PAGE), size - PAGE, MADV_HUGEPAGE);
    chunk->next = arena->chunks;
    chunk->size = size;
    arena->chunks = chunk;
    arena->total += size;
    return chunk->bytes;
}

void *fm_arena_take(FmArena *arena, size_t size, size_t alignment)
{
    if (!arena->next || size + padding(arena->next, alignment) > arena->left) {
        size_t usual = FM_MIN(FM_MAX(arena->total, FIRST_CHUNK), LARGEST_CHUNK);
        if (size > usual / 2) {
            char *own = add_chunk(arena, size + MOST_ALIGNED);
            return own + padding(own, alignment);
        }
        arena->next = add_chunk(arena, usual);
        arena->left = usual;
    }
    char *taken = arena->next + padding(arena->next, alignment);
    arena->left -= (size_t)(taken + size - arena->next);
    arena->next = taken + size;
    return taken;
}

void fm_arena_defer(FmArena *arena, void (*release)(void *), void *resource)
{
    FmCleanup *cleanup = FM_NEW(arena, FmCleanup, 1);
    *cleanup = (FmCleanup){arena->cleanups, release, resource};
    arena->cleanups = cleanup;
}

char *fm_arena_print(FmArena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = FM_NEW(arena, char, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void *fm_arena_grow(FmArena *arena, void *items, int *capacity, size_t item_size)
{
    if (*capacity > INT32_MAX / 2)
        fm_raise(arena->error, FM_NOWHERE, "out of memory (a list of %d items)", *capacity);
    int wanted = *capacity ? 2 * *capacity : 4;
    void *grown = fm_arena_take(arena, (size_t)wanted * item_size, _Alignof(max_align_t));
    if (items)
        memcpy(grown, items, (size_t)*capacity * item_size);
    *capacity = wanted;
    return grown;
}

void fm_arena_touch(FmArena *arena)
{
    for (FmChunk *chunk = arena->chunks; chunk; chunk = chunk->next)
        for (size_t at = 0; at < chunk->size; at += PAGE)
            __atomic_fetch_or(&chunk->bytes[at], 0, __ATOMIC_RELAXED);
}

void fm_arena_free(FmArena *arena)
{
    for (FmCleanup *cleanup = arena->cleanups; cleanup; cleanup = cleanup->next)
        cleanup->release(cleanup->resource);
    while (arena->chunks) {
        FmChunk *chunk = arena->chunks;
        arena->chunks = chunk->next;
        free(chunk);
    }
    *arena = (FmArena){.error = arena->error};
}

void fm_arena_reset(FmArena *arena)
{
    FmChunk *kept = arena->chunks;
    if (!kept || kept->size > LARGEST_KEPT || arena->cleanups) {
        fm_arena_free(arena);
        return;
    }
    bool is_current = arena->next && arena->next + arena->left == kept->bytes + kept->size;
    memset(kept->bytes, 0, kept->size - (is_current ? arena->left : 0));
    arena->chunks = kept->next;
    fm_arena_free(arena);
    kept->next = NULL;
    *arena = (FmArena){.error = arena->error,
                       .chunks = kept,
                       .next = kept->bytes,
                       .left = kept->size,
                       .total = 2 * kept->size}; /* so that it grows until one piece is enough */
}
