// Where packages come from, as Cargo identifies it in lockfiles and package IDs.
#ifndef ENSIGN_CARGO_SOURCE_H
#define ENSIGN_CARGO_SOURCE_H

#include "base/context.h"
#include "syntax/toml.h"

// The identity of the default registry, however it is reached.
#define SOURCE_DEFAULT_NAME "crates-io"
#define SOURCE_DEFAULT_URL "https://github.com/rust-lang/crates.io-index"

typedef enum SourceKind { SOURCE_PATH, SOURCE_REGISTRY, SOURCE_GIT } SourceKind;

typedef struct Source {
    SourceKind kind;
    Name location;  // a path's absolute directory; a URL; NULL for the default registry
    Name canonical; // `location`, in the form by which Cargo tells sources apart
    Name registry;  // a registry's name in the configuration, if the manifest gave one
    Name ref_kind;  // git: "branch", "tag", "rev", or NULL
    Name ref;
    Name commit; // git: only in a lockfile
    Name text;   // as in a lockfile; NULL for a path, and in a dependency
} Source;

// `dir` is absolute and normalised.
Source source_of_path(Context *ctx, const char *dir);

// A registry or a git repository. False, with no diagnostic, if `url` is none.
bool source_of_url(Context *ctx, SourceKind kind, const char *url, Source *source);

// Reads `git+URL?branch=B#COMMIT` and the like. Lockfiles escape the reference from version 4 on.
bool source_parse(Context *ctx, const char *text, bool escaped, Source *source);

// Whether Cargo takes the two for one source. The commit does not count.
bool source_eq(const Source *a, const Source *b);

// The URL, without a git reference. That of a sparse registry starts with `sparse+`.
const char *source_url(Arena *arena, const Source *source);

// "?branch=B" and the like, or "".
const char *source_query(Arena *arena, const Source *source);

// The part of a package ID before its `#`.
const char *source_id(Arena *arena, const Source *source);

// The host in `url`, without user or port; "" if it has none.
const char *source_host(Arena *arena, const char *url);

// The repository that a table names with `git`, and `branch`, `tag` or `rev`. False if it has none.
bool source_of_git_table(Context *ctx, const Toml *table, Source *source);

// A dependency line with only the keys that name the source.
Toml *source_line(Arena *arena, const Source *source);

#endif
