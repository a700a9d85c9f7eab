// Rewrites a package's manifest so that it leaves Cargo nothing to decide.
//
// Its features list nothing, its dependency lines ask for nothing, and only the lines that are
// built remain. What is turned on is then up to the pin alone.
#ifndef ENSIGN_LOWER_FLATTEN_H
#define ENSIGN_LOWER_FLATTEN_H

#include "lower/layout.h"

// A dependency whose key would clash is renamed to its crate's name, this, and a number. The
// wrapper takes both off again.
#define RENAMED "__ensign_"

// Also fills in `placed->edges`, and may add to its features. NULL after an error.
Toml *flatten_manifest(const Layout *layout, Placed *placed);

#endif
