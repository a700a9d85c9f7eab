// Splits Rust source into tokens. It knows no grammar, and accepts any bytes.
#ifndef ENSIGN_SYNTAX_RUST_H
#define ENSIGN_SYNTAX_RUST_H

#include "base/str.h"

typedef enum RustKind {
    RUST_END,
    RUST_IDENT, // keywords and `r#name` too
    RUST_LIFETIME,
    RUST_NUMBER,
    RUST_CHAR,    // 'a' or b'a'
    RUST_STRING,  // plain or raw
    RUST_BYTES,   // a byte string or C string, plain or raw
    RUST_PUNCT,   // one character, except that `::` is one token; also any stray byte
    RUST_OPEN,    // ( [ {
    RUST_CLOSE,   // ) ] }
    RUST_COMMENT, // a line comment ends before its line ending
    RUST_DOC,     // ///, //!, /** or /*!
} RustKind;

// A literal or comment that is never closed runs to the end of the text.
typedef struct RustToken {
    RustKind kind;
    uint32_t start;
    uint32_t end;
    uint32_t partner; // in `RustTokens`, a bracket's other half; `len` if it has none
} RustToken;

typedef struct RustScanner {
    const char *text;
    size_t len; // at most UINT32_MAX
    size_t at;
} RustScanner;

// Starts after a byte-order mark and a `#!` line.
RustScanner rust_scanner(const char *text, size_t len);

// The next token, comments included; RUST_END for ever at the end.
RustToken rust_next(RustScanner *scanner);

// A whole text's tokens, with brackets paired and the comments set apart.
typedef struct RustTokens {
    const char *text;
    RustToken *items;
    uint32_t len;
    VEC(RustToken) comments; // RUST_COMMENT and RUST_DOC
} RustTokens;

RustTokens rust_tokenize(Arena *arena, const char *text, size_t len);

// These take any index: out of range, there is an empty RUST_END token.
RustToken rust_at(const RustTokens *tokens, uint32_t index);
bool rust_is(const RustTokens *tokens, uint32_t index, const char *text);
const char *rust_text(Arena *arena, const RustTokens *tokens, uint32_t index);

// The index after a token or, for an opening bracket, after its group. At most `tokens->len`.
uint32_t rust_skip(const RustTokens *tokens, uint32_t index);

// What a RUST_STRING stands for, with its escapes decoded. NULL for any other token, and for a
// string that is malformed or holds NUL.
const char *rust_string(Arena *arena, const RustTokens *tokens, uint32_t index);

#endif
