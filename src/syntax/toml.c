// The tree: looking things up in it, and changing it.
#include "syntax/toml_parser.h"

#include <string.h>

// Below this many entries, a scan is quicker than hashing the key.
#define INDEXED_FROM 32

// Keys are short and mostly differ at once, which makes this quicker than a call to strcmp.
static inline bool same_key(const char *a, const char *b) {
    for (; *a == *b; a++, b++) {
        if (!*a) {
            return true;
        }
    }
    return false;
}

// The index maps a key's hash, or the next free number after it, to its position plus one.
static void index_entry(Arena *arena, Toml *table, uint32_t position) {
    uint64_t hash = hash_text(0, table->table.items[position].key);
    while (map_get_int(table->index, hash)) {
        hash++;
    }
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    map_put_int(arena, table->index, hash, (void *)((uintptr_t)position + 1));
}

static TomlEntry *find_indexed(const Toml *table, const char *key) {
    uintptr_t found = 0;
    for (uint64_t hash = hash_text(0, key); (found = (uintptr_t)map_get_int(table->index, hash));
         hash++) {
        if (same_key(table->table.items[found - 1].key, key)) {
            return &table->table.items[found - 1];
        }
    }
    return NULL;
}

void toml_append(Arena *arena, Toml *table, TomlEntry entry) {
    vec_push(arena, &table->table, entry);
    if (table->index) {
        index_entry(arena, table, table->table.len - 1);
    } else if (table->table.len >= INDEXED_FROM) {
        table->index = NEW(arena, Map);
        for (uint32_t i = 0; i < table->table.len; i++) {
            index_entry(arena, table, i);
        }
    }
}

TomlEntry *toml_entry(const Toml *table, const char *key) {
    if (!table || table->kind != TOML_TABLE) {
        return NULL;
    }
    if (table->index) {
        return find_indexed(table, key);
    }
    // Backwards, since a header mostly continues the table that the last one opened.
    for (uint32_t i = table->table.len; i-- > 0;) {
        if (same_key(table->table.items[i].key, key)) {
            return &table->table.items[i];
        }
    }
    return NULL;
}

Toml *toml_get(const Toml *table, const char *key) {
    const TomlEntry *entry = toml_entry(table, key);
    return entry ? entry->value : NULL;
}

Toml *toml_get_path(const Toml *table, const char *dotted_keys) {
    for (const char *dot = NULL; table && (dot = strchr(dotted_keys, '.')); dotted_keys = dot + 1) {
        size_t len = (size_t)(dot - dotted_keys);
        const Toml *inner = NULL;
        TOML_EACH (entry, table) {
            if (strncmp(entry->key, dotted_keys, len) == 0 && !entry->key[len]) {
                inner = entry->value;
                break;
            }
        }
        table = inner;
    }
    return toml_get(table, dotted_keys);
}

const char *toml_text(const Toml *value) {
    return value && value->kind == TOML_STRING ? value->text : NULL;
}

TomlEntry *toml_first(const Toml *table) {
    return table && table->kind == TOML_TABLE ? table->table.items : NULL;
}

TomlEntry *toml_end(const Toml *table) {
    TomlEntry *first = toml_first(table);
    return first ? first + table->table.len : NULL;
}

const char *toml_kind_name(TomlKind kind) {
    static const char *const names[] = {
        [TOML_STRING] = "a string",   [TOML_INTEGER] = "an integer",   [TOML_FLOAT] = "a float",
        [TOML_BOOLEAN] = "a boolean", [TOML_DATETIME] = "a date-time", [TOML_ARRAY] = "an array",
        [TOML_TABLE] = "a table",
    };
    return names[kind];
}

bool toml_expect(Context *ctx, const Toml *value, TomlKind kind, const char *what) {
    if (value && value->kind != kind) {
        diag_error(ctx, value->span, "`%s` must be %s, but is %s", what, toml_kind_name(kind),
                   toml_kind_name(value->kind));
    }
    return value && value->kind == kind;
}

Toml *toml_get_table(Context *ctx, const Toml *table, const char *key) {
    Toml *value = toml_get(table, key);
    return toml_expect(ctx, value, TOML_TABLE, key) ? value : NULL;
}

static Word word_of(Context *ctx, const Toml *string) {
    return (Word){intern_slice(ctx, string->text, string->text_len), string->span};
}

Word toml_get_word(Context *ctx, const Toml *table, const char *key) {
    const Toml *value = toml_get(table, key);
    return toml_expect(ctx, value, TOML_STRING, key) ? word_of(ctx, value) : (Word){0};
}

WordList toml_get_words(Context *ctx, const Toml *table, const char *key) {
    WordList words = {0};
    const Toml *value = toml_get(table, key);
    if (!toml_expect(ctx, value, TOML_ARRAY, key)) {
        return words;
    }
    vec_reserve(ctx->arena, &words, value->array.len);
    VEC_EACH (const TomlRef, item, value->array) {
        if ((*item)->kind == TOML_STRING) {
            vec_push(ctx->arena, &words, word_of(ctx, *item));
        } else {
            diag_error(ctx, (*item)->span, "each item of `%s` must be a string, but this is %s",
                       key, toml_kind_name((*item)->kind));
        }
    }
    return words;
}

bool toml_get_bool(Context *ctx, const Toml *table, const char *key, bool fallback) {
    const Toml *value = toml_get(table, key);
    return toml_expect(ctx, value, TOML_BOOLEAN, key) ? value->boolean : fallback;
}

Toml *toml_new(Arena *arena, TomlKind kind) {
    Toml *value = NEW(arena, Toml);
    value->kind = kind;
    return value;
}

Toml *toml_new_string(Arena *arena, const char *text) {
    Toml *value = toml_new(arena, TOML_STRING);
    value->text = text;
    value->text_len = strlen(text);
    return value;
}

Toml *toml_new_strings(Arena *arena, StrList texts) {
    Toml *value = toml_new(arena, TOML_ARRAY);
    VEC_EACH (const Str, text, texts) {
        vec_push(arena, &value->array, toml_new_string(arena, *text));
    }
    return value;
}

Toml *toml_new_bool(Arena *arena, bool value) {
    Toml *made = toml_new(arena, TOML_BOOLEAN);
    made->boolean = value;
    return made;
}

Toml *toml_new_integer(Arena *arena, int64_t value) {
    Toml *made = toml_new(arena, TOML_INTEGER);
    made->integer = value;
    return made;
}

Toml *toml_clone(Arena *arena, const Toml *value) {
    if (!value) {
        return NULL;
    }
    Toml *clone = toml_new(arena, value->kind);
    clone->origin = value->origin;
    clone->span = value->span;
    if (value->kind == TOML_TABLE) {
        TOML_EACH (entry, value) {
            toml_append(arena, clone,
                        (TomlEntry){str_copy(arena, entry->key), entry->key_span,
                                    toml_clone(arena, entry->value)});
        }
    } else if (value->kind == TOML_ARRAY) {
        VEC_EACH (const TomlRef, item, value->array) {
            vec_push(arena, &clone->array, toml_clone(arena, *item));
        }
    } else if (value->kind == TOML_INTEGER || value->kind == TOML_BOOLEAN) {
        *clone = *value;
    } else {
        clone->text = str_slice(arena, value->text, value->text_len);
        clone->text_len = value->text_len;
    }
    return clone;
}

void toml_set(Arena *arena, Toml *table, const char *key, Toml *value) {
    TomlEntry *entry = toml_entry(table, key);
    if (entry) {
        entry->value = value;
    } else {
        toml_append(arena, table, (TomlEntry){key, value->span, value});
    }
}

void toml_set_string(Arena *arena, Toml *table, const char *key, const char *text) {
    toml_set(arena, table, key, toml_new_string(arena, text));
}

void toml_set_bool(Arena *arena, Toml *table, const char *key, bool value) {
    toml_set(arena, table, key, toml_new_bool(arena, value));
}

static Toml *ensure(Arena *arena, Toml *table, const char *key, TomlKind kind) {
    Toml *inner = toml_get(table, key);
    if (!inner || inner->kind != kind) {
        inner = toml_new(arena, kind);
        toml_set(arena, table, key, inner);
    }
    return inner;
}

Toml *toml_ensure_array(Arena *arena, Toml *table, const char *key) {
    return ensure(arena, table, key, TOML_ARRAY);
}

Toml *toml_ensure_table(Arena *arena, Toml *table, const char *key) {
    return ensure(arena, table, key, TOML_TABLE);
}

void toml_add_string(Arena *arena, Toml *table, const char *key, const char *text) {
    Toml *array = toml_ensure_array(arena, table, key);
    vec_push(arena, &array->array, toml_new_string(arena, text));
}

Toml *toml_remove(Toml *table, const char *key) {
    TomlEntry *entry = toml_entry(table, key);
    if (!entry) {
        return NULL;
    }
    Toml *removed = entry->value;
    memmove(entry, entry + 1, (size_t)(toml_end(table) - entry - 1) * sizeof *entry);
    table->table.len--;
    table->index = NULL;
    return removed;
}

void toml_rename(Toml *table, TomlEntry *entry, const char *key) {
    entry->key = key;
    table->index = NULL;
}
