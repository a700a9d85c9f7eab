// Rewrites source for publishing: plain Cargo, which sets no global, then builds the default
// values, and ensign still builds whatever is chosen.
//
//     global::sys = "auto"      ->  not(any(global__sys = "static", global__sys = "dynamic"))
//     global::size = "16"       ->  any(global__size = "16", not(global__size))
//     cfg_str!("global::sys")   ->  "auto", between comments that ensign reads as the call
//
// The second form is for globals whose other values cannot be listed. Lines stay where they were.
#ifndef ENSIGN_LOWER_PLAIN_SOURCE_H
#define ENSIGN_LOWER_PLAIN_SOURCE_H

#include "cargo/manifest.h"
#include "lower/rewrite.h"

// The edits for one of the package's files. What cannot be expressed adds an error.
SourceEditList plain_source_edits(Context *ctx, const Manifest *manifest, SourceText source);

// The same for the key of a [target] table.
const char *plain_condition(Context *ctx, const Manifest *manifest, const char *key);

// Statements for the start of a build script's `main`, on one line. Under plain Cargo they set the
// variables that ensign would have set.
const char *plain_script_prologue(Arena *arena, const Manifest *manifest);

#endif
