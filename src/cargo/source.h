// Where packages come from, as Cargo identifies it in lockfiles and package IDs.
#ifndef ENSIGN_CARGO_SOURCE_H
#define ENSIGN_CARGO_SOURCE_H

#include "base/context.h"

typedef enum SourceKind { SOURCE_PATH, SOURCE_REGISTRY, SOURCE_GIT } SourceKind;

typedef struct Source {
    SourceKind kind;
    Name location; // a path's absolute directory; a URL; NULL for the default registry
    Name registry; // a registry's name in the configuration, if the manifest gave one
    Name ref_kind; // git: "branch", "tag", "rev", or NULL
    Name ref;
    Name commit; // git: only in a lockfile
    Name text;   // as in a lockfile; NULL for a path, and in a dependency
} Source;

#endif
