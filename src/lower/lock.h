// Has Cargo bring the lockfiles and the downloads up to date, whatever the manifests' spelling.
#ifndef ENSIGN_LOWER_LOCK_H
#define ENSIGN_LOWER_LOCK_H

#include "lower/site.h"

// Each returns false after an error, as when `--locked` forbids the change. An error of Cargo's has
// then been printed.

// Creates or updates the main lockfile, changing as little as a Cargo build would.
bool lock_update(const Site *site);

// Pins in ensign.lock the packages that only values of globals bring in. That covers all values of
// the user's overlays and of the packages' own globals, and of a catalog entry once it is in use.
bool lock_update_extra(const Site *site, Graph *graph);

// The same, whether or not anything is missing. `update` holds arguments for `cargo update`, which
// name packages of ensign.lock; `afresh` forgets all its versions.
bool lock_renew_extra(const Site *site, Graph *graph, StrList update, bool afresh);

// `--features d/f` may bring in packages that no lockfile has, and Cargo then chooses their
// versions for that one command. This has it choose, and points `site->locks.extra` at a file in
// the target directory that holds them beside all of ensign.lock. Without such a flag it does
// nothing.
bool lock_for_flags(Site *site, const Graph *graph, StrList features);

// Downloads what Cargo would for the toolchain's platforms, and whatever else `graph` has missed.
// `graph` may be NULL.
bool lock_fetch(const Site *site, const Graph *graph);

#endif
