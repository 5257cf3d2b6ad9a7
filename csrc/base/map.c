#include "base/map.h"

static FmEntry *place_of(const FmMap *map, uint64_t key)
{
    size_t at = fm_hash(0, key);
    for (;; at++) {
        FmEntry *entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->value || entry->key == key)
            return entry;
    }
}

void *fm_map_get(const FmMap *map, uint64_t key)
{
    return map->count ? place_of(map, key)->value : NULL;
}

void fm_map_set(FmMap *map, FmArena *arena, uint64_t key, void *value)
{
    if (2 * map->count >= map->capacity) {
        FmMap grown = {.count = map->count, .capacity = map->capacity ? 4 * map->capacity : 16};
        grown.entries = FM_NEW(arena, FmEntry, grown.capacity);
        for (size_t i = 0; i < map->capacity; i++)
            if (map->entries[i].value)
                *place_of(&grown, map->entries[i].key) = map->entries[i];
        *map = grown;
    }
    FmEntry *entry = place_of(map, key);
    map->count += !entry->value;
    *entry = (FmEntry){key, value};
}

uint64_t fm_hash_text(const char *text)
{
    uint64_t hash = 0;
    for (; *text; text++)
        hash = fm_hash(hash, (unsigned char)*text);
    return hash;
}
