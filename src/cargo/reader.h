// The parts of reading one manifest. Private to src/cargo.
#ifndef ENSIGN_CARGO_READER_H
#define ENSIGN_CARGO_READER_H

#include "cargo/loader.h"

typedef struct Reader {
    Context *ctx;
    Loader *loader;
    Loaded *loaded;
    Manifest *manifest; // that of `loaded`
    const Toml *toml;
    const Toml *package;  // the [package] table
    bool published;       // a registry has checked it, and nobody builds its tests
    const Document *root; // see `reader_root`
    bool rootless;
    Anchor folder; // the package's, while its targets are read
} Reader;

// Fills in `loaded`, whose place and origin are set, adding errors for what Cargo would refuse.
void manifest_read(Loader *loader, const Toml *toml, Loaded *loaded);

// The workspace's root, for the key at `span` to inherit from. NULL after an error.
const Toml *reader_root(Reader *reader, Span span);

// The value of `key`, or of its old spelling with `_`, which editions before 2024 accept.
const Toml *reader_get_dashed(Reader *reader, const Toml *table, const char *key, const char *old);

// The table under `package.metadata.ensign`, or NULL.
Toml *manifest_portable_table(const Toml *manifest, const char *key);

// The name of the file that `readme` stands for if it is not given, or NULL.
const char *manifest_default_readme(Arena *arena, const char *dir);

void deps_read(Reader *reader);
void features_read(Reader *reader);
void targets_read(Reader *reader);

// Reads a line of [patch] or [replace], whose relative path starts from `dir`. False after an
// error.
bool deps_read_line(Loader *loader, const TomlEntry *entry, const char *dir, Dep *dep);

// Checks [workspace.dependencies].
void deps_check_shared(Context *ctx, const Toml *table);

// Checks the shape of all that the functions above do not read: metadata, profiles, lints.
void schema_check(Context *ctx, const Toml *manifest);

// Refuses the `cargo-features` that are not stable.
void schema_check_unstable(Context *ctx, const Toml *manifest);

// Whether a key of [package] can say `workspace = true`.
bool schema_is_inheritable(const char *key);

typedef enum NameKind { NAME_PACKAGE, NAME_FEATURE, NAME_REGISTRY } NameKind;

// False after an error.
bool names_check(Context *ctx, NameKind kind, const char *name, Span span);

#endif
