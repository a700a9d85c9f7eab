// Mends the list of inputs that rustc writes for Cargo, so that it holds for every shadow.
#ifndef ENSIGN_LOWER_DEPINFO_H
#define ENSIGN_LOWER_DEPINFO_H

#include "base/context.h"

typedef struct DepInfoFix {
    const char *cwd;    // the real folder that relative paths start from
    const char *mirror; // a prefix to take off absolute ones; or NULL
    StrList own_env;    // changes that Cargo knows nothing of, as in `Command.env`
    const char *root;   // the workspace, if the unit is stale once that has moved; or NULL
} DepInfoFix;

// A missing file is no error.
bool depinfo_mend(Context *ctx, const char *path, const DepInfoFix *fix);

#endif
