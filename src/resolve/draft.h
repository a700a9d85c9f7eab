// A request resolved and checked, with its problems not yet put into words.
#ifndef ENSIGN_RESOLVE_DRAFT_H
#define ENSIGN_RESOLVE_DRAFT_H

#include "resolve/resolver.h"

typedef struct Draft {
    PackageList selected;
    BuildList builds;
    ProblemList problems;
    bool needs_ensign; // some global has a value, or a line that Cargo does not see is in force
} Draft;

// `resolver` needs its context, arena, graph and request; the rest is filled in. False after an
// error that Cargo would give too, or with `graph->gap` set.
bool draft_make(Resolver *resolver, Draft *draft);

// Resolves and checks one scope as it is, and adds the result to the draft.
bool draft_add_scope(const Resolver *resolver, const Scope *scope, Draft *draft);

bool draft_has_errors(const Draft *draft);

#endif
