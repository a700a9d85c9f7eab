// C strings in an arena, lists of them, and a buffer to build them in.
#ifndef ENSIGN_BASE_STR_H
#define ENSIGN_BASE_STR_H

#include "base/vec.h"

#include <stdarg.h>
#include <stdbool.h>

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

typedef const char *Str;
typedef VEC(Str) StrList;

// Either may be NULL, which equals only NULL.
bool str_eq(const char *a, const char *b);
bool str_starts_with(const char *text, const char *prefix);
bool str_ends_with(const char *text, const char *suffix);

// What follows `prefix`, or NULL if `text` does not start with it.
const char *str_after(const char *text, const char *prefix);

char *str_copy(Arena *arena, const char *text);
char *str_slice(Arena *arena, const char *text, size_t len);
PRINTF_LIKE(2, 3) char *str_format(Arena *arena, const char *format, ...);
PRINTF_LIKE(2, 0) char *str_vformat(Arena *arena, const char *format, va_list args);
__attribute__((sentinel)) char *str_concat(Arena *arena, ...); // the list ends with NULL
char *str_replace(Arena *arena, const char *text, const char *from, const char *to);

// The non-empty pieces between any of the characters in `separators`.
StrList str_split(Arena *arena, const char *text, const char *separators);
char *str_join(Arena *arena, StrList list, const char *separator);

// "`a`, `b`, `c`"
char *str_join_quoted(Arena *arena, StrList list);

// As `strcmp`, but runs of digits compare as numbers: "v1_9" comes before "v1_10".
int str_compare_naturally(const char *a, const char *b);

// A whole decimal integer in its usual form: no `+`, no leading zeros.
bool str_to_integer(const char *text, int64_t *value);

// Without white space at either end.
char *str_trim(Arena *arena, const char *text);
// Copies with their ASCII letters in one case.
char *str_lower(Arena *arena, const char *text);
char *str_upper(Arena *arena, const char *text);

// Whether `word` is among `words`, which are separated by spaces and may be NULL.
bool str_has_word(const char *words, const char *word);

// Shell-style patterns: `*`, `?` and `[…]`.
bool str_is_glob(const char *text);
bool str_glob_match(const char *pattern, const char *text);

// The candidate that `text` is most likely a misspelling of, or NULL.
const char *str_nearest(const char *text, StrList candidates);

bool strlist_has(StrList list, const char *text);

// Appends `text` unless it is there already.
void strlist_add(Arena *arena, StrList *list, const char *text);
void strlist_extend(Arena *arena, StrList *list, StrList more);
void strlist_sort(StrList *list);

// Start one with `Buf buf = {.arena = arena}`.
typedef struct Buf {
    Arena *arena;
    char *data; // NUL-terminated once anything was added
    size_t len;
    size_t cap;
} Buf;

void buf_write(Buf *buf, const void *data, size_t len);
void buf_add(Buf *buf, const char *text);
void buf_add_char(Buf *buf, char c);
void buf_add_number(Buf *buf, uint64_t number); // quicker than `buf_format`
void buf_repeat(Buf *buf, char c, size_t count);
PRINTF_LIKE(2, 3) void buf_format(Buf *buf, const char *format, ...);

// The contents; "" for an empty buffer.
const char *buf_text(const Buf *buf);

#endif
