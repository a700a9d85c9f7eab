// One package's Cargo.toml, with what it inherits from its workspace filled in.
#ifndef ENSIGN_CARGO_MANIFEST_H
#define ENSIGN_CARGO_MANIFEST_H

#include "cargo/declarations.h"
#include "cargo/source.h"
#include "syntax/semver.h"

typedef enum DepKind { DEP_NORMAL, DEP_BUILD, DEP_DEV } DepKind;

// One line of a dependency table.
typedef struct Dep {
    Name key;     // what features call it
    Name package; // differs from `key` when it is renamed
    DepKind kind;
    bool optional;
    bool default_features;
    bool inherited;  // `workspace = true`
    bool hidden;     // written under `metadata.ensign.target`, where plain Cargo does not see it
    const char *req; // NULL for any version
    Source source;
    const Condition *condition; // NULL outside [target] tables
    WordList features;
    Span span;          // the key
    Span defaults_span; // the line that decides `default_features`: the workspace's if inherited
} Dep;

typedef enum EnableKind {
    ENABLE_FEATURE,     // "f"
    ENABLE_DEP,         // "dep:d"
    ENABLE_DEP_FEATURE, // "d/f" or "d?/f"
} EnableKind;

// One item of a feature's list.
typedef struct Enable {
    EnableKind kind;
    bool weak;
    Name dep;
    Name feature;
    Span span;
} Enable;

typedef struct Feature {
    Name name;
    bool implicit; // made for an optional dependency; the span is that dependency's
    VEC(Enable) enables;
    Span span;
} Feature;

typedef enum TargetKind {
    TARGET_LIB,
    TARGET_BIN,
    TARGET_EXAMPLE,
    TARGET_TEST,
    TARGET_BENCH,
} TargetKind;

typedef struct Target {
    TargetKind kind;
    Name name;
    const char *path; // absolute
    bool placed;      // the manifest gives the path, so nothing need be there
    bool proc_macro;
    bool executable; // of an example: it is a program, and no library
    bool final;      // an executable, cdylib, staticlib or proc macro
    bool linkable;   // other crates can use it: a lib, rlib, dylib or proc macro
    bool tested;
    bool benched;
    bool documented;
    bool doctested;
    bool scraped; // an example with `doc-scrape-examples = true`
    WordList required_features;
    Span span;
} Target;

// A field that is added here, or to the types above, is also to be kept in store_digest.c.
typedef struct Manifest {
    const char *path; // of Cargo.toml, absolute
    const char *dir;
    Word name;
    Word version; // "0.0.0" if absent
    Word links;
    Word rust_version;
    Word default_run;
    int edition;
    VEC(Dep) deps;
    VEC(Feature) features;      // sorted by name, the implicit ones included
    VEC(Target) targets;        // the library first
    const char *build_script;   // absolute, or NULL
    const char *workspace_root; // the manifest that it inherits from, or NULL
    Declarations declarations;
    bool native;  // plain Cargo would refuse it, or warn of ensign's keys
    bool summary; // from a registry's index: no files, targets or declarations

    // A registry package is read without its dev-dependencies, though its features may name them,
    // and with only its library, or else its binaries.
    bool brief;
} Manifest;

// NULL if there is none.
const Feature *manifest_feature(const Manifest *manifest, const char *name);
const Target *manifest_lib(const Manifest *manifest);

// Whether its library is a proc macro.
bool manifest_is_proc_macro(const Manifest *manifest);

StrList manifest_feature_names(Arena *arena, const Manifest *manifest);

// The error for a feature that is asked for, and that the package lacks.
void manifest_refuse_feature(Context *ctx, const Manifest *manifest, Word feature);

// "dependencies", "build-dependencies" or "dev-dependencies"
const char *dep_table_name(DepKind kind);

// Whether any target is a proc macro, as an example can be.
bool manifest_has_proc_macro(const Manifest *manifest);

// Splits "f", "dep:d", "d/f" or "d?/f".
Enable enable_parse(Context *ctx, const char *text, Span span);
const char *enable_display(Arena *arena, const Enable *enable);

// The manifest as a tree in the portable spelling, with every `workspace = true` (ensign's keys
// too) replaced by what it inherits, and paths in inherited keys made absolute. Dependencies and
// features that stand under `metadata.ensign` are moved to where Cargo reads them.
Toml *manifest_standalone(Context *ctx, Arena *arena, const Manifest *manifest);

// Whether a value is `{ workspace = true }`.
bool manifest_inherits(const Toml *value);

// [package], or [project] as it once was.
Toml *manifest_package_table(const Toml *manifest);

#endif
