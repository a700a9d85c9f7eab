// What the parts of the TOML module share. Nothing outside it includes this.
#ifndef ENSIGN_SYNTAX_TOML_PARSER_H
#define ENSIGN_SYNTAX_TOML_PARSER_H

#include "base/diag.h"
#include "syntax/toml.h"

// How a table or array came to be, which decides what may still be added to it.
typedef enum TomlOrigin {
    ORIGIN_IMPLICIT, // named on the way to a deeper header, or built by the program
    ORIGIN_HEADER,   // `[a]`, or `[[a]]` for the array and its tables
    ORIGIN_DOTTED,   // `a.b = 1`
    ORIGIN_INLINE,   // `{…}` or `[…]`
} TomlOrigin;

// Keys are C strings, so a NUL in one is held in its overlong form, which no valid file contains.
#define TOML_KEY_NUL "\xC0\x80"

// Keys and strings are not allocated one by one. They are cut out of `copy`, where each has the
// offset that it has in `text`; an escape is always longer than what it stands for.
typedef struct TomlParser {
    Context *ctx;
    Arena *arena;
    TomlOptions options;
    FileId file;
    const char *text;
    const char *end; // points at a NUL
    char *copy;
    Toml *root;
    Toml *spare; // zeroed values, allocated in batches
    size_t spare_count;
} TomlParser;

// ALPHA / DIGIT / "-" / "_", as one bit for each ASCII character.
static inline bool toml_is_bare(char c) {
    static const uint64_t bits[4] = {0x03FF200000000000, 0x07FFFFFE87FFFFFE};
    return bits[(unsigned char)c / 64] >> ((unsigned char)c % 64) & 1;
}

// 0 to 15 for a hexadecimal digit, and more for any other character.
static inline unsigned toml_digit_value(char c) {
    if (c >= '0' && c <= '9') {
        return (unsigned)(c - '0');
    }
    return (c | ' ') >= 'a' ? (unsigned)((c | ' ') - 'a') + 10 : 16;
}

static inline Span toml_span(const TomlParser *parser, const char *start, const char *end) {
    return (Span){parser->file, (uint32_t)(start - parser->text), (uint32_t)(end - parser->text)};
}

// The text from `start` to `end` as a C string.
static inline const char *toml_cut(TomlParser *parser, const char *start, const char *end) {
    parser->copy[end - parser->text] = '\0';
    return parser->copy + (start - parser->text);
}

// Appends an entry whose key is known to be new.
void toml_append(Arena *arena, Toml *table, TomlEntry entry);

// Each of these reads what starts at `at` and returns its end, or NULL after an error.
const char *toml_read_comment(TomlParser *parser, const char *at);
const char *toml_read_quoted_key(TomlParser *parser, const char *at, const char **key);
const char *toml_read_string(TomlParser *parser, const char *at, Toml *value);
const char *toml_read_scalar(TomlParser *parser, const char *at, Toml *value);

// Reports that what is at `at` is not `expected`, or the file's encoding if that is the cause.
Diag *toml_unexpected(TomlParser *parser, const char *at, const char *expected);

#endif
