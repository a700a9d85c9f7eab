// The inside of a Config, which config_load.c builds and config.c reads.
#ifndef ENSIGN_CARGO_CONFIG_LAYERS_H
#define ENSIGN_CARGO_CONFIG_LAYERS_H

#include "cargo/config.h"

// One file or `--config` argument. A value's span says which one it came from.
typedef struct ConfigLayer {
    FileId file;
    const char *base_dir;
    bool from_cli;
} ConfigLayer;

struct Config {
    Context *ctx;
    const char *cwd;
    const char *home;
    Toml *table;
    VEC(ConfigLayer) layers;
    Span include;
};

#endif
