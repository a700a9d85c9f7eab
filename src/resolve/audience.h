// Finds the settings, proposals and requirements that reach each subscriber in a resolution.
#ifndef ENSIGN_RESOLVE_AUDIENCE_H
#define ENSIGN_RESOLVE_AUDIENCE_H

#include "resolve/choose.h"

typedef struct Audience Audience;

Audience *audience_gather(const Resolver *resolver, const Scope *scope,
                          const Resolution *resolution);

// Whether the selected roots need the node, and not only unification.
bool audience_is_needed(const Audience *audience, const Node *node);

Ballot audience_ballot(Audience *audience, const Node *node, const Global *global);

// A choice made before the graph is known, from the settings alone. It is usually the final one.
Choice audience_guess(const Resolver *resolver, const Scope *scope, const Node *node,
                      const Global *global);

// Whether the package has a binary, cdylib or staticlib, so that its choices come before others'.
bool package_is_final(const Package *package);

// Within one package, a feature's proposal beats a [target] table's, and that the package's.
int proposal_precedence(const Setting *setting);

#endif
