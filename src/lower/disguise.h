// Lets `cargo add` and `cargo remove` edit a manifest in the native spelling, with its formatting.
//
// Cargo gets the user's own text, in which what it cannot parse has other names. Features that are
// tables are renamed with the rest of [features], and a plain copy is appended for Cargo to edit.
#ifndef ENSIGN_LOWER_DISGUISE_H
#define ENSIGN_LOWER_DISGUISE_H

#include "base/context.h"

// Each takes the text of the manifest at `path`, and returns NULL after an error.
const char *disguise_manifest(Context *ctx, const char *path, const char *text);
const char *disguise_undo(Context *ctx, const char *path, const char *edited);

// For an argument or a message, which may have a `cfg` in it.
const char *disguise_cfgs(Arena *arena, const char *text);
const char *disguise_undo_cfgs(Arena *arena, const char *text);

#endif
