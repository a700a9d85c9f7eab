#include "lower/handoff.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"

#include <inttypes.h>
#include <string.h>

// Its value is a change to the environment, as in `Command.env`.
#define HANDOFF_UNDO HANDOFF "UNDO_"

#define HANDOFF_RUNNER HANDOFF "RUNNER_"
#define HANDOFF_WORD_SEPARATOR "\x1F"

// The path stays the same from run to run, for Cargo keeps rustc's answers only as long as it does.
static const char *link_to_self(const Site *site, const char *name) {
    Arena *arena = site->ctx->arena;
    const char *path = str_format(arena, "%s/tools/%016" PRIx64 "/%s", site->workspace->cache_dir,
                                  hash_text(0, site->self), name);
    if (fs_exists(path) ||
        (fs_make_dirs(arena, path_parent(arena, path)) && fs_symlink(site->self, path))) {
        return path;
    }
    const char *cause = fs_error();
    if (fs_exists(path)) {
        return path; // another run was quicker
    }
    diag_error(site->ctx, NO_SPAN, "could not create `%s`: %s", path, cause);
    return NULL;
}

static void override(Arena *arena, Command *command, const char *name, const char *value) {
    const char *undo = str_format(arena, HANDOFF_UNDO "%s", name);
    const char *old = process_env(name);
    // Inside another ensign's build, what it noted down is still the user's.
    if (!process_env(undo)) {
        command_set_env(arena, command, undo, old ? str_format(arena, "%s=%s", name, old) : name);
    }
    command_set_env(arena, command, name, value);
}

// Build scripts that have no launcher see ensign's tools, and one of them may have started this
// run.
static const char *users_own(Arena *arena, const char *tool, const char *role,
                             const char *variable) {
    tool = tool && handoff_plays(arena, tool, role) ? handoff_get(variable) : tool;
    return tool ? tool : "";
}

static void hide_wrapper(Arena *arena, const char *link, const char *own,
                         ReplacementList *disguises) {
    vec_push(
        arena, disguises,
        (Replacement){str_format(arena, "%s ", link), *own ? str_format(arena, "%s ", own) : ""});
}

// Older versions of sccache do not cache a call with `--remap-path-prefix`, which a mirror needs.
// The flag is then added behind it. Its server remembers a compiler by its path, so each gets a
// link.
static bool offer_remapper(const Site *site, const char *wrapper, Command *cargo) {
    Arena *arena = site->ctx->arena;
    const char *link = NULL;
    if (str_eq(wrapper, "sccache")) {
        const char *rustc = site->toolchain->rustc;
        uint64_t hash = hash_int(hash_text(hash_text(0, rustc), site->toolchain->release),
                                 (uint64_t)fs_info(rustc).modified);
        link =
            link_to_self(site, str_format(arena, "%016" PRIx64 "/" ROLE_REMAPPER "/rustc", hash));
        if (!link) {
            return false;
        }
    }
    command_set_env(arena, cargo, HANDOFF_REMAPPER, link);
    return true;
}

bool handoff_compilers(const Site *site, const char *shadow, Command *cargo,
                       ReplacementList *disguises) {
    Arena *arena = site->ctx->arena;
    const char *own_wrapper =
        users_own(arena, site->toolchain->wrapper, ROLE_WRAPPER, HANDOFF_WRAPPER);
    const char *own_rustdoc =
        users_own(arena, site->toolchain->rustdoc, ROLE_RUSTDOC, HANDOFF_RUSTDOC);
    const char *name = *own_wrapper ? path_file_name(own_wrapper) : "ensign";
    const char *wrapper = link_to_self(site, path_join(arena, ROLE_WRAPPER, name));
    const char *rustdoc = wrapper ? link_to_self(site, ROLE_RUSTDOC) : NULL;
    if (!rustdoc || !offer_remapper(site, name, cargo)) {
        return false;
    }
    command_set_env(arena, cargo, HANDOFF_SHADOW, shadow);
    command_set_env(arena, cargo, HANDOFF_CACHE, site->workspace->cache_dir);
    command_set_env(arena, cargo, HANDOFF_WRAPPER, own_wrapper);
    command_set_env(arena, cargo, HANDOFF_RUSTDOC, own_rustdoc);
    override(arena, cargo, "RUSTC_WRAPPER", wrapper);
    override(arena, cargo, "RUSTDOC", rustdoc);
    hide_wrapper(arena, wrapper, own_wrapper, disguises);
    vec_push(arena, disguises, (Replacement){rustdoc, own_rustdoc});
    return true;
}

bool handoff_fixer(const Site *site, bool clippy, Command *cargo, ReplacementList *disguises) {
    Arena *arena = site->ctx->arena;
    const char *own =
        users_own(arena, site->toolchain->workspace_wrapper, ROLE_FIXER, HANDOFF_WORKSPACE_WRAPPER);
    // Cargo keeps the artifacts of workspace wrappers apart by their paths.
    const char *dir = str_format(arena, "%016" PRIx64, hash_text(clippy, own));
    const char *fixer = link_to_self(site, path_join(arena, dir, ROLE_FIXER));
    if (!fixer) {
        return false;
    }
    hide_wrapper(arena, fixer, own, disguises);
    command_set_env(arena, cargo, HANDOFF_WORKSPACE_WRAPPER, own);
    override(arena, cargo, "RUSTC_WORKSPACE_WRAPPER", fixer);
    if (!clippy) {
        return true;
    }
    // Clippy sets the workspace wrapper and starts the Cargo that CARGO names, which `cargo clippy`
    // would set to itself.
    const char *stand_in = link_to_self(site, path_join(arena, dir, ROLE_CARGO));
    const char *bin = path_parent(arena, site->toolchain->cargo);
    const char *beside = bin ? path_join(arena, bin, "cargo-clippy") : "";
    cargo->argv.items[0] = fs_is_file(beside) ? beside : "cargo-clippy";
    command_set_env(arena, cargo, HANDOFF_CARGO, site->toolchain->cargo);
    command_set_env(arena, cargo, "CARGO", stand_in);
    return stand_in != NULL;
}

// Cargo cannot merge a list with a string that the user's files have, and splits a string at
// spaces.
static Toml *runner_value(const Site *site, const char *key, StrList words, Command *cargo) {
    Arena *arena = site->ctx->arena;
    const Toml *own = toml_get_path(config_table(site->config), key);
    if (!own || own->kind != TOML_STRING) {
        return toml_new_strings(arena, words);
    }
    if (strpbrk(words.items[0], " \t\n")) {
        const char *search = environment_get(command_environment(arena, cargo), "PATH");
        override(
            arena, cargo, "PATH",
            str_format(arena, "%s:%s", search ? search : "", path_parent(arena, words.items[0])));
        words.items[0] = ROLE_RUNNER;
    }
    return toml_new_string(arena, str_join(arena, words, " "));
}

static void set_runner(const Site *site, const Platform *platform, StrList words, Command *cargo) {
    Arena *arena = site->ctx->arena;
    const char *key = str_format(arena, "target.%s.runner", platform->name);
    Buf setting = {.arena = arena};
    StrList parts = str_split(arena, key, ".");
    VEC_EACH (const Str, part, parts) {
        buf_add(&setting, setting.len ? "." : "");
        toml_write_key(&setting, *part);
    }
    buf_add(&setting, "=");
    toml_write_value(&setting, runner_value(site, key, words, cargo));
    command_add(arena, cargo, "--config", setting.data, NULL);
    if (process_env(config_variable(arena, key))) {
        override(arena, cargo, config_variable(arena, key), NULL);
    }
}

// Cargo quotes the arguments, but not the program.
static const char *runner_display(Arena *arena, StrList words) {
    if (words.len < 2) {
        return words.len ? words.items[0] : "";
    }
    Command rest = {{words.items + 1, words.len - 1}};
    return str_format(arena, "%s %s", words.items[0], command_display(arena, &rest));
}

bool handoff_runners(const Site *site, Command *cargo, ReplacementList *disguises) {
    Arena *arena = site->ctx->arena;
    const char *runner = link_to_self(site, ROLE_RUNNER);
    PlatformList targets = site->toolchain->targets;
    StrList done = {0};
    // A proc macro's tests run on the host, whatever the target.
    for (uint32_t i = 0; runner && i <= targets.len; i++) {
        const Platform *platform = i < targets.len ? targets.items[i] : site->toolchain->host;
        if (strlist_has(done, platform->name)) {
            continue;
        }
        vec_push(arena, &done, platform->name);
        StrList words = {0};
        vec_push(arena, &words, runner);
        vec_push(arena, &words, str_format(arena, "%u", i));
        set_runner(site, platform, words, cargo);
        StrList own = toolchain_runner(site->ctx, site->config, platform);
        command_set_env(arena, cargo, str_format(arena, HANDOFF_RUNNER "%u", i),
                        str_join(arena, own, HANDOFF_WORD_SEPARATOR));
        hide_wrapper(arena, str_join(arena, words, " "), runner_display(arena, own), disguises);
    }
    return runner && !diag_error_count(site->ctx);
}

bool handoff_plays(Arena *arena, const char *program, const char *role) {
    bool folder = str_eq(role, ROLE_WRAPPER) || str_eq(role, ROLE_REMAPPER);
    const char *link = folder ? path_parent(arena, program) : program;
    return link && str_eq(path_file_name(link), role);
}

const char *handoff_get(const char *variable) {
    const char *value = process_env(variable);
    return value && *value ? value : NULL;
}

StrList handoff_own_runner(Arena *arena, const char *argument) {
    const char *words = process_env(str_format(arena, HANDOFF_RUNNER "%s", argument));
    return str_split(arena, words ? words : "", HANDOFF_WORD_SEPARATOR);
}

void handoff_undo(Arena *arena, Command *command) {
    StrList environment = process_environment(arena);
    VEC_EACH (const Str, entry, environment) {
        const char *equals = strchr(*entry, '=');
        if (equals && str_starts_with(*entry, HANDOFF)) {
            vec_push(arena, &command->env, str_slice(arena, *entry, (size_t)(equals - *entry)));
        }
        if (equals && str_starts_with(*entry, HANDOFF_UNDO)) {
            vec_push(arena, &command->env, equals + 1);
        }
    }
}
