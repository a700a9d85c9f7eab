// Checks that a package's manifest and its declarations name only what the other has.
#ifndef ENSIGN_RESOLVE_VALIDATE_H
#define ENSIGN_RESOLVE_VALIDATE_H

#include "cargo/manifest.h"

// `declarations` has the overlays applied. False after an error.
bool validate_declarations(Context *ctx, const Manifest *manifest,
                           const Declarations *declarations);

#endif
