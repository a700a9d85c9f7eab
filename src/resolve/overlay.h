// Applies the user's overlays and the catalog to what a package declares itself.
#ifndef ENSIGN_RESOLVE_OVERLAY_H
#define ENSIGN_RESOLVE_OVERLAY_H

#include "cargo/graph.h"

// The package's declarations with patterns expanded; kept in `package->declarations`. Its manifest
// must be loaded. A faulty declaration adds an error and sets `graph->gap`.
const Declarations *overlay_apply(Context *ctx, Graph *graph, Package *package);

// Warns of the user's overlays that no package in the lockfile matches.
void overlay_check_unused(Context *ctx, const Graph *graph);

#endif
