/* A queue of fixed-size items between one writing and one reading thread. It never blocks. */
#pragma once

#include <stdatomic.h>

#include "base/arena.h"

typedef struct {
    char *items;
    size_t item_size, capacity;
    atomic_size_t written; /* items ever written; the writer's */
    atomic_size_t read;    /* items ever read; the reader's */
} FmRing;

/* [control] */
void fm_ring_init(FmRing *ring, FmArena *arena, size_t item_size, size_t capacity);

/* [any] Items waiting to be read. */
size_t fm_ring_count(FmRing *ring);

/* [writer] Writes all of the items, or none and returns false. */
bool fm_ring_write(FmRing *ring, const void *items, size_t count);

/* [reader] Reads up to `count` items, and returns how many. */
size_t fm_ring_read(FmRing *ring, void *items, size_t count);
