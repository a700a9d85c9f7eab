// Finds the configuration's layers and merges them, from the weakest to the strongest.
#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "base/process.h"
#include "cargo/config_layers.h"

#include <string.h>

#define MAX_INCLUDE_DEPTH 64

// The files that one file or argument has led to.
typedef struct Includes {
    bool from_cli;
    StrList seen;
    int depth;
} Includes;

// Lists add up across layers, except those that are one command. `key` ends with a dot.
static bool is_command(const char *key) {
    static const char *const patterns[] = {"target.*.runner.", "regist*.credential-provider.",
                                           "credential-alias.*", "doc.browser."};
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        if (str_glob_match(patterns[i], key)) {
            return true;
        }
    }
    return false;
}

static bool is_container(const Toml *value) {
    return value->kind == TOML_TABLE || value->kind == TOML_ARRAY;
}

static bool merge(Context *ctx, Toml *into, const Toml *from, const char *prefix) {
    bool ok = true;
    TOML_EACH (entry, from) {
        Toml *value = entry->value;
        TomlEntry *old = toml_entry(into, entry->key);
        const char *key = old ? str_format(ctx->arena, "%s%s.", prefix, entry->key) : NULL;
        if (old && old->value->kind != value->kind &&
            (is_container(old->value) || is_container(value))) {
            Diag *diag = diag_error(ctx, value->span, "cannot merge the configuration's `%s%s`",
                                    prefix, entry->key);
            diag_label(diag, value->span, "this is %s", toml_kind_name(value->kind));
            diag_label(diag, old->value->span, "but this is %s", toml_kind_name(old->value->kind));
            ok = false;
        } else if (old && value->kind == TOML_TABLE) {
            ok = merge(ctx, old->value, value, key) && ok;
            old->value->span = value->span;
        } else if (old && value->kind == TOML_ARRAY && !is_command(key)) {
            VEC_EACH (const TomlRef, item, value->array) {
                vec_push(ctx->arena, &old->value->array, *item);
            }
            old->value->span = value->span;
        } else {
            toml_set(ctx->arena, into, entry->key, value);
            toml_entry(into, entry->key)->key_span = entry->key_span;
        }
    }
    return ok;
}

static bool check_kinds(Context *ctx, const Toml *value) {
    if (value->kind == TOML_FLOAT || value->kind == TOML_DATETIME) {
        Diag *diag = diag_error(ctx, value->span, "Cargo's configuration cannot hold %s",
                                toml_kind_name(value->kind));
        diag_help(diag, "write it as a string: `\"%s\"`", value->text);
        return false;
    }
    bool ok = true;
    TOML_EACH (entry, value) {
        ok = check_kinds(ctx, entry->value) && ok;
    }
    for (uint32_t i = 0; value->kind == TOML_ARRAY && i < value->array.len; i++) {
        ok = check_kinds(ctx, value->array.items[i]) && ok;
    }
    return ok;
}

static bool add_file(Config *config, const char *path, Includes *includes);

// `item` is "file.toml" or `{ path = "file.toml", optional = true }`.
static bool add_include(Config *config, const Toml *item, const char *dir, Includes *includes) {
    Context *ctx = config->ctx;
    const Toml *written = item->kind == TOML_TABLE ? toml_get(item, "path") : item;
    if (!written || written->kind != TOML_STRING) {
        diag_error(ctx, item->span,
                   "each item of `include` must be a path, or a table with `path`");
        return false;
    }
    if (!str_ends_with(written->text, ".toml") || strpbrk(written->text, "*?[]{}")) {
        diag_error(ctx, written->span,
                   "an included path must end with `.toml`, and cannot be a pattern or template");
        return false;
    }
    const Toml *optional = toml_get(item, "optional");
    if (optional && !toml_expect(ctx, optional, TOML_BOOLEAN, "optional")) {
        return false;
    }
    const char *path = path_join(ctx->arena, dir, written->text);
    if (!fs_exists(path)) {
        if (!optional || !optional->boolean) {
            diag_error(ctx, written->span, "cannot include `%s`: %s", path, fs_error());
        }
        return optional && optional->boolean;
    }
    // Cargo also takes it for a cycle when two files include the same third one.
    if (strlist_has(includes->seen, path) || includes->depth == MAX_INCLUDE_DEPTH) {
        diag_error(ctx, written->span, "`%s` is included in a cycle, or more than once",
                   written->text);
        return false;
    }
    includes->depth++;
    bool ok = add_file(config, path, includes);
    includes->depth--;
    return ok;
}

// What a layer includes, starting from `dir`, is weaker than the layer itself.
static bool add_layer(Config *config, Toml *table, const char *dir, const char *base_dir,
                      Includes *includes) {
    Context *ctx = config->ctx;
    vec_push(ctx->arena, &config->layers,
             (ConfigLayer){table->span.file, base_dir, includes->from_cli});
    const Toml *list = toml_remove(table, "include");
    if (!check_kinds(ctx, table) || (list && !toml_expect(ctx, list, TOML_ARRAY, "include"))) {
        return false;
    }
    for (uint32_t i = 0; list && i < list->array.len; i++) {
        config->include = list->span;
        if (!add_include(config, list->array.items[i], dir, includes)) {
            return false;
        }
    }
    return merge(ctx, config->table, table, "");
}

static bool add_file(Config *config, const char *path, Includes *includes) {
    Arena *arena = config->ctx->arena;
    vec_push(arena, &includes->seen, path);
    Toml *table = toml_parse_file(config->ctx, arena, path, (TomlOptions){0});
    // Relative paths start above the file's folder, whether or not that is named `.cargo`.
    const char *dir = path_parent(arena, path);
    const char *above = path_parent(arena, dir);
    return table && add_layer(config, table, dir, above ? above : dir, includes);
}

// Whether the argument is one `a.b.c = value`, with no header, inline table or comment.
static bool is_one_setting(const Toml *value, const char *argument) {
    while (value->kind == TOML_TABLE) {
        if (value->table.len != 1 || argument[value->span.start] == '{') {
            return false;
        }
        value = value->table.items[0].value;
    }
    const char *rest = argument + value->span.end;
    return !strchr("[#", argument[strspn(argument, " \t\r\n")]) && !rest[strspn(rest, " \t\r\n")];
}

static bool add_argument(Config *config, const char *argument, Includes *includes) {
    Context *ctx = config->ctx;
    const char *path = path_join(ctx->arena, config->cwd, argument);
    if (*argument && fs_exists(path)) {
        return add_file(config, path, includes);
    }
    size_t len = strlen(argument);
    FileId file = source_add(ctx, "<--config>", argument, len);
    Toml *table = NULL;
    if (strchr(argument, '=')) {
        table = toml_parse(ctx, ctx->arena, file, argument, len, (TomlOptions){0});
        if (!table) {
            return false;
        }
    }
    if (!table || !is_one_setting(table, argument)) {
        Diag *diag = diag_error(
            ctx, NO_SPAN, "`--config %s` is neither an existing file nor one setting", argument);
        diag_help(diag, "a setting is a dotted key and a value that is no table, as in "
                        "`--config 'build.jobs = 2'`");
        return false;
    }
    return add_layer(config, table, config->cwd, config->cwd, includes);
}

// The name without an extension is the older one, and wins where both exist.
static const char *find_file(Arena *arena, const char *dir) {
    if (!fs_is_dir(dir)) {
        return NULL;
    }
    const char *old = path_join(arena, dir, "config");
    const char *path = fs_exists(old) ? old : path_join(arena, dir, "config.toml");
    return fs_exists(path) ? path : NULL;
}

// From the strongest: the working directory's, those above it, and the home's unless it was met.
static StrList find_files(const Config *config) {
    Arena *arena = config->ctx->arena;
    StrList files = {0};
    const char *in_home = find_file(arena, config->home);
    const char *real_home = in_home ? fs_canonical(arena, config->home) : NULL;
    for (const char *dir = config->cwd; dir; dir = path_parent(arena, dir)) {
        const char *folder = path_join(arena, dir, ".cargo");
        const char *path = find_file(arena, folder);
        if (path) {
            vec_push(arena, &files, path);
            in_home = in_home && str_eq(fs_canonical(arena, folder), real_home) ? NULL : in_home;
        }
    }
    if (in_home) {
        vec_push(arena, &files, in_home);
    }
    return files;
}

static const char *find_home(Context *ctx, const char *cwd) {
    const char *given = process_env("CARGO_HOME");
    if (given && *given) {
        return path_resolve(ctx->arena, cwd, given);
    }
    const char *user = process_home(ctx->arena);
    if (!user) {
        diag_error(ctx, NO_SPAN, "cannot find Cargo's home: neither CARGO_HOME nor HOME is set");
    }
    return user ? path_resolve(ctx->arena, cwd, path_join(ctx->arena, user, ".cargo")) : NULL;
}

Config *config_load(Context *ctx, const char *cwd, StrList arguments) {
    Config *config = NEW(ctx->arena, Config);
    *config = (Config){ctx, cwd, find_home(ctx, cwd), toml_new(ctx->arena, TOML_TABLE)};
    if (!config->home) {
        return NULL;
    }
    bool ok = true;
    StrList files = find_files(config);
    for (uint32_t i = files.len; i-- > 0;) {
        ok = add_file(config, files.items[i], &(Includes){0}) && ok;
    }
    Includes from_cli = {.from_cli = true};
    VEC_EACH (const Str, argument, arguments) {
        ok = add_argument(config, *argument, &from_cli) && ok;
    }
    return ok ? config : NULL;
}
