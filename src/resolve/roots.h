// Several roots in one build: each keeps the values that it would have alone, or there is a
// problem.
#ifndef ENSIGN_RESOLVE_ROOTS_H
#define ENSIGN_RESOLVE_ROOTS_H

#include "resolve/globals.h"

// As `globals_resolve`, and adds the roots' disagreements to the problems.
bool roots_resolve(const Resolver *resolver, const Scope *scope, Outcome *outcome);

// Pins in `scope` the values of a resolution that has `root` as its one root.
void roots_pin(const Resolver *resolver, const Package *root, const Outcome *alone, Scope *scope);

#endif
