// Has Cargo bring the lockfiles and the downloads up to date, whatever the manifests' spelling.
#ifndef ENSIGN_LOWER_LOCK_H
#define ENSIGN_LOWER_LOCK_H

#include "lower/site.h"

// Each returns false after an error, as when `--locked` forbids the change.

// Creates or updates the main lockfile, changing as little as a Cargo build would.
bool lock_update(const Site *site);

// Pins in ensign.lock the packages that only values of globals bring in.
bool lock_update_extra(const Site *site, Graph *graph);

// Downloads what the graph needs for the toolchain's platforms.
bool lock_fetch(const Site *site, Graph *graph);

#endif
