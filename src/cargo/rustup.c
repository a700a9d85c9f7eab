#include "cargo/rustup.h"

#include "base/fs.h"
#include "base/path.h"
#include "base/process.h"
#include "syntax/toml.h"

typedef struct Choice {
    const char *name; // as written: perhaps without the host, or a path
    const char *source;
    const Toml *wishes; // [toolchain] in rust-toolchain.toml
} Choice;

static const Toml *parse_quietly(Context *ctx, const char *text, size_t len) {
    uint32_t reported = ctx->diags.len;
    const Toml *table = text ? toml_parse(ctx, ctx->arena, 0, text, len, (TomlOptions){0}) : NULL;
    ctx->diags.len = reported;
    return table;
}

// False if `dir` has no toolchain file. One that cannot be understood leaves the name empty.
static bool read_toolchain_file(Context *ctx, const char *dir, const Toml *settings,
                                Choice *choice) {
    Arena *arena = ctx->arena;
    size_t len = 0;
    // The name without an extension wins, and may hold a toolchain's bare name.
    const char *text = fs_read(arena, path_join(arena, dir, "rust-toolchain"), &len);
    StrList lines = str_split(arena, text ? text : "", " \t\r\n");
    text = text ? text : fs_read(arena, path_join(arena, dir, "rust-toolchain.toml"), &len);
    if (!text) {
        return false;
    }
    const Toml *wishes = toml_get(parse_quietly(ctx, text, len), "toolchain");
    const char *name = lines.len == 1 ? lines.items[0] : toml_text(toml_get(wishes, "channel"));
    name = name ? name : toml_text(toml_get(wishes, "path"));
    name = name || !toml_first(wishes) ? name : toml_text(toml_get(settings, "default_toolchain"));
    *choice = (Choice){name ? name : "", "toolchain-file", wishes};
    return true;
}

// The variable comes first. Then the nearest directory with an override or a file decides.
static Choice choose(Context *ctx, const char *cwd, const Toml *settings) {
    Choice choice = {process_env("RUSTUP_TOOLCHAIN"), "env"};
    if (choice.name && *choice.name) {
        return choice;
    }
    for (const char *dir = cwd; dir; dir = path_parent(ctx->arena, dir)) {
        choice =
            (Choice){toml_text(toml_get(toml_get(settings, "overrides"), dir)), "path-override"};
        if (choice.name || read_toolchain_file(ctx, dir, settings, &choice)) {
            return choice;
        }
    }
    return (Choice){toml_text(toml_get(settings, "default_toolchain")), "default"};
}

// The installed toolchain's full name. rustup adds its default host to a channel; unless the
// settings name that, the default toolchain's name ends with it.
static const char *find_installed(Arena *arena, const char *toolchains, const char *name,
                                  const Toml *settings) {
    if (*name && fs_is_dir(path_join(arena, toolchains, name))) {
        return name;
    }
    const char *host = toml_text(toml_get(settings, "default_host_triple"));
    const char *usual = toml_text(toml_get(settings, "default_toolchain"));
    DirList entries;
    fs_list(arena, toolchains, &entries);
    VEC_EACH (const DirEntry, entry, entries) {
        const char *rest = str_after(entry->name, name);
        if (!rest || rest[0] != '-' || (rest[1] >= '0' && rest[1] <= '9')) {
            continue; // `nightly` does not stand for `nightly-2026-01-01`
        }
        if (host ? str_eq(rest + 1, host) : usual && str_ends_with(usual, rest)) {
            return entry->name;
        }
    }
    return NULL;
}

// Components are listed as `rust-src`, `rust-std-TARGET` or `clippy-preview-HOST`.
static bool has_all(Arena *arena, StrList installed, const char *prefix, const Toml *wanted) {
    for (uint32_t i = 0; wanted && wanted->kind == TOML_ARRAY && i < wanted->array.len; i++) {
        const Toml *item = wanted->array.items[i];
        bool found = false;
        VEC_EACH (const Str, component, installed) {
            const char *rest =
                item->kind == TOML_STRING
                    ? str_after(*component, str_format(arena, "%s%s", prefix, item->text))
                    : NULL;
            found |= rest && (!*rest || (*rest == '-' && !*prefix));
        }
        if (!found) {
            return false;
        }
    }
    return true;
}

static bool is_complete(Arena *arena, const char *dir, const Toml *wishes) {
    if (!wishes) {
        return true;
    }
    const char *text = fs_read(arena, path_join(arena, dir, "lib/rustlib/components"), NULL);
    StrList installed = str_split(arena, text ? text : "", "\n");
    return has_all(arena, installed, "", toml_get(wishes, "components")) &&
           has_all(arena, installed, "rust-std-", toml_get(wishes, "targets"));
}

Rustup rustup_choose(Context *ctx, const char *cwd) {
    Arena *arena = ctx->arena;
    const char *home = process_env("RUSTUP_HOME");
    if (!home || !*home) {
        const char *user = process_home(arena);
        home = path_join(arena, user ? user : "/", ".rustup");
    }
    home = path_join(arena, cwd, home);
    size_t len = 0;
    const char *text = fs_read(arena, path_join(arena, home, "settings.toml"), &len);
    const Toml *settings = parse_quietly(ctx, text, len);
    Choice choice = choose(ctx, cwd, settings);
    Rustup rustup = {home, choice.name, choice.source};
    const char *toolchains = path_join(arena, home, "toolchains");
    const char *installed =
        choice.name ? find_installed(arena, toolchains, choice.name, settings) : NULL;
    if (installed) {
        rustup.name = installed;
        rustup.dir = path_join(arena, toolchains, installed);
        rustup.incomplete = !is_complete(arena, rustup.dir, choice.wishes);
    }
    return rustup;
}

// A proxy is a link to, or a copy of, the rustup beside it.
bool rustup_is_proxy(Arena *arena, const char *program) {
    const char *dir = path_parent(arena, program);
    FileInfo rustup = fs_info(path_join(arena, dir ? dir : ".", "rustup"));
    return rustup.kind == FILE_REGULAR && rustup.size == fs_info(program).size;
}

const char *rustup_tool(Arena *arena, const Rustup *rustup, const char *name) {
    if (!rustup->dir || rustup->incomplete) {
        return NULL;
    }
    const char *path = str_format(arena, "%s/bin/%s", rustup->dir, name);
    return fs_is_file(path) ? path : NULL;
}

static void prepend_dir(Arena *arena, Command *command, const char *variable, const char *dir) {
    const char *old = process_env(variable);
    if (!old || !*old) {
        command_set_env(arena, command, variable, dir);
    } else if (!strlist_has(str_split(arena, old, ":"), dir)) {
        command_set_env(arena, command, variable, str_format(arena, "%s:%s", dir, old));
    }
}

// Build scripts may watch any of these, so they are as plain Cargo would have them.
StrList rustup_environment(Arena *arena, const Rustup *rustup, const char *cargo_home) {
    Command command = {0};
    command_set_env(arena, &command, "CARGO_HOME", cargo_home);
    command_set_env(arena, &command, "RUSTUP_HOME", rustup->home);
    command_set_env(arena, &command, "RUSTUP_TOOLCHAIN", rustup->name);
    if (!process_env("RUSTUP_TOOLCHAIN_SOURCE")) {
        command_set_env(arena, &command, "RUSTUP_TOOLCHAIN_SOURCE", rustup->source);
    }
    prepend_dir(arena, &command, "LD_LIBRARY_PATH", path_join(arena, rustup->dir, "lib"));
    prepend_dir(arena, &command, "PATH", path_join(arena, cargo_home, "bin"));
    return command.env;
}
