// Holds the `rust-version` of packages against the compiler.
#ifndef ENSIGN_RESOLVE_RUST_VERSION_H
#define ENSIGN_RESOLVE_RUST_VERSION_H

#include "resolve/plan.h"

bool rust_version_is_too_new(const Manifest *manifest, const Version *rustc);

// Refuses packages whose `rust-version` is newer than the compiler.
bool rust_version_check(Context *ctx, const Version *rustc, UnitList units);

#endif
