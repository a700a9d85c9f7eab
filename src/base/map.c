#include "base/map.h"

#include <string.h>
#include <xxhash.h>

// The slot that holds `key`, or the free one where it belongs.
static MapSlot *find_slot(const Map *map, uint64_t key) {
    uint32_t mask = map->cap - 1;
    uint32_t at = (uint32_t)(((key ^ (key >> 32)) * 0x9E3779B97F4A7C15U) >> 32) & mask;
    while (map->slots[at].value && map->slots[at].key != key) {
        at = (at + 1) & mask;
    }
    return &map->slots[at];
}

static void grow(Arena *arena, Map *map) {
    Map old = *map;
    map->cap = old.cap ? old.cap * 2 : 16;
    map->slots = NEW_ARRAY(arena, MapSlot, map->cap);
    for (uint32_t i = 0; i < old.cap; i++) {
        if (old.slots[i].value) {
            *find_slot(map, old.slots[i].key) = old.slots[i];
        }
    }
}

void *map_get_int(const Map *map, uint64_t key) {
    return map->cap ? find_slot(map, key)->value : NULL;
}

void *map_get(const Map *map, const void *key) {
    return map_get_int(map, (uintptr_t)key);
}

void map_put_int(Arena *arena, Map *map, uint64_t key, const void *value) {
    if (map->len >= map->cap / 4 * 3) {
        grow(arena, map);
    }
    MapSlot *slot = find_slot(map, key);
    map->len += !slot->value;
    *slot = (MapSlot){.key = key, .value = (void *)value};
}

void map_put(Arena *arena, Map *map, const void *key, const void *value) {
    map_put_int(arena, map, (uintptr_t)key, value);
}

uint64_t hash_bytes(uint64_t seed, const void *data, size_t len) {
    return XXH3_64bits_withSeed(data, len, seed);
}

uint64_t hash_text(uint64_t seed, const char *text) {
    return hash_bytes(seed, text, text ? strlen(text) + 1 : 0);
}

uint64_t hash_int(uint64_t seed, uint64_t value) {
    uint64_t both[] = {seed, value};
    return XXH3_64bits(both, sizeof both);
}
