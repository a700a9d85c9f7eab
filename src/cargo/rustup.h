// Which toolchain rustup would choose, found without starting it.
#ifndef ENSIGN_CARGO_RUSTUP_H
#define ENSIGN_CARGO_RUSTUP_H

#include "base/context.h"

typedef struct Rustup {
    const char *home;
    const char *name;   // in full if it is installed; NULL if nothing chooses one
    const char *source; // what chose it, in rustup's words
    const char *dir;    // NULL unless it is known to be installed
    bool incomplete;    // rust-toolchain.toml asks for something that rustup would first install
} Rustup;

// Reports nothing: where rustup would refuse its files, `dir` is NULL and its proxies will say why.
Rustup rustup_choose(Context *ctx, const char *cwd);

bool rustup_is_proxy(Arena *arena, const char *program);

// The toolchain's own `cargo`, `rustc`, …, or NULL if only the proxy would do the right thing.
const char *rustup_tool(Arena *arena, const Rustup *rustup, const char *name);

// What a proxy changes for the tool that it starts, as "NAME=value".
StrList rustup_environment(Arena *arena, const Rustup *rustup, const char *cargo_home);

#endif
