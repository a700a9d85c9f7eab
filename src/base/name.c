#include "base/name.h"

#include "base/map.h"
#include "base/str.h"

#include <string.h>

struct NameSlot {
    Name name;
    uint32_t hash;
    uint32_t len;
};

static void grow(Arena *arena, NameTable *table) {
    NameTable old = *table;
    table->cap = old.cap ? old.cap * 4 : 512;
    table->slots = NEW_ARRAY(arena, NameSlot, table->cap);
    for (uint32_t i = 0; i < old.cap; i++) {
        if (!old.slots[i].name) {
            continue;
        }
        uint32_t at = old.slots[i].hash & (table->cap - 1);
        while (table->slots[at].name) {
            at = (at + 1) & (table->cap - 1);
        }
        table->slots[at] = old.slots[i];
    }
}

Name name_table_intern(Arena *arena, NameTable *table, const char *text, size_t len) {
    if (table->len >= table->cap / 4 * 3) {
        grow(arena, table);
    }
    uint32_t hash = (uint32_t)hash_bytes(0, text, len);
    for (uint32_t at = hash;; at++) {
        NameSlot *slot = &table->slots[at & (table->cap - 1)];
        if (!slot->name) {
            *slot = (NameSlot){str_slice(arena, text, len), hash, (uint32_t)len};
            table->len++;
            return slot->name;
        }
        if (slot->hash == hash && slot->len == len && memcmp(slot->name, text, len) == 0) {
            return slot->name;
        }
    }
}
