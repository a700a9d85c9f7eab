// Cargo's feature resolver, with the effects of values, and a cause recorded for every fact.
#ifndef ENSIGN_RESOLVE_FEATURES_H
#define ENSIGN_RESOLVE_FEATURES_H

#include "resolve/exclusive.h"

// What earlier rounds learned of a package on one side.
typedef struct Recollection {
    const Choice *choices; // one for each of its globals; NULL if it has not been seen
    BanList bans;          // by exclusive globals of the packages that depend on it
} Recollection;

// `memory` holds Recollections by `node_slot`. A package that it lacks takes a first guess at its
// values. One that cannot be read yet is left out, with `graph->gap` set. NULL after an error.
Resolution *features_resolve(const Resolver *resolver, const Scope *scope, const Map *memory);

// The same by the rules of Cargo's first pass, which coarse.h describes.
Resolution *features_resolve_coarsely(const Resolver *resolver, SeedList seeds);

#endif
