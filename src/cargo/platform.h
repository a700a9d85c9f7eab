// A platform to compile for, as rustc describes it under the user's flags.
#ifndef ENSIGN_CARGO_PLATFORM_H
#define ENSIGN_CARGO_PLATFORM_H

#include "syntax/cfg.h"

typedef struct Platform {
    Name name;            // the triple, or a target file's stem
    const char *argument; // what `--target` takes; NULL when Cargo is given none for it
    CfgSet cfgs;
    StrList overridden_links; // the configuration stands in for these packages' build scripts
} Platform;
typedef const Platform *PlatformRef;
typedef VEC(PlatformRef) PlatformList;

// `extra` holds the cfgs that a package has from its globals. A NULL condition always matches.
bool platform_matches(const Platform *platform, const Condition *condition, CfgSet extra);

#endif
