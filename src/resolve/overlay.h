// Applies the user's overlays and the catalog to what a package declares itself.
#ifndef ENSIGN_RESOLVE_OVERLAY_H
#define ENSIGN_RESOLVE_OVERLAY_H

#include "cargo/graph.h"

// The package's declarations with patterns expanded; kept in `package->declarations`. Its manifest
// must be loaded. A faulty overlay adds an error and sets `graph->gap`.
const Declarations *overlay_apply(Context *ctx, Graph *graph, Package *package);

#endif
