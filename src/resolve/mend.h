// Finds the smallest change that ends a problem, by resolving again with each that might.
#ifndef ENSIGN_RESOLVE_MEND_H
#define ENSIGN_RESOLVE_MEND_H

#include "resolve/draft.h"

// Adds the change to `diag` as its help. False if none was found.
bool mend_suggest(const Resolver *resolver, const Draft *draft, const Problem *problem, Diag *diag);

// How to set a global: in the manifest of `root`, ending with the line to write, or with no root
// on the command line.
const char *mend_describe_setting(Context *ctx, const Package *root, Name global, Name value);

#endif
