// Finds the part of a resolution that Cargo compiles.
#ifndef ENSIGN_RESOLVE_UNITS_H
#define ENSIGN_RESOLVE_UNITS_H

#include "resolve/resolver.h"

// Each of `build->units` comes after its dependencies, dev-dependencies apart, and has its position
// as its index. False after an error, or with `graph->gap` set.
bool units_make(const Resolver *resolver, const Scope *scope, const Resolution *resolution,
                Build *build);

#endif
