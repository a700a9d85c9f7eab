// Stands in front of rustc and rustdoc: turns a call about the shadow into one about the user's own
// files, with the package's values.
#ifndef ENSIGN_LOWER_COMPILER_H
#define ENSIGN_LOWER_COMPILER_H

#include "base/process.h"

// Runs `compiler`, which has the user's wrappers and Cargo's arguments, and returns the status. For
// a package outside the shadow, this process becomes it.
int compiler_serve(Context *ctx, Command compiler, bool rustdoc);

#endif
