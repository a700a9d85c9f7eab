// What the files that read declarations share. Nothing else includes this.
#ifndef ENSIGN_CARGO_DECLARATIONS_READER_H
#define ENSIGN_CARGO_DECLARATIONS_READER_H

#include "base/diag.h"
#include "cargo/declarations.h"

#define PORTABLE_PACKAGE "package.metadata.ensign"
#define PORTABLE_WORKSPACE "workspace.metadata.ensign"

// Warns of each key of `table` that is not among `known`, which are separated by spaces.
void reader_check_keys(Context *ctx, const Toml *table, const char *known);

// Whether a table says `workspace = true`.
bool reader_inherits(const Toml *table);

// A key of the [workspace] table in either spelling, with a second key beneath it if that is given.
const Toml *reader_workspace_value(const Toml *manifest, const char *key, const char *subkey);

// A string, integer or boolean, or a list of them.
WordList reader_values(Context *ctx, const Toml *value);

// Checks a global's name by the rules for features.
bool reader_check_name(Context *ctx, Word name);

// Reads a [globals] table. `workspace` may be NULL.
void reader_globals(Context *ctx, const Toml *table, const Toml *workspace, bool overlay,
                    Declarations *declarations);

// Reads a [target.'…'.globals] table, for globals that were read before.
void reader_target_globals(Context *ctx, const Toml *table, const Condition *condition,
                           Declarations *declarations);

// Reads a table of settings. Each takes its condition, feature and profile from `place`.
void reader_settings(Context *ctx, const Toml *table, Setting place, SettingList *settings);

#endif
