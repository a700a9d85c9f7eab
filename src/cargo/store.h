// The packages that Cargo has fetched, or that were vendored. Private to src/cargo.
//
// The folders under Cargo's home are named with hashes that change between its versions, so they
// are found by looking.
#ifndef ENSIGN_CARGO_STORE_H
#define ENSIGN_CARGO_STORE_H

#include "cargo/loader.h"

#define STORE_DEFAULT_SPARSE_URL "sparse+https://index.crates.io/"

// Cargo writes this file when it has written all others of a package or a checkout.
#define STORE_COMPLETE_MARK ".cargo-ok"

typedef enum PlaceKind {
    PLACE_REGISTRY,
    PLACE_LOCAL_REGISTRY,
    PLACE_DIRECTORY,
    PLACE_GIT
} PlaceKind;

// Where a source's packages really are, once `[source]` replacement is applied.
typedef struct Place {
    PlaceKind kind;
    const char *location; // a URL, or an absolute path
} Place;

// False after an error.
bool store_place(Loader *loader, const Source *source, Place *place);

// Must succeed for a source before its packages are asked for. False after an error.
bool store_open(Loader *loader, const Source *source);

// A locked package's manifest. NULL with `*gap` set if it is not there, or cannot be read.
const Manifest *store_manifest(Loader *loader, const Package *package, Gap *gap);

// A registry package as Cargo's copy of the index describes it, or NULL.
const Manifest *store_summary(Loader *loader, const Package *package);

typedef Loaded *LoadedRef;
typedef VEC(LoadedRef) LoadedList;

// Every package that Cargo finds in a tree of directories, in the order in which it prefers them.
// `unreadable` gets the directories of the manifests that were passed over.
LoadedList store_scan(Loader *loader, const char *top, const Source *origin, StrList *unreadable);

// A package in a checkout of the repository at `url`.
const Manifest *checkout_manifest(Loader *loader, const char *url, const Package *package,
                                  Gap *gap);

// The index's line for a package, from the folder of a registry's index. NULL if there is none.
const char *index_line(Arena *arena, const char *index_dir, bool cached, const Package *package);

// NULL, with no diagnostic, if the line cannot be understood.
const Manifest *index_manifest(Loader *loader, const char *line, const Package *package);

// Stands for a folder of unpacked packages, and for which ones are in it. Like Cargo, which
// resolves by the index, ensign takes it that the packages themselves never change.
uint64_t digest_folder_key(Loader *loader, const char *folder);

// Stands for a vendored manifest, which people do edit, as it is now; 0 if it is missing.
uint64_t digest_file_key(const char *path);

// A published manifest as an earlier run read it, or NULL. `path` must last.
const Manifest *digest_find(Loader *loader, uint64_t key, const char *path);

// Keeps a published manifest for later runs, unless it has keys of ensign's.
void digest_add(Loader *loader, uint64_t key, Manifest *manifest);
void digest_discard(Loader *loader);

// The names in `parent` that are `stem`, or anything if that is NULL, and a hash.
StrList store_folders(Arena *arena, const char *parent, const char *stem);

// Whether a manifest is that of the locked package.
bool store_is_of(const Manifest *manifest, const Package *package);

#endif
