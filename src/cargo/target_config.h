// What Cargo's configuration says about one platform, in `[target.TRIPLE]` and `[target.'cfg(…)']`.
#ifndef ENSIGN_CARGO_TARGET_CONFIG_H
#define ENSIGN_CARGO_TARGET_CONFIG_H

#include "cargo/config.h"
#include "cargo/platform.h"

// The user's flags for rustc. `cfg` tables count only once the platform has its cfgs.
StrList target_config_rustflags(Context *ctx, const Config *config, const Platform *platform);

// The `links` names whose build scripts the configuration stands in for.
StrList target_config_links(Context *ctx, const Config *config, const Platform *platform);

#endif
