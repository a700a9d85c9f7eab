// Unicode text, and escaping it for the places where a stranger's text must stay text.
#ifndef ENSIGN_BASE_TEXT_H
#define ENSIGN_BASE_TEXT_H

#include "base/str.h"

// The offset of the first byte that is not valid UTF-8, or `len`.
size_t text_valid_prefix(const char *text, size_t len);

// Decodes one character (U+FFFD if it is malformed) and returns its size. `len` is at least 1.
size_t text_decode(const char *text, size_t len, uint32_t *code_point);

bool text_is_xid_start(uint32_t code_point);
bool text_is_xid_continue(uint32_t code_point);

// Columns that the text takes on a terminal.
size_t text_width(const char *text, size_t len);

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
