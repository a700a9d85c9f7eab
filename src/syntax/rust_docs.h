// Finds the Rust code in documentation. All that is not code is blanked rather than cut, so that an
// offset means the same as in the file.
#ifndef ENSIGN_SYNTAX_RUST_DOCS_H
#define ENSIGN_SYNTAX_RUST_DOCS_H

#include "syntax/rust.h"

typedef struct Doctest {
    uint32_t start;
    uint32_t end;
    bool compiled; // it is neither `ignore` nor `compile_fail`
    bool escaped;  // it lies in a string, as in `#[doc = "…"]`, where a quote needs a backslash
} Doctest;

typedef struct Doctests {
    char *text; // as long as the file
    VEC(Doctest) blocks;
} Doctests;

// From the doc comments and `doc = "…"` attributes of a source file of `len` bytes.
Doctests doctests_of_source(Arena *arena, const RustTokens *tokens, size_t len);

Doctests doctests_of_markdown(Arena *arena, const char *text, size_t len);

#endif
