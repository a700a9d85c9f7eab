#include "lower/call.h"

#include "base/path.h"

const char *call_shadow_dir(void) {
    const char *shadow = handoff_get(HANDOFF_SHADOW);
    const char *dir = process_env("CARGO_MANIFEST_DIR");
    return shadow && dir && path_beneath(dir, shadow) ? dir : NULL;
}

void call_restore_package(Arena *arena, const Label *label, Command *command) {
    command_set_env(arena, command, "CARGO_MANIFEST_DIR", label->dir);
    command_set_env(arena, command, "CARGO_MANIFEST_PATH",
                    path_join(arena, label->dir, "Cargo.toml"));
    command_set_env(arena, command, "CARGO_PKG_VERSION", label->version);
}

int call_status(int status) {
    return status == STATUS_NOT_STARTED ? CALL_FAILED : process_share_fate(status);
}
