// Checks a build's capabilities, and that no two of its packages link one native library.
#ifndef ENSIGN_RESOLVE_CAPABILITY_H
#define ENSIGN_RESOLVE_CAPABILITY_H

#include "resolve/resolver.h"

// The build is as `units_make` left it.
void capability_check(const Resolver *resolver, const Build *build, ProblemList *problems);

bool capability_waived_by_environment(const Request *request, const Leniency *leniency);

// The claims in `problem->reach` that would provide its capability, were their features on. Each
// party has the claim, and the fact of its package.
PartyList capability_candidates(Arena *arena, const Problem *problem);

// The packages that always provide a capability, of those whose manifests have been read.
PackageList capability_packages(Arena *arena, const Graph *graph, Name capability);

#endif
