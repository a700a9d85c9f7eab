// `--split`: builds roots that cannot go together in as few groups as can be found.
#ifndef ENSIGN_RESOLVE_SPLIT_H
#define ENSIGN_RESOLVE_SPLIT_H

#include "resolve/draft.h"

// As `draft_add_scope`, with one build for each group.
bool split_add_scope(const Resolver *resolver, const Scope *scope, Draft *draft);

#endif
