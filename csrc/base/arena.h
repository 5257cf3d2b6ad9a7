/* Memory that is taken piece by piece and given back all at once. All [control]. */
#pragma once

#include <stddef.h>

#include "base/error.h"

typedef struct FmChunk FmChunk;
typedef struct FmCleanup FmCleanup;

typedef struct {
    FmError *error; /* raised when memory runs out */
    FmChunk *chunks;
    FmCleanup *cleanups;
    char *next;
    size_t left, total; /* bytes */
} FmArena;

/* Zeroed memory. `alignment` is a power of two, at most 64. */
void *fm_arena_take(FmArena *arena, size_t size, size_t alignment);

/* Has `release(resource)` called when the arena is freed, newest first. */
void fm_arena_defer(FmArena *arena, void (*release)(void *), void *resource);

char *fm_arena_print(FmArena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Writes to every page, so that the audio thread meets no page fault there. */
void fm_arena_touch(FmArena *arena);

/* Leaves the arena empty, but keeps one piece of its memory for what comes next. */
void fm_arena_reset(FmArena *arena);

/* Leaves the arena empty and usable. */
void fm_arena_free(FmArena *arena);

#define FM_NEW(arena, type, count) \
    ((type *)fm_arena_take(arena, sizeof(type) * (size_t)(count), _Alignof(type)))

/* A growing array in an arena. Zeroed, it is empty. */
#define FM_LIST(type)        \
    struct {                 \
        type *items;         \
        int count, capacity; \
    }

void *fm_arena_grow(FmArena *arena, void *items, int *capacity, size_t item_size);

#define FM_PUSH(arena, list, ...)                                                                \
    do {                                                                                         \
        __typeof__(*(list).items) pushed_ = __VA_ARGS__;                                         \
        if ((list).count == (list).capacity)                                                     \
            (list).items = fm_arena_grow(arena, (list).items, &(list).capacity, sizeof pushed_); \
        (list).items[(list).count++] = pushed_;                                                  \
    } while (0)

/* Visits a pointer to each item. The list must not grow meanwhile. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `item` is declared here */
#define FM_EACH(item, list) \
    for (__auto_type item = (list).items; item && item < (list).items + (list).count; item++)

/* NOLINTEND(bugprone-macro-parentheses) */

#define FM_COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define FM_MIN(a, b) ((a) < (b) ? (a) : (b))
#define FM_MAX(a, b) ((a) > (b) ? (a) : (b))
