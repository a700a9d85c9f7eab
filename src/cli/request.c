#include "cli/request.h"

#include "base/diag.h"

static const char *chosen_profile(const Options *options) {
    const char *named = options_value(options, "profile");
    if (named) {
        return named;
    }
    if (options_has(options, "release")) {
        return "release";
    }
    return options->request.mode == MODE_TEST    ? "test"
           : options->request.mode == MODE_BENCH ? "bench"
                                                 : "dev";
}

// The profile that `name` inherits from; no name if it has none.
static Word parent_profile(const Session *session, const char *name) {
    Context *ctx = session->ctx;
    const Toml *table = toml_get(toml_get(session->site.workspace->root, "profile"), name);
    Word parent =
        config_word(session->site.config, str_format(ctx->arena, "profile.%s.inherits", name));
    if (!parent.name) {
        parent = toml_get_word(ctx, table, "inherits");
    }
    if (!parent.name) {
        parent.name = str_eq(name, "test") ? "dev" : str_eq(name, "bench") ? "release" : NULL;
    }
    return parent;
}

static void refuse_profile(const Session *session, Word profile) {
    Context *ctx = session->ctx;
    const Toml *profiles = toml_get(session->site.workspace->root, "profile");
    const TomlEntry *defined = toml_entry(profiles, profile.name);
    if (defined) {
        diag_error(ctx, defined->key_span, "the profile `%s` needs an `inherits` key",
                   profile.name);
        return;
    }
    StrList names = str_split(ctx->arena, "dev release test bench", " ");
    TOML_EACH (entry, profiles) {
        strlist_add(ctx->arena, &names, entry->key);
    }
    Diag *diag = diag_error(ctx, profile.span, "the profile `%s` is not defined", profile.name);
    diag_suggest(diag, str_eq(profile.name, "debug") ? "dev" : profile.name, names);
}

// Lists a profile and those that it inherits from.
static void follow_profile(const Session *session, Word profile, StrList *profiles) {
    Context *ctx = session->ctx;
    *profiles = (StrList){0};
    while (!strlist_has(*profiles, profile.name)) {
        vec_push(ctx->arena, profiles, profile.name);
        Word parent = parent_profile(session, profile.name);
        if (str_eq(profile.name, "dev") || str_eq(profile.name, "release")) {
            if (parent.name) {
                diag_error(ctx, parent.span, "the profile `%s` cannot inherit", profile.name);
            }
            return;
        }
        if (!parent.name) {
            refuse_profile(session, profile);
            return;
        }
        profile = parent;
    }
    diag_error(ctx, profile.span, "the profile `%s` inherits from itself", profile.name);
}

// Cargo refuses a faulty profile even when another is chosen.
static void read_profiles(Session *session) {
    size_t errors = diag_error_count(session->ctx);
    follow_profile(session, (Word){chosen_profile(session->options)}, &session->request.profiles);
    TOML_EACH (entry, toml_get(session->site.workspace->root, "profile")) {
        if (diag_error_count(session->ctx) == errors && !str_eq(entry->key, "doc")) {
            follow_profile(session, (Word){entry->key, entry->key_span}, &(StrList){0});
        }
    }
}

static void read_settings(Session *session) {
    Context *ctx = session->ctx;
    Request *request = &session->request;
    const char *text = process_env("ENSIGN_GLOBALS");
    if (text) {
        declarations_parse_settings(ctx, "<ENSIGN_GLOBALS>", text,
                                    &request->settings[LEVEL_ENVIRONMENT]);
    }
    declarations_read_settings(ctx, toml_get(config_table(session->site.config), "globals"),
                               &request->settings[LEVEL_CONFIG]);
    request->environment = process_environment(ctx->arena);
    strlist_extend(ctx->arena, &request->environment, config_environment(session->site.config));
}

static Word configured(const Config *config, const char *key, Word in_manifest) {
    Word word = config_word(config, key);
    return word.name ? word : in_manifest;
}

static void read_unification(Session *session) {
    Context *ctx = session->ctx;
    const Options *options = session->options;
    const Config *config = session->site.config;
    const WorkspaceDeclarations *declared = &session->site.workspace->declarations;
    Request *request = &session->request;

    Word unify = configured(config, "resolver.feature-unification", declared->feature_unification);
    if (unify.name && !options_has(options, "unify")) {
        options_parse_unify(ctx, unify, &request->unify);
    }
    Word sides = configured(config, "resolver.unify-target-host", declared->unify_target_host);
    if (sides.name && !options_has(options, "unify-target-host")) {
        options_parse_unify_sides(ctx, sides, &request->unify_sides);
    }
    request->unify_dev |= config_bool(config, "resolver.unify-dev", declared->unify_dev);

    request->unify_exclude = config_list(config, "resolver.unify-exclude");
    if (!request->unify_exclude.len &&
        !toml_get_path(config_table(config), "resolver.unify-exclude")) {
        VEC_EACH (const Word, member, declared->unify_exclude) {
            vec_push(ctx->arena, &request->unify_exclude, member->name);
        }
    }

    bool flag = options_has(options, "isolate-versions");
    bool isolate =
        flag || config_bool(config, "resolver.isolate-versions", declared->isolate_versions);
    session->isolate_versions = isolate && request->unify == UNIFY_PACKAGE;
    if (isolate && !session->isolate_versions && (flag || !options_has(options, "unify"))) {
        Diag *diag = diag_error(ctx, NO_SPAN, "`isolate-versions` works only in `package` mode");
        diag_help(diag, "add `--unify package`, or set `feature-unification = \"package\"`");
    }
}

// Warns of keys that stand where they have no effect.
static void check_placement(const Session *session) {
    const Workspace *workspace = session->site.workspace;
    Span inheritable = workspace->declarations.inheritable_settings;
    bool inherited = false;
    VEC_EACH (const ManifestRef, member, workspace->members) {
        const Declarations *declarations = &(*member)->declarations;
        if (declarations->workspace_key.file &&
            !str_eq((*member)->path, workspace->root_manifest)) {
            diag_warning(session->ctx, declarations->workspace_key,
                         "this key counts only in the workspace's root manifest");
        }
        inherited |= declarations->inherits_settings;
    }
    if (inheritable.file && !inherited) {
        Diag *diag = diag_warning(session->ctx, inheritable, "no member inherits these settings");
        diag_help(diag, "add `set-globals.workspace = true` to each package that should");
    }
}

bool request_complete(Session *session) {
    size_t errors = diag_error_count(session->ctx);
    Request *request = &session->request;
    *request = session->options->request;
    request->host = session->toolchain.host;
    request->targets = session->toolchain.targets;
    if (!options_has(session->options, "ignore-rust-version")) {
        request->rustc = &session->toolchain.version;
    }
    read_profiles(session);
    read_settings(session);
    read_unification(session);
    check_placement(session);
    return diag_error_count(session->ctx) == errors;
}
