// Look-ups. A `CARGO_*` variable is stronger than the files, and weaker than `--config`.
#include "base/diag.h"
#include "base/path.h"
#include "base/process.h"
#include "cargo/config_layers.h"

#include <string.h>

#define WHITE_SPACE " \t\r\n"

const char *config_cargo_home(const Config *config) {
    return config->home;
}

const char *config_cwd(const Config *config) {
    return config->cwd;
}

Span config_include(const Config *config) {
    return config->include;
}

const Toml *config_table(const Config *config) {
    return config->table;
}

// NULL for a value from the environment.
static const ConfigLayer *layer_of(const Config *config, const Toml *value) {
    VEC_EACH (const ConfigLayer, layer, config->layers) {
        if (layer->file == value->span.file) {
            return layer;
        }
    }
    return NULL;
}

static bool is_from_cli(const Config *config, const Toml *value) {
    const ConfigLayer *layer = value ? layer_of(config, value) : NULL;
    return layer && layer->from_cli;
}

const char *config_base_dir(const Config *config, const Toml *value) {
    const ConfigLayer *layer = layer_of(config, value);
    return layer ? layer->base_dir : config->cwd;
}

const char *config_variable(Arena *arena, const char *key) {
    char *name = str_upper(arena, str_concat(arena, "CARGO_", key, NULL));
    for (char *c = name; (c = strpbrk(c, ".-"));) {
        *c = '_';
    }
    return name;
}

// The key's variable as a string whose span shows it, or NULL.
static const Toml *variable_of(const Config *config, const char *key) {
    Context *ctx = config->ctx;
    const char *name = config_variable(ctx->arena, key);
    const char *text = process_env(name);
    if (!text) {
        return NULL;
    }
    Toml *value = toml_new_string(ctx->arena, text);
    FileId file = source_add(ctx, str_format(ctx->arena, "<%s>", name), text, value->text_len);
    value->span = (Span){file, 0, (uint32_t)value->text_len};
    return value;
}

static const Toml *strongest(const Config *config, const char *key) {
    const Toml *written = toml_get_path(config->table, key);
    const Toml *variable = is_from_cli(config, written) ? NULL : variable_of(config, key);
    return variable ? variable : written;
}

static const Toml *strongest_string(const Config *config, const char *key) {
    const Toml *value = strongest(config, key);
    return toml_expect(config->ctx, value, TOML_STRING, key) ? value : NULL;
}

Word config_word(const Config *config, const char *key) {
    const Toml *value = strongest_string(config, key);
    return value ? (Word){intern(config->ctx, value->text), value->span} : (Word){0};
}

bool config_bool(const Config *config, const char *key, bool fallback) {
    const Toml *value = strongest(config, key);
    if (!value || layer_of(config, value)) {
        return toml_expect(config->ctx, value, TOML_BOOLEAN, key) ? value->boolean : fallback;
    }
    if (str_eq(value->text, "true") || str_eq(value->text, "false")) {
        return *value->text == 't';
    }
    diag_error(config->ctx, value->span, "`%s` must be `true` or `false`", key);
    return fallback;
}

StrList config_value_list(const Config *config, const Toml *value, const char *what) {
    Context *ctx = config->ctx;
    StrList list = {0};
    if (value && value->kind == TOML_STRING) {
        list = str_split(ctx->arena, value->text, WHITE_SPACE);
    } else if (value && value->kind != TOML_ARRAY) {
        diag_error(ctx, value->span, "`%s` must be a string or an array of them, but is %s", what,
                   toml_kind_name(value->kind));
    } else if (value) {
        VEC_EACH (const TomlRef, item, value->array) {
            if (toml_expect(ctx, *item, TOML_STRING, str_format(ctx->arena, "%s[]", what))) {
                vec_push(ctx->arena, &list, (*item)->text);
            }
        }
    }
    return list;
}

// How many of a list's last words come from `--config`.
static uint32_t count_from_cli(const Config *config, const Toml *value, StrList words) {
    if (!words.len || value->kind != TOML_ARRAY) {
        return is_from_cli(config, value) ? words.len : 0;
    }
    uint32_t count = 0;
    VEC_EACH (const TomlRef, item, value->array) {
        count += (*item)->kind == TOML_STRING && is_from_cli(config, *item);
    }
    return count;
}

StrList config_list(const Config *config, const char *key) {
    Arena *arena = config->ctx->arena;
    const Toml *value = toml_get_path(config->table, key);
    StrList written = config_value_list(config, value, key);
    uint32_t weaker = written.len - count_from_cli(config, value, written);
    StrList list = {0};
    for (uint32_t i = 0; i <= written.len; i++) {
        if (i == weaker) {
            strlist_extend(arena, &list, config_value_list(config, variable_of(config, key), key));
        }
        if (i < written.len) {
            vec_push(arena, &list, written.items[i]);
        }
    }
    return list;
}

static const char *absolute(const Config *config, const Toml *value, const char *path) {
    return path_resolve(config->ctx->arena, config_base_dir(config, value), path);
}

static const char *program_of(const Config *config, const Toml *value, const char *name) {
    return strchr(name, '/') ? absolute(config, value, name) : name;
}

const char *config_path(const Config *config, const char *key) {
    const Toml *value = strongest_string(config, key);
    return value ? absolute(config, value, value->text) : NULL;
}

const char *config_program(const Config *config, const char *key) {
    const Toml *value = strongest_string(config, key);
    return value ? program_of(config, value, value->text) : NULL;
}

StrList config_value_command(const Config *config, const Toml *value, const char *what) {
    size_t errors = diag_error_count(config->ctx);
    StrList command = config_value_list(config, value, what);
    if (command.len) {
        command.items[0] = program_of(config, value, command.items[0]);
    } else if (value && errors == diag_error_count(config->ctx)) {
        diag_error(config->ctx, value->span, "`%s` must name a program", what);
    }
    return command;
}

StrList config_command(const Config *config, const char *key) {
    return config_value_command(config, strongest(config, key), key);
}

StrList config_environment(const Config *config) {
    Context *ctx = config->ctx;
    StrList changes = {0};
    const Toml *table = toml_get_table(ctx, config->table, "env");
    TOML_EACH (entry, table) {
        const Toml *setting = entry->value;
        const Toml *value = setting->kind == TOML_TABLE ? toml_get(setting, "value") : setting;
        if (!toml_expect(ctx, value, TOML_STRING, entry->key) ||
            (process_env(entry->key) && !toml_get_bool(ctx, setting, "force", false))) {
            continue;
        }
        const char *text = value->text;
        if (toml_get_bool(ctx, setting, "relative", false)) {
            text = path_join(ctx->arena, config_base_dir(config, value), text);
        }
        vec_push(ctx->arena, &changes, str_format(ctx->arena, "%s=%s", entry->key, text));
    }
    return changes;
}
