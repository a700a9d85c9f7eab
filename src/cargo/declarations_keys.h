// What the files that read declarations share. Nothing else includes this.
#ifndef ENSIGN_CARGO_DECLARATIONS_KEYS_H
#define ENSIGN_CARGO_DECLARATIONS_KEYS_H

#include "base/diag.h"
#include "cargo/declarations.h"

#define PORTABLE_PACKAGE "package.metadata.ensign"
#define PORTABLE_WORKSPACE "workspace.metadata.ensign"

// Warns of each key of `table` that is not among `known`, which are separated by spaces.
void keys_check_known(Context *ctx, const Toml *table, const char *known);

// A key of the [workspace] table in either spelling, with a second key beneath it if that is given.
const Toml *keys_workspace_value(const Toml *manifest, const char *key, const char *subkey);

// A string, integer or boolean, or a list of them.
WordList keys_read_values(Context *ctx, const Toml *value);

// Checks a global's name by the rules for features.
bool keys_check_name(Context *ctx, Word name);

// Reads a [globals] table. `workspace` may be NULL.
void keys_read_globals(Context *ctx, const Toml *table, const Toml *workspace, bool overlay,
                       Declarations *declarations);

// Reads a [target.'…'.globals] table, for globals that were read before.
void keys_read_target_globals(Context *ctx, const Toml *table, const Condition *condition,
                              Declarations *declarations);

// Reads a table of settings. Each takes its condition, feature and profile from `place`.
void keys_read_settings(Context *ctx, const Toml *table, Setting place, SettingList *settings);

#endif
