// What every stage shares: lasting memory, names, the files that spans point into, and diagnostics.
#ifndef ENSIGN_BASE_CONTEXT_H
#define ENSIGN_BASE_CONTEXT_H

#include "base/name.h"
#include "base/str.h"

// 0 stands for no file.
typedef uint32_t FileId;

// A range of bytes in a file. A zeroed span points nowhere.
typedef struct Span {
    FileId file;
    uint32_t start;
    uint32_t end;
} Span;

// A name, and where it was written.
typedef struct Word {
    Name name;
    Span span;
} Word;
typedef VEC(Word) WordList;

// The names without their places.
StrList word_names(Arena *arena, WordList words);

typedef struct SourceFile {
    const char *path; // absolute, or a label in angle brackets for text that is no file
    const char *text; // NULL until a message needs it
    size_t len;
} SourceFile;

typedef struct Diag Diag;
typedef Diag *DiagRef;
typedef VEC(DiagRef) DiagList;

typedef struct Context {
    Arena *arena; // lasts as long as the process
    NameTable names;
    VEC(SourceFile) files;
    DiagList diags;  // collected, and not printed yet
    const char *cwd; // absolute
} Context;

Name intern(Context *ctx, const char *text);
Name intern_slice(Context *ctx, const char *text, size_t len);

// Registers a file for spans. With `text` NULL it is read again if a message quotes it.
FileId source_add(Context *ctx, const char *path, const char *text, size_t len);

// The file with its text loaded (empty if it is gone).
const SourceFile *source_get(Context *ctx, FileId file);

typedef struct Location {
    const char *path; // relative to the working directory if it lies beneath it
    uint32_t line;    // from 1
    uint32_t column;  // from 1, in characters
    const char *text; // the whole line, without its ending
    size_t text_len;
    size_t offset; // of the span's start within `text`
} Location;

// `span` must point into a file.
Location source_locate(Context *ctx, Span span);

// "path:line"
const char *source_place(Context *ctx, Span span);

bool span_eq(Span a, Span b);

#endif
