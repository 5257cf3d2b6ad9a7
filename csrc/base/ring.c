#include "base/ring.h"

#include <string.h>

void fm_ring_init(FmRing *ring, FmArena *arena, size_t item_size, size_t capacity)
{
    ring->items = fm_arena_take(arena, item_size * capacity, _Alignof(max_align_t));
    ring->item_size = item_size;
    ring->capacity = capacity;
    atomic_init(&ring->written, 0);
    atomic_init(&ring->read, 0);
}

size_t fm_ring_count(FmRing *ring)
{
    size_t read = atomic_load_explicit(&ring->read, memory_order_acquire);
    return atomic_load_explicit(&ring->written, memory_order_acquire) - read;
}

bool fm_ring_write(FmRing *ring, const void *items, size_t count)
{
    if (count > ring->capacity - fm_ring_count(ring))
        return false;
    size_t written = atomic_load_explicit(&ring->written, memory_order_relaxed);
    size_t at = written % ring->capacity, size = ring->item_size;
    size_t before_wrap = FM_MIN(count, ring->capacity - at);
    memcpy(ring->items + at * size, items, before_wrap * size);
    memcpy(ring->items, (const char *)items + before_wrap * size, (count - before_wrap) * size);
    atomic_store_explicit(&ring->written, written + count, memory_order_release);
    return true;
}

size_t fm_ring_read(FmRing *ring, void *items, size_t count)
{
    size_t waiting = fm_ring_count(ring);
    count = FM_MIN(count, waiting);
    if (!count)
        return 0;
    size_t read = atomic_load_explicit(&ring->read, memory_order_relaxed);
    size_t at = read % ring->capacity, size = ring->item_size;
    size_t before_wrap = FM_MIN(count, ring->capacity - at);
    memcpy(items, ring->items + at * size, before_wrap * size);
    memcpy((char *)items + before_wrap * size, ring->items, (count - before_wrap) * size);
    atomic_store_explicit(&ring->read, read + count, memory_order_release);
    return count;
}
