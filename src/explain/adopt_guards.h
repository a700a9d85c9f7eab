// Finds a package's `compile_error!` guards, each with the condition under which it is compiled.
#ifndef ENSIGN_EXPLAIN_ADOPT_GUARDS_H
#define ENSIGN_EXPLAIN_ADOPT_GUARDS_H

#include "cargo/manifest.h"

// Atoms of this name stand for a condition that the source does not show; the value says which.
#define GUARD_UNKNOWN "?"

typedef struct Guard {
    Span span;
    CfgExpr condition; // with those of the items and modules around it
} Guard;
typedef VEC(Guard) GuardList;

// Those that name a feature, in the modules of the library, the binaries and the build script.
GuardList guards_find(Context *ctx, const Manifest *manifest);

// The feature that an atom names, or NULL.
Name guard_feature(Cfg atom);

#endif
