#include "cargo/toolchain.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/map.h"
#include "base/path.h"
#include "cargo/probe.h"
#include "cargo/rustup.h"
#include "cargo/target_config.h"

#include <string.h>

#define OLDEST_MINOR 85
#define INCLUDE_MINOR 94

typedef struct Search {
    Context *ctx;
    const Config *config;
    Toolchain *toolchain;
    Rustup rustup;
    bool bypassed; // one of rustup's proxies
    Probe probe;
} Search;

// The program's path, past rustup's proxy where that is the same; `name` if it is not found.
static const char *locate(Search *search, const char *name) {
    Arena *arena = search->ctx->arena;
    const char *path = strchr(name, '/') ? name : process_find_other(arena, name);
    if (!path) {
        return name;
    }
    path = path_join(arena, config_cwd(search->config), path);
    const char *own = rustup_is_proxy(arena, path)
                          ? rustup_tool(arena, &search->rustup, path_file_name(path))
                          : NULL;
    search->bypassed |= own != NULL;
    return own ? own : path;
}

// NULL if the user has not chosen one. An empty variable undoes the configuration's choice.
static const char *locate_chosen(Search *search, const char *variable, const char *key) {
    const char *name = process_env(variable);
    name = name ? name : config_program(search->config, key);
    return name && *name ? locate(search, name) : NULL;
}

// Cargo tells its plug-ins where it is through CARGO. So does ensign, and then it names ensign.
static const char *locate_cargo(Search *search) {
    Arena *arena = search->ctx->arena;
    const char *given = process_env("CARGO");
    if (given && strchr(given, '/') && str_eq(path_file_name(given), "cargo") &&
        fs_is_file(given) && !process_is_self(arena, given)) {
        return locate(search, given);
    }
    if (given) {
        vec_push(arena, &search->toolchain->env, "CARGO");
    }
    return locate(search, "cargo");
}

static void find_tools(Search *search) {
    Toolchain *toolchain = search->toolchain;
    const char *rustc = locate_chosen(search, "RUSTC", "build.rustc");
    const char *rustdoc = locate_chosen(search, "RUSTDOC", "build.rustdoc");
    toolchain->cargo = locate_cargo(search);
    toolchain->rustc = rustc ? rustc : locate(search, "rustc");
    toolchain->rustdoc = rustdoc ? rustdoc : locate(search, "rustdoc");
    if (search->bypassed) {
        Arena *arena = search->ctx->arena;
        strlist_extend(
            arena, &toolchain->env,
            rustup_environment(arena, &search->rustup, config_cargo_home(search->config)));
    }
}

// Like Cargo, ask through the wrappers and under [env]: either may change the answer.
static void prepare_probe(Search *search) {
    Arena *arena = search->ctx->arena;
    Probe *probe = &search->probe;
    Toolchain *toolchain = search->toolchain;
    toolchain->wrapper = locate_chosen(search, "RUSTC_WRAPPER", "build.rustc-wrapper");
    toolchain->workspace_wrapper =
        locate_chosen(search, "RUSTC_WORKSPACE_WRAPPER", "build.rustc-workspace-wrapper");
    const char *programs[] = {toolchain->wrapper, toolchain->workspace_wrapper, toolchain->rustc};
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        if (programs[i]) {
            vec_push(arena, &probe->rustc.argv, programs[i]);
            probe_watch(probe, programs[i]);
        }
    }
    StrList configured = config_environment(search->config);
    strlist_extend(arena, &probe->rustc.env, search->toolchain->env);
    strlist_extend(arena, &probe->rustc.env, configured);
    command_set_env(arena, &probe->rustc, "RUSTC_LOG", NULL);
    probe->rustc.cwd = config_cwd(search->config);

    probe->identity = hash_text(probe->identity, str_join(arena, configured, "\n"));
    probe->identity = hash_text(probe->identity, process_env("RUSTC_BOOTSTRAP"));
    probe->identity = hash_text(probe->identity, process_env("RUST_TARGET_PATH"));
    // What looks like rustc may be a script that ends up in rustup.
    probe->identity = hash_text(probe->identity, search->rustup.name);
    if (search->rustup.dir) {
        probe_watch(probe, path_join(arena, search->rustup.dir, "bin/rustc"));
    } else if (rustup_is_proxy(arena, search->toolchain->rustc)) {
        probe->cache_dir = NULL; // nothing would tell us that the toolchain was updated
    }
}

static const char *find_field(StrList lines, const char *label) {
    VEC_EACH (const Str, line, lines) {
        if (str_starts_with(*line, label)) {
            return *line + strlen(label);
        }
    }
    return NULL;
}

// Fills in the release, and returns the host's triple. NULL after an error.
static Name ask_version(Search *search) {
    Context *ctx = search->ctx;
    Toolchain *toolchain = search->toolchain;
    Command question = {0};
    command_add(ctx->arena, &question, "-vV", NULL);
    const char *answer = probe_ask(&search->probe, question.argv);
    if (!answer) {
        return NULL;
    }
    StrList lines = str_split(ctx->arena, answer, "\r\n");
    const char *host = find_field(lines, "host: ");
    toolchain->release = find_field(lines, "release: ");
    if (!host || !toolchain->release || version_parse(toolchain->release, &toolchain->version)) {
        diag_error(ctx, NO_SPAN, "`%s -vV` does not give a host and a release, as rustc would",
                   command_display(ctx->arena, &search->probe.rustc));
        return NULL;
    }
    if (toolchain->version.major == 1 && toolchain->version.minor < OLDEST_MINOR) {
        Diag *diag = diag_error(ctx, NO_SPAN,
                                "ensign needs Cargo and rustc 1.%d or later, but "
                                "this toolchain is %s",
                                OLDEST_MINOR, toolchain->release);
        diag_note(diag, "the compiler is `%s`", toolchain->rustc);
        return NULL;
    }
    toolchain->nightly =
        strstr(toolchain->release, "-nightly") || strstr(toolchain->release, "-dev");
    return intern(ctx, host);
}

// Warns of configuration that this Cargo and ensign would take differently.
static void check_config(const Search *search) {
    static const char *const not_modelled[] = {
        "avoid-dev-deps",         "bindeps",  "build-std",
        "feature-unification",    "features", "host-config",
        "target-applies-to-host",
    };
    Context *ctx = search->ctx;
    const Toolchain *toolchain = search->toolchain;
    Span include = config_include(search->config);
    if (include.file && toolchain->version.major == 1 && toolchain->version.minor < INCLUDE_MINOR) {
        diag_warning(ctx, include,
                     "ensign follows `include`, but Cargo %s ignores it: that needs 1.%d",
                     toolchain->release, INCLUDE_MINOR);
    }
    // A stable Cargo ignores [unstable].
    const Toml *unstable =
        toolchain->nightly ? toml_get(config_table(search->config), "unstable") : NULL;
    for (size_t i = 0; i < COUNT_OF(not_modelled); i++) {
        const TomlEntry *entry = toml_entry(unstable, not_modelled[i]);
        if (entry && (entry->value->kind != TOML_BOOLEAN || entry->value->boolean)) {
            diag_warning(ctx, entry->key_span,
                         "ensign does not model `unstable.%s`, so Cargo may not build as planned",
                         entry->key);
        }
    }
}

static bool ask_cfgs(const Search *search, StrList rustflags, Platform *platform) {
    Context *ctx = search->ctx;
    Command question = {0};
    strlist_extend(ctx->arena, &question.argv, rustflags);
    if (platform->argument) {
        command_add(ctx->arena, &question, "--target", platform->argument, NULL);
    }
    // Cargo asks about all crate types at once. With a proc macro among them, rustc leaves out
    // `target_feature = "crt-static"` even where it is the default, and adds `proc_macro`.
    command_add(ctx->arena, &question, "--crate-type=bin,rlib,dylib,cdylib,staticlib,proc-macro",
                "--print=cfg", "-Wwarnings", NULL);
    const char *answer = probe_ask(&search->probe, question.argv);
    StrList lines = str_split(ctx->arena, answer ? answer : "", "\r\n");
    platform->cfgs = (CfgSet){0};
    VEC_EACH (const Str, line, lines) {
        Cfg cfg;
        if (!cfg_parse(ctx, *line, strlen(*line), &cfg)) {
            diag_error(ctx, NO_SPAN, "rustc prints `%s` as a cfg, which Cargo cannot parse", *line);
            return false;
        }
        if (!str_eq(*line, "proc_macro")) {
            vec_push(ctx->arena, &platform->cfgs, cfg);
        }
    }
    return answer != NULL;
}

// Flags make cfgs, and cfgs choose flags. Cargo goes round this loop at most twice, settled or not.
static bool ask_cfgs_with_flags(const Search *search, Platform *platform) {
    Context *ctx = search->ctx;
    size_t errors = diag_error_count(ctx);
    StrList first = target_config_rustflags(ctx, search->config, platform);
    if (diag_error_count(ctx) != errors || !ask_cfgs(search, first, platform)) {
        return false;
    }
    StrList second = target_config_rustflags(ctx, search->config, platform);
    return str_eq(str_join(ctx->arena, first, "\n"), str_join(ctx->arena, second, "\n")) ||
           ask_cfgs(search, second, platform);
}

static const Platform *load_platform(const Search *search, Name name, const char *argument,
                                     bool with_flags) {
    Platform *platform = NEW(search->ctx->arena, Platform);
    *platform = (Platform){.name = name, .argument = argument};
    platform->overridden_links = target_config_links(search->ctx, search->config, platform);
    bool ok = with_flags ? ask_cfgs_with_flags(search, platform)
                         : ask_cfgs(search, (StrList){0}, platform);
    return ok ? platform : NULL;
}

// `build.target` is one target or a list. A target file's path starts where it was written.
static StrList configured_targets(const Search *search) {
    Arena *arena = search->ctx->arena;
    const Config *config = search->config;
    const Toml *written = toml_get_path(config_table(config), "build.target");
    StrList targets = {0};
    if (written && written->kind == TOML_ARRAY) {
        targets = config_list(config, "build.target");
        VEC_EACH (Str, target, targets) {
            if (str_ends_with(*target, ".json")) {
                *target = path_join(arena, config_base_dir(config, written), *target);
            }
        }
        return targets;
    }
    Name one = config_word(config, "build.target").name;
    if (one) {
        vec_push(arena, &targets,
                 str_ends_with(one, ".json") ? config_path(config, "build.target") : one);
    }
    return targets;
}

// The values of `--target` as Cargo takes them: sorted, and each once.
static bool normalize_targets(const Search *search, Name host, StrList given, StrList *targets) {
    Context *ctx = search->ctx;
    VEC_EACH (const Str, written, given) {
        const char *target = str_trim(ctx->arena, *written);
        if (!*target) {
            diag_error(ctx, NO_SPAN, "the target's name is empty");
            return false;
        }
        if (str_ends_with(target, ".json") && !(target = fs_canonical(ctx->arena, target))) {
            diag_error(ctx, NO_SPAN, "cannot read the target file `%s`: %s", *written, fs_error());
            return false;
        }
        strlist_add(ctx->arena, targets, str_eq(target, "host-tuple") ? host : target);
    }
    strlist_sort(targets);
    return true;
}

static Name name_of_target(Context *ctx, const char *target) {
    if (!str_ends_with(target, ".json")) {
        return intern(ctx, target);
    }
    const char *file = path_file_name(target);
    return intern_slice(ctx, file, strlen(file) - strlen(".json"));
}

static bool load_platforms(const Search *search, Name host, StrList targets) {
    Context *ctx = search->ctx;
    Toolchain *toolchain = search->toolchain;
    // With any `--target`, even the host's own triple, the host side gets no flags.
    toolchain->host = load_platform(search, host, NULL, !targets.len);
    if (!targets.len) {
        vec_push(ctx->arena, &toolchain->targets, toolchain->host);
    }
    VEC_EACH (const Str, target, targets) {
        const Platform *platform =
            load_platform(search, name_of_target(ctx, *target), *target, true);
        if (!platform) {
            return false;
        }
        vec_push(ctx->arena, &toolchain->targets, platform);
    }
    return toolchain->host != NULL;
}

bool toolchain_load(Context *ctx, const Config *config, StrList targets, const char *cache_dir,
                    Toolchain *toolchain) {
    size_t errors = diag_error_count(ctx);
    *toolchain = (Toolchain){0};
    Search search = {
        .ctx = ctx,
        .config = config,
        .toolchain = toolchain,
        .rustup = rustup_choose(ctx, config_cwd(config)),
        .probe = {.ctx = ctx, .cache_dir = cache_dir},
    };
    find_tools(&search);
    prepare_probe(&search);
    Name host = ask_version(&search);
    if (!host) {
        return false;
    }
    check_config(&search);
    StrList wanted = {0};
    return normalize_targets(&search, host, targets.len ? targets : configured_targets(&search),
                             &wanted) &&
           load_platforms(&search, host, wanted) && diag_error_count(ctx) == errors;
}
