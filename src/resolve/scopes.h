// Decides whose features are unified with whose: the modes, `unify-exclude` and
// `--as-dependency-of`.
#ifndef ENSIGN_RESOLVE_SCOPES_H
#define ENSIGN_RESOLVE_SCOPES_H

#include "resolve/resolver.h"

typedef VEC(Scope) ScopeList;

// False after an error, or with `graph->gap` set.
bool scopes_make(const Resolver *resolver, PackageList selected, ScopeList *scopes);

// Whether `unify-exclude` names the member.
bool scopes_exclude(const Request *request, const Package *member);

#endif
