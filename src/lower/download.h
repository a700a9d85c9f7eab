// Has Cargo download what is not, or not yet, part of the workspace's graph.
#ifndef ENSIGN_LOWER_DOWNLOAD_H
#define ENSIGN_LOWER_DOWNLOAD_H

#include "lower/relay.h"

// The package that a dependency line names, with its manifest read. `scratch` is a folder to work
// in; `lockfile`, unless NULL, has versions to prefer. NULL after an error.
const Package *download_package(const Site *site, const char *scratch, const char *name, Toml *line,
                                const char *lockfile);

typedef struct Checkout {
    const char *dir; // in Cargo's own cache
    const char *commit;
    StrList manifests; // every Cargo.toml in it
} Checkout;

// Checks out the repository of a dependency line, even one in which Cargo can read no manifest.
// `commit`, unless NULL, overrides its branch, tag or revision. On failure, `relay` has the error.
bool download_repository(Relay *relay, const char *scratch, const Toml *line, const char *commit,
                         Checkout *checkout);

// A manifest for an empty library with this name and these dependencies.
Toml *download_stub(Arena *arena, const char *name, Toml *dependencies);

#endif
