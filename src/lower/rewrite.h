// Rewrites one source file so that stable rustc reads the globals in it.
//
//     global::sys = "static"       ->  global__sys = "static"       wherever it is a cfg
//     cfg_str!("global::sys")      ->  env!("global__sys")
//     cfg_path!("global::alloc")   ->  the value, padded with spaces; `cfg_expr!` likewise
//
// So the compiler needs, for each global, the variable `global__NAME` set to its values joined by
// commas. Cargo does not know that variable: keep it out of the dependency file.
//
// Doctests are rewritten too. Every token stays on its line, and at its column and offset unless a
// path or expression is longer than the macro call that it replaces.
#ifndef ENSIGN_LOWER_REWRITE_H
#define ENSIGN_LOWER_REWRITE_H

#include "cargo/declarations.h"
#include "syntax/rust_uses.h"

// Of the declaration, only the names and the set of valid values are read.
typedef struct RewriteGlobal {
    const Global *global;
    StrList values; // those in force
} RewriteGlobal;
typedef VEC(RewriteGlobal) RewriteGlobalList;

// The bytes from `start` to `end` of the original became `text`.
typedef struct SourceEdit {
    uint32_t start;
    uint32_t end;
    const char *text;
} SourceEdit;
typedef VEC(SourceEdit) SourceEditList;

typedef struct Rewritten {

    SourceEditList edits; // in order
    SourceLinkList links;

    // Uses of undeclared globals and values. They are not added to the context, since they count
    // only if the crate really reads the file.
    DiagList errors;
    DiagList doctest_errors; // the same, for when the doctests are compiled
} Rewritten;

// `globals` are all that the package subscribes to, which may be none.
Rewritten rewrite_source(Context *ctx, SourceText source, RewriteGlobalList globals);

// `source` with the edits made, which are in order.
Buf rewrite_apply(Arena *arena, SourceText source, SourceEditList edits);

// `code` as it must be written at the place of `use`.
const char *rewrite_escape(Arena *arena, const Use *use, const char *code);

// Where an offset in the rewritten text lies in the original.
size_t rewrite_original_offset(const Rewritten *rewritten, size_t offset);

// Puts the user's spelling back into `text`, which quotes parts of the rewritten file, as a
// compiler's message or suggestion does.
const char *rewrite_restore(Arena *arena, SourceText source, const Rewritten *rewritten,
                            const char *text);

#endif
