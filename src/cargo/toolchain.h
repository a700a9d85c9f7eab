// The Rust toolchain in force. rustc's answers are kept until the toolchain or the flags change.
#ifndef ENSIGN_CARGO_TOOLCHAIN_H
#define ENSIGN_CARGO_TOOLCHAIN_H

#include "cargo/config.h"
#include "cargo/platform.h"
#include "syntax/semver.h"

typedef struct Toolchain {
    const char *cargo; // the program to start; past rustup's proxy where that is the same
    const char *rustc;
    const char *rustdoc;
    const char *wrapper;           // the user's RUSTC_WRAPPER, or NULL
    const char *workspace_wrapper; // the same for members only
    StrList env;                   // what rustup's proxy would have set, as in `Command.env`
    const char *release;
    Version version;
    bool nightly;         // it takes unstable flags and settings
    const Platform *host; // as build scripts and proc macros are compiled
    PlatformList targets; // at least one
} Toolchain;

// `targets` are the values of `--target`; without any, `build.target` counts. `cache_dir` is
// ensign's folder in the target directory; a cache that cannot be written is no error.
bool toolchain_load(Context *ctx, const Config *config, StrList targets, const char *cache_dir,
                    Toolchain *toolchain);

// The user's `target.….runner` for a platform: a program and its arguments, or nothing.
StrList toolchain_runner(Context *ctx, const Config *config, const Platform *platform);

#endif
