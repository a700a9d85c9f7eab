// A hash map from integers or addresses (such as interned names) to pointers, and content hashes.
#ifndef ENSIGN_BASE_MAP_H
#define ENSIGN_BASE_MAP_H

#include "base/arena.h"

#include <stdint.h>

typedef struct MapSlot {
    uint64_t key;
    void *value; // NULL in a free slot
} MapSlot;

// A zeroed Map is empty. It has no order: keep a vector beside it for iteration.
typedef struct Map {
    MapSlot *slots;
    uint32_t len;
    uint32_t cap;
} Map;

// NULL if the key is absent.
void *map_get(const Map *map, const void *key);
void *map_get_int(const Map *map, uint64_t key);

// `value` is never NULL.
void map_put(Arena *arena, Map *map, const void *key, const void *value);
void map_put_int(Arena *arena, Map *map, uint64_t key, const void *value);

// Hashes that are the same in every run. Chain them through `seed`.
uint64_t hash_bytes(uint64_t seed, const void *data, size_t len);
uint64_t hash_text(uint64_t seed, const char *text); // NULL differs from ""
uint64_t hash_int(uint64_t seed, uint64_t value);

#endif
