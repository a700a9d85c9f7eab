// Reading manifests from disk, each only once. Private to src/cargo.
#ifndef ENSIGN_CARGO_LOADER_H
#define ENSIGN_CARGO_LOADER_H

#include "base/diag.h"
#include "base/fs.h"
#include "cargo/config.h"
#include "cargo/graph.h"

#define MANIFEST_NAME "Cargo.toml"

// A manifest whose tree is kept, because others may inherit from it.
typedef struct Document {
    Name dir;
    const char *path;
    const Toml *toml;
    const Toml *workspace; // its [workspace] table, or NULL
    bool repeated_features;
    uint64_t hash;
    StrList excluded; // absolute
    StrList listed;   // `members`, absolute and not expanded
} Document;

// A manifest, with what only the loading of a workspace needs to know of it.
typedef struct Loaded {
    Manifest manifest; // of a virtual manifest, only the path and the directory
    Name dir;
    const Source *origin; // NULL for a path package
    bool is_virtual;
    bool is_root;       // it has a [workspace] table
    Word root_pointer;  // the directory that `package.workspace` names
    int resolver;       // 0 unless it says
    uint64_t hash;      // of its text, what it inherits from, and its registries' URLs
    StrList nested;     // in a git checkout: the directories of its path dependencies
    DiagList as_member; // errors that Cargo overlooks in a package that is no member
    bool member;
    bool reached; // it is among the workspace's `path_packages`
} Loaded;

struct Loader {
    Context *ctx;
    const Config *config;
    const char *cache_dir;
    Arena scratch;   // holds one manifest's tree at a time
    Map documents;   // by directory
    Map local;       // path packages, by directory
    Map fetched;     // all others
    StrList roots;   // the directories of the workspace roots met so far
    Map registries;  // the sources of named registries
    Map shelves;     // what the store knows of each source, by its text
    Map checkouts;   // and of each git commit
    Map *digest;     // the records of published manifests; NULL until they are needed
    Map folder_keys; // by the address of a folder's path, so that each graph looks again
};

// The manifest in `dir` of a package from `origin`, or from a path if that is NULL. `cause` is the
// text that asks for it. NULL after an error.
Loaded *loader_read(Loader *loader, Name dir, const Source *origin, Span cause);

// The same, but what cannot be read is passed over in silence.
Loaded *loader_try(Loader *loader, Name dir, const Source *origin);

// Reads a registry package again, with all that a brief manifest leaves out. NULL after an error.
const Manifest *loader_read_whole(Loader *loader, const Manifest *brief, const Source *origin);

// NULL after an error.
const Document *loader_document(Loader *loader, Name dir, Span cause);

// The directory of the root of the workspace that a package belongs to, or NULL if it has none.
// False after an error.
bool loader_find_root(Loader *loader, const Loaded *package, Name *root);

// Whether the workspace's `exclude` keeps the package in `dir` out.
bool document_excludes(const Document *root, const char *dir);

// The source of a registry in the configuration. False, with no diagnostic, if there is none.
bool loader_registry(Loader *loader, Name name, Source *source);

#endif
