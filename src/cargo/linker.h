// Matching dependency lines with locked packages. Private to src/cargo.
#ifndef ENSIGN_CARGO_LINKER_H
#define ENSIGN_CARGO_LINKER_H

#include "cargo/loader.h"
#include "cargo/lockfile.h"
#include "cargo/workspace.h"

struct Linker {
    const Workspace *workspace;
    Map by_name;     // the lowest version of each name
    uint32_t *marks; // for each package; equal to `round` while it is an edge of the one in hand
    uint32_t mark_count;
    uint32_t round;
};

// Whether the line accepts the package's name and version, whatever its source.
bool linker_accepts(const Dep *dep, const Package *package);

// Whether the package is one that the line of [patch] or [replace] could supply.
bool linker_supplies(const Patch *patch, const Package *package);

// The locked package for each of the manifest's dependencies, before [replace]; NULL where the
// package has no such edge.
PackageRef *linker_match(Graph *graph, Arena *arena, const Package *package,
                         const Manifest *manifest);

// The package of a path manifest, or NULL if the graph has none.
Package *linker_find_path(const Graph *graph, const Manifest *manifest);

// Whether Cargo would leave a lockfile alone.
typedef enum Freshness {
    FRESH,
    FRESH_SO_FAR, // as far as can be seen before more is fetched
    STALE,
    REFUSED, // Cargo would refuse the workspace, and a diagnostic says why
} Freshness;

// Follows every feature of the members (or of `only`) through a graph made of `lockfile` alone, as
// Cargo does when it locks. `lockfile` is NULL if there is none.
Freshness freshness_check(Graph *graph, const Lockfile *lockfile, const Manifest *only);

// The part of that which concerns [patch] and [replace]. True if they are current.
bool freshness_of_patches(const Graph *graph, const Lockfile *lockfile);

#endif
