/* A hash table from 64-bit keys to pointers, kept in an arena. Zeroed, it is empty. */
#pragma once

#include <stdint.h>

#include "base/arena.h"

typedef struct {
    uint64_t key;
    void *value;
} FmEntry;

typedef struct {
    FmEntry *entries;
    size_t count, capacity;
} FmMap;

/* [control] NULL if absent. */
void *fm_map_get(const FmMap *map, uint64_t key);

/* [control] `value` must not be NULL. */
void fm_map_set(FmMap *map, FmArena *arena, uint64_t key, void *value);

/* [any] Folds `value` into `hash` (the finaliser of SplitMix64). */
static inline uint64_t fm_hash(uint64_t hash, uint64_t value)
{
    uint64_t x = (hash << 5 | hash >> 59) * 0x9e3779b97f4a7c15u + value + 1;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9u;
    x = (x ^ x >> 27) * 0x94d049bb133111ebu;
    return x ^ x >> 31;
}

/* [any] */
uint64_t fm_hash_text(const char *text);

#define FM_KEY(pointer) ((uint64_t)(uintptr_t)(pointer))
