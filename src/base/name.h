// Interned strings: two names are equal exactly when their addresses are.
#ifndef ENSIGN_BASE_NAME_H
#define ENSIGN_BASE_NAME_H

#include "base/vec.h"

typedef const char *Name;

typedef struct NameSlot NameSlot;

typedef struct NameTable {
    NameSlot *slots;
    uint32_t len;
    uint32_t cap;
} NameTable;

Name name_table_intern(Arena *arena, NameTable *table, const char *text, size_t len);

#endif
