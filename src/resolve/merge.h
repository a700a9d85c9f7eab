// Puts separately resolved builds together.
#ifndef ENSIGN_RESOLVE_MERGE_H
#define ENSIGN_RESOLVE_MERGE_H

#include "resolve/resolver.h"

// Fills `plan->units` and `plan->roots` from builds as `units_make` left them, and gives each unit
// its index there. Units are one if they, and all beneath them, are alike.
void merge_units(Arena *arena, BuildList builds, Plan *plan);

// Joins the builds that one run of Cargo can do together. Their units must have been numbered.
BuildList merge_builds(Arena *arena, const Graph *graph, BuildList builds);

#endif
