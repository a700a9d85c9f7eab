// TOML 1.1, with a span on every key and value.
#ifndef ENSIGN_SYNTAX_TOML_H
#define ENSIGN_SYNTAX_TOML_H

#include "base/context.h"
#include "base/map.h"

// Tables and arrays nest at most this deep, so code may walk a tree by recursion.
#define TOML_MAX_DEPTH 128

typedef enum TomlKind {
    TOML_STRING,
    TOML_INTEGER,
    TOML_FLOAT,
    TOML_BOOLEAN,
    TOML_DATETIME,
    TOML_ARRAY,
    TOML_TABLE,
} TomlKind;

typedef struct Toml Toml;
typedef Toml *TomlRef;

typedef struct TomlEntry {
    const char *key;
    Span key_span;
    Toml *value;
} TomlEntry;

struct Toml {
    TomlKind kind;
    uint8_t origin; // how a table or array was written; the parser's business
    Span span;      // for a table with a header, the header
    union {
        struct {
            const char *text; // a string's contents; a float or date-time as written
            size_t text_len;  // a string may hold NUL
        };
        int64_t integer;
        bool boolean;
        VEC(TomlRef) array;
        struct {
            VEC(TomlEntry) table; // in the file's order
            Map *index;           // only in large tables
        };
    };
};

typedef struct TomlOptions {
    // Accept `json = […]` under [features] beside a [features.json] table, as the capabilities RFC
    // prints it. The array becomes the table's `enables`, with a warning, and `*repeated` is set.
    bool *repeated_features;
} TomlOptions;

// Builds the tree in `arena`; it does not point into `text`, which has a NUL after its `len` bytes.
// NULL after an error.
Toml *toml_parse(Context *ctx, Arena *arena, FileId file, const char *text, size_t len,
                 TomlOptions options);

// Reads, registers and parses a file.
Toml *toml_parse_file(Context *ctx, Arena *arena, const char *path, TomlOptions options);

// Look-ups accept NULL, or a value that is no table, and then find nothing.
TomlEntry *toml_entry(const Toml *table, const char *key);
Toml *toml_get(const Toml *table, const char *key);
Toml *toml_get_path(const Toml *table, const char *dotted_keys);

// A string's contents; NULL for anything else.
const char *toml_text(const Toml *value);

#define TOML_EACH(entry, toml) \
    for (TomlEntry *entry = toml_first(toml); entry && entry != toml_end(toml); entry++)
TomlEntry *toml_first(const Toml *table);
TomlEntry *toml_end(const Toml *table);

// "a string", "a table", …
const char *toml_kind_name(TomlKind kind);

// True if `value` has that kind. False for NULL; false with an error naming `what` otherwise.
bool toml_expect(Context *ctx, const Toml *value, TomlKind kind, const char *what);

// Typed look-ups. A missing key gives NULL, nothing or the fall-back; a wrong type adds an error.
Toml *toml_get_table(Context *ctx, const Toml *table, const char *key);
Word toml_get_word(Context *ctx, const Toml *table, const char *key);
WordList toml_get_words(Context *ctx, const Toml *table, const char *key);
bool toml_get_bool(Context *ctx, const Toml *table, const char *key, bool fallback);

// Building and changing trees. Only `toml_clone` copies keys and strings. Large tables have an
// index, so their keys change only through these functions.
Toml *toml_new(Arena *arena, TomlKind kind);
Toml *toml_new_string(Arena *arena, const char *text);
Toml *toml_new_strings(Arena *arena, StrList texts);
Toml *toml_new_bool(Arena *arena, bool value);
Toml *toml_new_integer(Arena *arena, int64_t value);
Toml *toml_clone(Arena *arena, const Toml *value);
void toml_set(Arena *arena, Toml *table, const char *key, Toml *value);
void toml_set_string(Arena *arena, Toml *table, const char *key, const char *text);
void toml_set_bool(Arena *arena, Toml *table, const char *key, bool value);
// These two replace a value of another kind.
Toml *toml_ensure_array(Arena *arena, Toml *table, const char *key);
Toml *toml_ensure_table(Arena *arena, Toml *table, const char *key);
// Appends to the array under `key`.
void toml_add_string(Arena *arena, Toml *table, const char *key, const char *text);
Toml *toml_remove(Toml *table, const char *key); // returns what was there
void toml_rename(Toml *table, TomlEntry *entry, const char *key);

// Writing TOML 1.0, which every Cargo reads.
void toml_write_document(Buf *out, const Toml *table);
void toml_write_value(Buf *out, const Toml *value); // on one line
void toml_write_key(Buf *out, const char *key);     // quoted only if it must be
void toml_write_string(Buf *out, const char *text);
const char *toml_value_text(Arena *arena, const Toml *value); // as `toml_write_value`

#endif
