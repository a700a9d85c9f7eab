// Cargo's configuration: the layered files, `--config` arguments and `CARGO_*` variables.
#ifndef ENSIGN_CARGO_CONFIG_H
#define ENSIGN_CARGO_CONFIG_H

#include "syntax/toml.h"

typedef struct Config Config;

// `arguments` are the values of `--config`, in order. NULL after an error.
Config *config_load(Context *ctx, const char *cwd, StrList arguments);

const char *config_cargo_home(const Config *config);
const char *config_cwd(const Config *config);

// An `include` key that was followed, if any. Cargo ignores them before 1.94.
Span config_include(const Config *config);

// The files and `--config` arguments merged into one table, without the environment.
const Toml *config_table(const Config *config);

// The environment variable that stands for a dotted key.
const char *config_variable(Arena *arena, const char *key);

// Look-ups by dotted key, with the environment in its place between `--config` and the files.
// A missing key gives NULL, nothing or the fall-back; a wrong type adds an error.
Word config_word(const Config *config, const char *key);
bool config_bool(const Config *config, const char *key, bool fallback);
StrList config_list(const Config *config, const char *key); // a string is split at white space

// A path, made absolute from where it was defined.
const char *config_path(const Config *config, const char *key);

// A program: as `config_path` if it has a slash, otherwise as written.
const char *config_program(const Config *config, const char *key);

// A program and its arguments, such as a runner. Unlike other lists, the layers do not add up.
StrList config_command(const Config *config, const char *key);

// The same two for a part of `config_table`, for keys that a dotted string cannot spell.
StrList config_value_list(const Config *config, const Toml *value, const char *what);
StrList config_value_command(const Config *config, const Toml *value, const char *what);

// What [env] changes for the programs that Cargo starts, as "NAME=value".
StrList config_environment(const Config *config);

// The directory that relative paths in `value`, a part of `config_table`, start from.
const char *config_base_dir(const Config *config, const Toml *value);

#endif
