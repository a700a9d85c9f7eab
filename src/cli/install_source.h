// Finds, and has Cargo download, the package that `install` is asked for.
#ifndef ENSIGN_CLI_INSTALL_SOURCE_H
#define ENSIGN_CLI_INSTALL_SOURCE_H

#include "cli/options.h"

typedef struct InstallSource {
    const char *manifest_path;
    const char *source; // as a lockfile would write it; NULL for a path
} InstallSource;

// `wanted` is `NAME[@VERSION]`, or NULL if none was given. `scratch` is a folder to work in.
// False after an error; `manifest_path` is NULL if only Cargo can tell what is meant.
bool install_source_find(Context *ctx, const Options *options, const char *wanted,
                         const char *scratch, InstallSource *found);

#endif
