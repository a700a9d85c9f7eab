// Finds ensign's keys in a package, a workspace or an overlay.
#include "cargo/declarations_keys.h"

#include "cargo/manifest.h"
#include "syntax/semver.h"

#define SPEECH_KEYS "propose-globals require-globals"
#define CLAIM_KEYS "requires provides"
#define WORKSPACE_KEYS                                                                       \
    "profile overlay catalog feature-unification unify-exclude unify-target-host unify-dev " \
    "isolate-versions"

typedef struct Reader {
    Context *ctx;
    const Toml *workspace; // the root manifest, or NULL
    Declarations *out;
    const Toml *overlay; // the overlay's table, if that is what is being read
    const Leniency *leniency;
} Reader;

void keys_check_known(Context *ctx, const Toml *table, const char *known) {
    TOML_EACH (entry, table) {
        if (!str_has_word(known, entry->key)) {
            Diag *diag = diag_warning(ctx, entry->key_span, "unused manifest key `%s`", entry->key);
            diag_suggest(diag, entry->key, str_split(ctx->arena, known, " "));
        }
    }
}

const Toml *keys_workspace_value(const Toml *manifest, const char *key, const char *subkey) {
    const Toml *native = toml_get(toml_get(manifest, "workspace"), key);
    const Toml *portable = toml_get(toml_get_path(manifest, PORTABLE_WORKSPACE), key);
    if (subkey) {
        native = toml_get(native, subkey);
        portable = toml_get(portable, subkey);
    }
    return native ? native : portable;
}

static void read_claim_list(const Reader *reader, const Toml *table, const char *key,
                            Name feature) {
    Context *ctx = reader->ctx;
    WordList names = toml_get_words(ctx, table, key);
    VEC_EACH (const Word, name, names) {
        if (!*name->name || str_eq(name->name, "global:")) {
            diag_error(ctx, name->span, "a capability needs a name");
        }
        Claim claim = {
            .capability = *name,
            .provides = str_eq(key, "provides"),
            .feature = feature,
            .advisory = toml_get_word(ctx, toml_get(reader->overlay, "advisory"), name->name).name,
            .leniency = reader->leniency,
            .from_overlay = reader->overlay != NULL,
        };
        vec_push(ctx->arena, &reader->out->claims, claim);
    }
}

static void read_claims(const Reader *reader, const Toml *table, Name feature) {
    read_claim_list(reader, table, "requires", feature);
    read_claim_list(reader, table, "provides", feature);
}

static void read_speech(const Reader *reader, const Toml *table, Setting place) {
    Context *ctx = reader->ctx;
    keys_read_settings(ctx, toml_get_table(ctx, table, "propose-globals"), place,
                       &reader->out->proposals);
    keys_read_settings(ctx, toml_get_table(ctx, table, "require-globals"), place,
                       &reader->out->requirements);
}

static void read_set_globals(const Reader *reader, const Toml *table, Setting place) {
    Context *ctx = reader->ctx;
    const Toml *own = toml_get_table(ctx, table, "set-globals");
    keys_read_settings(ctx, own, place, &reader->out->settings);
    if (manifest_inherits(own)) {
        reader->out->inherits_settings = true;
        const Toml *inherited = keys_workspace_value(reader->workspace, "set-globals", NULL);
        if (toml_expect(ctx, inherited, TOML_TABLE, "set-globals")) {
            keys_read_settings(ctx, inherited, place, &reader->out->settings);
        } else if (!inherited) {
            diag_error(ctx, toml_entry(own, "workspace")->key_span,
                       "there is no `workspace.set-globals` to inherit");
        }
    }
}

// Cargo's own keys share the native tables, and the manifest's reader judges those.
static void read_targets(const Reader *reader, const Toml *targets, bool native) {
    Context *ctx = reader->ctx;
    TOML_EACH (entry, targets) {
        const Toml *table = entry->value;
        if (native && !toml_get(table, "globals") && !toml_get(table, "set-globals") &&
            !toml_get(table, "propose-globals") && !toml_get(table, "require-globals")) {
            continue;
        }
        Setting place = {.condition = condition_parse(ctx, entry->key, entry->key_span)};
        if (!place.condition || !toml_expect(ctx, table, TOML_TABLE, entry->key)) {
            continue;
        }
        if (!native) {
            keys_check_known(ctx, table,
                             reader->overlay ? "globals " SPEECH_KEYS
                                             : "globals set-globals dependencies "
                                               "build-dependencies dev-dependencies " SPEECH_KEYS);
        }
        keys_read_target_globals(ctx, toml_get_table(ctx, table, "globals"), place.condition,
                                 reader->out);
        read_set_globals(reader, table, place);
        read_speech(reader, table, place);
    }
}

static void read_features(const Reader *reader, const Toml *features, bool native) {
    Context *ctx = reader->ctx;
    TOML_EACH (entry, features) {
        const Toml *table = entry->value;
        if (native ? table->kind != TOML_TABLE : !toml_expect(ctx, table, TOML_TABLE, entry->key)) {
            continue;
        }
        const TomlEntry *enables = toml_entry(table, "enables");
        if (enables && reader->overlay) {
            Diag *diag = diag_error(ctx, enables->key_span,
                                    "an overlay cannot change what a feature enables");
            diag_help(diag, "declare a global whose `when` turns the features on");
        }
        keys_check_known(ctx, table, "enables " CLAIM_KEYS " " SPEECH_KEYS);
        Name feature = intern(ctx, entry->key);
        read_claims(reader, table, feature);
        read_speech(reader, table, (Setting){.feature = feature});
    }
}

static Span find_workspace_key(const Toml *table) {
    TOML_EACH (entry, table) {
        if (str_has_word(WORKSPACE_KEYS, entry->key)) {
            return entry->key_span;
        }
    }
    return NO_SPAN;
}

bool declarations_read(Context *ctx, const Toml *manifest, const Toml *workspace,
                       Declarations *declarations) {
    size_t errors = diag_error_count(ctx);
    Reader reader = {.ctx = ctx, .workspace = workspace, .out = declarations};
    const Toml *package = toml_get(manifest, "package");
    const Toml *portable = toml_get_table(ctx, toml_get(package, "metadata"), "ensign");

    keys_read_globals(ctx, toml_get_table(ctx, manifest, "globals"), workspace, false,
                      declarations);
    keys_read_globals(ctx, toml_get_table(ctx, portable, "globals"), workspace, false,
                      declarations);
    read_targets(&reader, toml_get(manifest, "target"), true);
    read_targets(&reader, toml_get_table(ctx, portable, "target"), false);
    read_features(&reader, toml_get(manifest, "features"), true);
    read_features(&reader, toml_get_table(ctx, portable, "features"), false);
    read_claims(&reader, manifest, NULL);
    for (int i = 0; i < (portable ? 2 : 1); i++) {
        const Toml *table = i == 0 ? package : portable;
        read_set_globals(&reader, table, (Setting){0});
        read_speech(&reader, table, (Setting){0});
        read_claims(&reader, table, NULL);
    }
    if (portable) {
        keys_check_known(ctx, portable,
                         "globals set-globals target features " CLAIM_KEYS " " SPEECH_KEYS
                         " " WORKSPACE_KEYS);
        declarations->workspace_key = find_workspace_key(portable);
    }
    return diag_error_count(ctx) == errors;
}

static Overlay read_overlay(Context *ctx, Word package, const Toml *table, const Toml *workspace) {
    keys_check_known(
        ctx, table,
        "version globals target features advisory unless-env unless-features " CLAIM_KEYS
        " " SPEECH_KEYS);
    Word version = toml_get_word(ctx, table, "version");
    const char *fault = version.name ? version_req_check(version.name) : NULL;
    if (fault) {
        diag_error(ctx, version.span, "`%s` is not a version requirement: %s", version.name, fault);
    }
    Leniency *leniency = NEW(ctx->arena, Leniency);
    leniency->unless_env = toml_get_words(ctx, table, "unless-env");
    leniency->unless_features = toml_get_words(ctx, table, "unless-features");

    Overlay overlay = {.package = package, .version = version.name};
    Reader reader = {ctx, workspace, &overlay.declarations, table, leniency};
    keys_read_globals(ctx, toml_get_table(ctx, table, "globals"), workspace, true, reader.out);
    read_targets(&reader, toml_get_table(ctx, table, "target"), false);
    read_features(&reader, toml_get_table(ctx, table, "features"), false);
    read_claims(&reader, table, NULL);
    read_speech(&reader, table, (Setting){0});
    return overlay;
}

static void read_overlays(Context *ctx, Word package, const Toml *value, const Toml *workspace,
                          OverlayList *overlays) {
    bool several = value->kind == TOML_ARRAY;
    for (uint32_t i = 0; i < (several ? value->array.len : 1); i++) {
        const Toml *table = several ? value->array.items[i] : value;
        if (toml_expect(ctx, table, TOML_TABLE, package.name)) {
            Overlay overlay = read_overlay(ctx, package, table, workspace);
            vec_push(ctx->arena, overlays, overlay);
        }
    }
}

bool declarations_read_overlays(Context *ctx, Word package, const Toml *value,
                                OverlayList *overlays) {
    size_t errors = diag_error_count(ctx);
    read_overlays(ctx, package, value, NULL, overlays);
    return diag_error_count(ctx) == errors;
}

static void read_profiles(Context *ctx, const Toml *profiles, SettingList *settings) {
    TOML_EACH (entry, profiles) {
        keys_read_settings(ctx, toml_get_table(ctx, entry->value, "set-globals"),
                           (Setting){.profile = intern(ctx, entry->key)}, settings);
    }
}

static void read_workspace_settings(Context *ctx, const Toml *manifest, const Toml *table,
                                    WorkspaceDeclarations *out) {
    read_profiles(ctx, toml_get_table(ctx, table, "profile"), &out->profile_settings);
    const Toml *overlays = toml_get_table(ctx, table, "overlay");
    TOML_EACH (entry, overlays) {
        Word package = {intern(ctx, entry->key), entry->key_span};
        read_overlays(ctx, package, entry->value, manifest, &out->overlays);
    }
    out->no_catalog = !toml_get_bool(ctx, table, "catalog", !out->no_catalog);
    out->unify_dev = toml_get_bool(ctx, table, "unify-dev", out->unify_dev);
    out->isolate_versions = toml_get_bool(ctx, table, "isolate-versions", out->isolate_versions);
    if (toml_get(table, "feature-unification")) {
        out->feature_unification = toml_get_word(ctx, table, "feature-unification");
    }
    if (toml_get(table, "unify-target-host")) {
        out->unify_target_host = toml_get_word(ctx, table, "unify-target-host");
    }
    if (toml_get(table, "unify-exclude")) {
        out->unify_exclude = toml_get_words(ctx, table, "unify-exclude");
    }
}

bool declarations_read_workspace(Context *ctx, const Toml *manifest,
                                 WorkspaceDeclarations *declarations) {
    size_t errors = diag_error_count(ctx);
    const Toml *portable =
        toml_get_table(ctx, toml_get_path(manifest, "workspace.metadata"), "ensign");
    keys_check_known(ctx, portable, "globals set-globals " WORKSPACE_KEYS);
    read_profiles(ctx, toml_get(manifest, "profile"), &declarations->profile_settings);
    read_workspace_settings(ctx, manifest, toml_get_path(manifest, PORTABLE_PACKAGE), declarations);
    read_workspace_settings(ctx, manifest, portable, declarations);
    const Toml *inheritable = keys_workspace_value(manifest, "set-globals", NULL);
    if (inheritable) {
        declarations->inheritable_settings = inheritable->span;
    }
    return diag_error_count(ctx) == errors;
}

bool capability_is_global(const char *capability) {
    return str_starts_with(capability, "global:");
}
