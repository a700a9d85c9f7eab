// Finds where Rust source, with its doctests, uses globals, and which other files it names.
#ifndef ENSIGN_SYNTAX_RUST_USES_H
#define ENSIGN_SYNTAX_RUST_USES_H

#include "base/str.h"

// A published crate has its default values in place of the macro calls, between these comments:
// `/*global__sys cfg_str*/ "auto" /*global__*/`. They are found as if they were the calls.
#define USE_MARKER_OPEN "/*%s %s*/"
#define USE_MARKER_CLOSE "/*global__*/"

typedef enum UseKind {
    USE_CFG,   // `NAME` or `NAME = "value"` in a predicate, be it a global or not
    USE_UNSET, // `not(global__NAME)`, which holds only where ensign has no say
    USE_STR,
    USE_PATH,
    USE_EXPR,
} UseKind;

typedef struct Use {
    UseKind kind;
    const char *name;  // a global's in the portable spelling, with `-`, `+` and `.` as `_`
    const char *value; // NULL unless a string follows the `=`
    bool has_value;
    uint32_t start;
    uint32_t name_end;
    uint32_t value_start;
    uint32_t end;
    const char *blank; // the text from `start` to `end`, with spaces in place of the tokens
    bool certain;      // otherwise it is the argument of some macro, and only looks like a cfg
    bool delimited;    // no operator stands beside it
    bool in_doctest;
    bool uncompiled; // in a doctest that is ignored, or meant to fail
    bool escaped;    // in a string, where a quote needs a backslash
} Use;
typedef VEC(Use) UseList;

// A file that the source may name, wherever it is and whatever it is called. It need not exist: a
// `mod` item gives each place that its file could be in.
typedef struct SourceLink {
    const char *variable;    // `path` follows this variable's value, as with OUT_DIR; or NULL
    const char *path;        // otherwise it is relative to the source file's folder, or absolute
    bool markdown;           // from `#[doc = include_str!(…)]`; else from `mod` or `include!`
    uint32_t variable_start; // just past the first character of the string that names it
} SourceLink;
typedef VEC(SourceLink) SourceLinkList;

typedef struct SourceText {
    const char *path; // absolute
    const char *text;
    size_t len;
    bool markdown; // documentation, in which only the code blocks are Rust
    bool root;     // known to be a crate's first file
} SourceText;

typedef struct Uses {
    UseList uses; // in order, and none overlaps another
    SourceLinkList links;
} Uses;

Uses rust_uses(Arena *arena, SourceText source);

// Much quicker, and false for most files: then `rust_uses` would find no global, and no link. The
// text has a NUL after it.
bool rust_may_use(SourceText source);

// "cfg_str", "cfg_path" or "cfg_expr"
const char *use_macro_name(UseKind kind);

#endif
