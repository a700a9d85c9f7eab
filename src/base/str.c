#include "base/str.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

bool str_eq(const char *a, const char *b) {
    return a == b || (a && b && strcmp(a, b) == 0);
}

bool str_starts_with(const char *text, const char *prefix) {
    return str_after(text, prefix) != NULL;
}

bool str_ends_with(const char *text, const char *suffix) {
    size_t len = strlen(text);
    size_t suffix_len = strlen(suffix);
    return len >= suffix_len && memcmp(text + len - suffix_len, suffix, suffix_len) == 0;
}

const char *str_after(const char *text, const char *prefix) {
    for (; *prefix; text++, prefix++) {
        if (*text != *prefix) {
            return NULL;
        }
    }
    return text;
}

char *str_copy(Arena *arena, const char *text) {
    return str_slice(arena, text, strlen(text));
}

char *str_slice(Arena *arena, const char *text, size_t len) {
    char *copy = arena_alloc_raw(arena, len + 1, 1);
    if (len) {
        memcpy(copy, text, len);
    }
    copy[len] = '\0';
    return copy;
}

char *str_vformat(Arena *arena, const char *format, va_list args) {
    char small[256];
    va_list again;
    va_copy(again, args);
    int written = vsnprintf(small, sizeof small, format, args);
    size_t len = written < 0 ? 0 : (size_t)written;
    char *text = NULL;
    if (len < sizeof small) {
        text = str_slice(arena, small, len);
    } else {
        text = arena_alloc_raw(arena, len + 1, 1);
        (void)vsnprintf(text, len + 1, format, again);
    }
    va_end(again);
    return text;
}

char *str_format(Arena *arena, const char *format, ...) {
    va_list args;
    va_start(args, format);
    char *text = str_vformat(arena, format, args);
    va_end(args);
    return text;
}

char *str_concat(Arena *arena, ...) {
    va_list args;
    size_t len = 0;
    va_start(args, arena);
    for (const char *piece = NULL; (piece = va_arg(args, const char *));) {
        len += strlen(piece);
    }
    va_end(args);
    char *text = arena_alloc_raw(arena, len + 1, 1);
    char *end = text;
    *end = '\0';
    va_start(args, arena);
    for (const char *piece = NULL; (piece = va_arg(args, const char *));) {
        end = stpcpy(end, piece);
    }
    va_end(args);
    return text;
}

char *str_replace(Arena *arena, const char *text, const char *from, const char *to) {
    Buf out = {.arena = arena};
    size_t from_len = strlen(from);
    for (const char *hit = NULL; from_len && (hit = strstr(text, from)); text = hit + from_len) {
        buf_write(&out, text, (size_t)(hit - text));
        buf_add(&out, to);
    }
    buf_add(&out, text);
    return out.data;
}

StrList str_split(Arena *arena, const char *text, const char *separators) {
    StrList pieces = {0};
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        size_t len = strcspn(text, separators);
        vec_push(arena, &pieces, str_slice(arena, text, len));
        text += len;
    }
    return pieces;
}

char *str_join(Arena *arena, StrList list, const char *separator) {
    Buf out = {.arena = arena};
    buf_add(&out, "");
    for (uint32_t i = 0; i < list.len; i++) {
        buf_add(&out, i ? separator : "");
        buf_add(&out, list.items[i]);
    }
    return out.data;
}

char *str_join_quoted(Arena *arena, StrList list) {
    return list.len ? str_format(arena, "`%s`", str_join(arena, list, "`, `"))
                    : str_copy(arena, "");
}

int str_compare_naturally(const char *a, const char *b) {
    static const char digits[] = "0123456789";
    while (*a || *b) {
        size_t a_digits = strspn(a, digits);
        size_t b_digits = strspn(b, digits);
        if (a_digits && b_digits && a_digits != b_digits) {
            return a_digits < b_digits ? -1 : 1;
        }
        size_t len = a_digits && b_digits ? a_digits : 1;
        int order = strncmp(a, b, len);
        if (order != 0) {
            return order;
        }
        a += len;
        b += len;
    }
    return 0;
}

bool str_to_integer(const char *text, int64_t *value) {
    char again[24];
    long long parsed = strtoll(text, NULL, 10);
    snprintf(again, sizeof again, "%lld", parsed);
    *value = parsed;
    return str_eq(again, text);
}

char *str_trim(Arena *arena, const char *text) {
    static const char blanks[] = " \t\r\n";
    text += strspn(text, blanks);
    size_t len = strlen(text);
    while (len > 0 && strchr(blanks, text[len - 1])) {
        len--;
    }
    return str_slice(arena, text, len);
}

static char *map_characters(Arena *arena, const char *text, int (*change)(int)) {
    char *copy = str_copy(arena, text);
    for (char *c = copy; *c; c++) {
        *c = (char)change((unsigned char)*c);
    }
    return copy;
}

char *str_lower(Arena *arena, const char *text) {
    return map_characters(arena, text, tolower);
}

char *str_upper(Arena *arena, const char *text) {
    return map_characters(arena, text, toupper);
}

bool str_has_word(const char *words, const char *word) {
    while (words && *words) {
        size_t len = strcspn(words, " ");
        if (len == strlen(word) && strncmp(words, word, len) == 0) {
            return true;
        }
        words += len + (words[len] == ' ');
    }
    return false;
}

bool str_is_glob(const char *text) {
    return strpbrk(text, "*?[]") != NULL;
}

bool str_glob_match(const char *pattern, const char *text) {
    return fnmatch(pattern, text, FNM_NOESCAPE) == 0;
}

#define LONGEST_COMPARED 96

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

// Edits that turn `a` into `b`, ignoring case; swapping two neighbours is one edit.
static size_t edit_distance(const char *a, const char *b) {
    size_t a_len = strlen(a);
    size_t b_len = strlen(b);
    if (a_len > LONGEST_COMPARED || b_len > LONGEST_COMPARED) {
        return SIZE_MAX;
    }
    size_t rows[3][LONGEST_COMPARED + 1] = {{0}};
    for (size_t i = 0; i <= a_len; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        for (size_t j = 0; j <= b_len; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            bool same = tolower((unsigned char)a[i - 1]) == tolower((unsigned char)b[j - 1]);
            row[j] = least(least(above[j], row[j - 1]) + 1, above[j - 1] + !same);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = least(row[j], rows[(i + 1) % 3][j - 2] + 1);
            }
        }
    }
    return rows[a_len % 3][b_len];
}

const char *str_nearest(const char *text, StrList candidates) {
    const char *nearest = NULL;
    size_t bound = least((strlen(text) + 2) / 3, 3) + 1;
    VEC_EACH (const Str, candidate, candidates) {
        size_t distance = edit_distance(text, *candidate);
        if (distance < bound) {
            bound = distance;
            nearest = *candidate;
        }
    }
    return nearest;
}

bool strlist_has(StrList list, const char *text) {
    VEC_EACH (const Str, item, list) {
        if (str_eq(*item, text)) {
            return true;
        }
    }
    return false;
}

void strlist_add(Arena *arena, StrList *list, const char *text) {
    if (!strlist_has(*list, text)) {
        vec_push(arena, list, text);
    }
}

void strlist_extend(Arena *arena, StrList *list, StrList more) {
    VEC_EACH (const Str, item, more) {
        vec_push(arena, list, *item);
    }
}

static int compare_strings(const void *a, const void *b) {
    return strcmp(*(const Str *)a, *(const Str *)b);
}

void strlist_sort(StrList *list) {
    vec_sort(list, compare_strings);
}

// Makes room for `len` more bytes, and returns where they go.
static char *buf_extend(Buf *buf, size_t len) {
    if (buf->len + len >= buf->cap) {
        size_t cap = buf->cap * 2 > buf->len + len ? buf->cap * 2 : buf->len + len + 64;
        char *data = arena_alloc_raw(buf->arena, cap, 1);
        buf->data = buf->len ? memcpy(data, buf->data, buf->len) : data;
        buf->cap = cap;
    }
    char *end = buf->data + buf->len;
    buf->len += len;
    buf->data[buf->len] = '\0';
    return end;
}

void buf_write(Buf *buf, const void *data, size_t len) {
    char *end = buf_extend(buf, len);
    if (len) {
        memcpy(end, data, len);
    }
}

void buf_add(Buf *buf, const char *text) {
    buf_write(buf, text, strlen(text));
}

void buf_add_char(Buf *buf, char c) {
    *buf_extend(buf, 1) = c;
}

void buf_add_number(Buf *buf, uint64_t number) {
    char digits[20];
    size_t start = sizeof digits;
    do {
        digits[--start] = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    buf_write(buf, digits + start, sizeof digits - start);
}

void buf_repeat(Buf *buf, char c, size_t count) {
    memset(buf_extend(buf, count), c, count);
}

void buf_format(Buf *buf, const char *format, ...) {
    va_list args;
    va_start(args, format);
    buf_add(buf, str_vformat(buf->arena, format, args));
    va_end(args);
}

const char *buf_text(const Buf *buf) {
    if (!buf->data) {
        return "";
    }
    buf->data[buf->len] = '\0'; // the caller may have cut `len`
    return buf->data;
}
