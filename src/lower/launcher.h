// Cargo starts build scripts itself, so the wrapper puts a launcher in the place of each.
#ifndef ENSIGN_LOWER_LAUNCHER_H
#define ENSIGN_LOWER_LAUNCHER_H

#include "base/context.h"

// Moves the compiled script aside, and writes the launcher. False after an error.
bool launcher_install(Context *ctx, const char *script);

// Plays ROLE_LAUNCHER: runs the script with the package's values, and checks what it prints.
int launcher_serve(Context *ctx, StrList arguments);

#endif
