// The files at the top of a shadow: the workspace's manifest and its lockfile.
#ifndef ENSIGN_LOWER_TOP_H
#define ENSIGN_LOWER_TOP_H

#include "lower/pin.h"

// Adds the workspace's tables to `manifest`, which is the root package's or empty.
void top_manifest(const Layout *layout, const Pin *pin, Toml *manifest);

// It holds the versions of the user's lockfiles, and more edges than Cargo will keep.
const char *top_lockfile(const Layout *layout, const Pin *pin);

#endif
