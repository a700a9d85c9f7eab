// Values switch dependencies, and dependencies bring proposals: this finds where both come to rest.
#ifndef ENSIGN_RESOLVE_GLOBALS_H
#define ENSIGN_RESOLVE_GLOBALS_H

#include "resolve/audience.h"

typedef struct Outcome {
    Resolution *resolution;
    const Audience *audience; // NULL if nothing in it subscribes to a global
    ProblemList problems;     // of all its nodes, built or not
} Outcome;

// False after an error, or with `graph->gap` set if a package of the result cannot be read yet.
bool globals_resolve(const Resolver *resolver, const Scope *scope, Outcome *outcome);

#endif
