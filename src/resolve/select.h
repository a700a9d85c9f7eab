// Cargo's rules for which packages a command selects, and which features the flags give each.
#ifndef ENSIGN_RESOLVE_SELECT_H
#define ENSIGN_RESOLVE_SELECT_H

#include "resolve/plan.h"

// The packages that `-p`, `--workspace` and `--exclude` name. False after an error. Of those that
// are no members, some may turn out to be out of reach.
bool select_packages(Context *ctx, Arena *arena, const Graph *graph, const Request *request,
                     PackageList *selected);

// Refuses a `-p` that does not name exactly one of `selected`.
bool select_check_unique(Context *ctx, Arena *arena, const Graph *graph, const Request *request,
                         PackageList selected);

// The member that a specification names. NULL after an error.
Package *select_member(Context *ctx, Arena *arena, const Graph *graph, const char *spec);

// Whether the flags go to the package of the current directory, as under resolver 1. That package
// is then a seed even if it is not selected.
bool select_favours_current(const Graph *graph);

// Shares the feature flags out among the members in `packages`. False after an error.
bool select_seeds(Context *ctx, Arena *arena, const Graph *graph, const Request *request,
                  PackageList packages, SeedList *seeds);

// Whether a seed's own flags turn one of its features on, with no other package asking.
bool select_turns_on(Arena *arena, const Seed *seed, Name feature);

#endif
