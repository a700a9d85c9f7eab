// Where and how Cargo is run: what lowering needs to know besides the plan.
#ifndef ENSIGN_LOWER_SITE_H
#define ENSIGN_LOWER_SITE_H

#include "base/process.h"
#include "cargo/toolchain.h"
#include "cargo/workspace.h"

typedef struct Site {
    Context *ctx;
    const char *self; // ensign's own executable
    const Config *config;
    const Toolchain *toolchain;
    Workspace *workspace;
    LockPaths locks;
    StrList common_flags; // for every Cargo: --config, --color, -q, -v, --offline
    bool locked;          // --locked or --frozen; not among `common_flags`
    bool offline;
    bool all_platforms; // download for every platform, not only the toolchain's
    bool quiet;
    int verbose;
    bool color; // on stderr
} Site;

// `cargo SUBCOMMAND` with the common flags.
Command site_cargo(const Site *site, const char *subcommand);

#endif
