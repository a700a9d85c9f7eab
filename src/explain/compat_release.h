// One version of a package, as far as `semver` looks. It is read from manifests alone, so that a
// git revision needs no checkout.
#ifndef ENSIGN_EXPLAIN_COMPAT_RELEASE_H
#define ENSIGN_EXPLAIN_COMPAT_RELEASE_H

#include "cargo/declarations.h"

typedef struct ReleaseFeature {
    Name name;
    StrList implies; // perhaps also names that are no features
} ReleaseFeature;

typedef struct Release {
    const char *name;
    const char *version;
    VEC(ReleaseFeature) features; // the optional dependencies too
    Declarations declarations;
} Release;

// `root` is the manifest of the package's workspace, or NULL. NULL after an error.
Release *release_read(Context *ctx, const Toml *manifest, const Toml *root);

// NULL if there is none.
const ReleaseFeature *release_feature(const Release *release, const char *name);

// Whether another feature turns this one on.
bool release_is_implied(const Release *release, const char *name);

#endif
