// Unicode text, and escaping it for the places where a stranger's text must stay text.
#ifndef ENSIGN_BASE_TEXT_H
#define ENSIGN_BASE_TEXT_H

#include "base/str.h"

#include <string.h>

// The offset of the first byte that is not valid UTF-8, or `len`.
size_t text_valid_prefix(const char *text, size_t len);

// Decodes one character (U+FFFD if it is malformed) and returns its size. `len` is at least 1.
size_t text_decode(const char *text, size_t len, uint32_t *code_point);

bool text_is_xid_start(uint32_t code_point);
bool text_is_xid_continue(uint32_t code_point);

// Columns that the text takes on a terminal.
size_t text_width(const char *text, size_t len);

#define TEXT_EACH_BYTE(byte) (0x0101010101010101U * (uint64_t)(byte))

// The first byte that is `quote`, a backslash, or not printable ASCII; or else `end`.
static inline const char *text_skip_plain(const char *at, const char *end, char quote) {
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    // Eight at a time. Each term sets the top bit of the bytes that it looks for. Carries make
    // mistakes only after such a byte, and only the first one counts.
    for (; end - at >= 8; at += 8) {
        uint64_t word = 0;
        memcpy(&word, at, sizeof word);
        uint64_t found = (word - TEXT_EACH_BYTE(' ')) | (word + TEXT_EACH_BYTE(1)) |
                         ((word ^ TEXT_EACH_BYTE(quote)) - TEXT_EACH_BYTE(1)) |
                         ((word ^ TEXT_EACH_BYTE('\\')) - TEXT_EACH_BYTE(1));
        found &= TEXT_EACH_BYTE(0x80);
        if (found) {
            return at + __builtin_ctzll(found) / 8;
        }
    }
#endif
    while (at < end && *at >= ' ' && *at <= '~' && *at != quote && *at != '\\') {
        at++;
    }
    return at;
}

// Adds text with control and direction characters made visible. Keeps `\n`.
void text_add_printable(Buf *buf, const char *text, size_t len);
const char *text_printable(Arena *arena, const char *text);

// Adds a string literal, quotes included.
void text_add_json_string(Buf *buf, const char *text);
void text_add_rust_string(Buf *buf, const char *text);
const char *text_rust_string(Arena *arena, const char *text);

// One word of a command line, quoted if a person could not paste it otherwise.
const char *text_shell_word(Arena *arena, const char *text);

// Splits a command line as a person would write it, with quotes and backslashes. Nothing is
// expanded. False if a quote is left open.
bool text_split_words(Arena *arena, const char *text, StrList *words);

#endif
