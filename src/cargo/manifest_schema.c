// What Cargo refuses in the parts of a manifest that make no difference to a plan.
#include "cargo/reader.h"

#include <ctype.h>
#include <string.h>

enum {
    STRING = 1 << TOML_STRING,
    INTEGER = 1 << TOML_INTEGER,
    BOOLEAN = 1 << TOML_BOOLEAN,
    ARRAY = 1 << TOML_ARRAY,
    TABLE = 1 << TOML_TABLE,
    STRINGS = 1 << 8,     // an array of strings
    INHERITABLE = 1 << 9, // or `{ workspace = true }`
    UNSTABLE = 1 << 10,
};

// Lists of rules end with a zeroed one. Like Cargo, accept keys that are unknown.
typedef struct Rule {
    const char *key;
    unsigned shapes;
    const char *strings; // if set, the strings that are allowed, separated by spaces
} Rule;

static const Rule top_rules[] = {
    {"package", TABLE}, {"project", TABLE}, {"workspace", TABLE},
    {"lib", TABLE},     {"bin", ARRAY},     {"example", ARRAY},
    {"test", ARRAY},    {"bench", ARRAY},   {"profile", TABLE},
    {"patch", TABLE},   {"replace", TABLE}, {"lints", TABLE},
    {"badges", TABLE},  {"hints", TABLE},   {0},
};

static const Rule package_rules[] = {
    {"version", STRING | INHERITABLE},
    {"edition", STRING | INHERITABLE},
    {"rust-version", STRING | INHERITABLE},
    {"authors", STRINGS | INHERITABLE},
    {"description", STRING | INHERITABLE},
    {"documentation", STRING | INHERITABLE},
    {"homepage", STRING | INHERITABLE},
    {"repository", STRING | INHERITABLE},
    {"license", STRING | INHERITABLE},
    {"license-file", STRING | INHERITABLE},
    {"readme", STRING | BOOLEAN | INHERITABLE},
    {"keywords", STRINGS | INHERITABLE},
    {"categories", STRINGS | INHERITABLE},
    {"exclude", STRINGS | INHERITABLE},
    {"include", STRINGS | INHERITABLE},
    {"publish", STRINGS | BOOLEAN | INHERITABLE},
    {"metabuild", UNSTABLE},
    {"default-target", UNSTABLE},
    {"forced-target", UNSTABLE},
    {"im-a-teapot", UNSTABLE},
    {0},
};

static const Rule workspace_rules[] = {
    {"members", STRINGS},
    {"default-members", STRINGS},
    {"exclude", STRINGS},
    {"package", TABLE},
    {"dependencies", TABLE},
    {"lints", TABLE},
    {0},
};

static const Rule target_rules[] = {
    {"crate-type", STRINGS},
    {"crate_type", STRINGS},
    {"required-features", STRINGS},
    {"harness", BOOLEAN},
    {"doc-scrape-examples", BOOLEAN},
    {"edition", STRING, "2015 2018 2021 2024"},
    {0},
};

static const Rule binary_rules[] = {{"filename", UNSTABLE}, {0}};

static const Rule profile_rules[] = {
    {"opt-level", INTEGER | STRING, "s z"},
    {"debug", INTEGER | BOOLEAN | STRING,
     "none limited full line-directives-only line-tables-only"},
    {"lto", BOOLEAN | STRING},
    {"panic", STRING, "unwind abort"},
    {"strip", BOOLEAN | STRING},
    {"codegen-units", INTEGER},
    {"split-debuginfo", STRING},
    {"debug-assertions", BOOLEAN},
    {"overflow-checks", BOOLEAN},
    {"incremental", BOOLEAN},
    {"rpath", BOOLEAN},
    {"inherits", STRING},
    {"package", TABLE},
    {"build-override", TABLE},
    {"codegen-backend", UNSTABLE},
    {"rustflags", UNSTABLE},
    {"trim-paths", UNSTABLE},
    {"dir-name", UNSTABLE},
    {0},
};

static const Rule lint_rules[] = {
    {"level", STRING, "allow warn deny forbid"},
    {"priority", INTEGER},
    {"check-cfg", STRINGS},
    {0},
};

static const Rule *find_rule(const Rule *rules, const char *key) {
    while (rules->key && (rules->key[0] != key[0] || strcmp(rules->key, key) != 0)) {
        rules++;
    }
    return rules->key ? rules : NULL;
}

bool schema_is_inheritable(const char *key) {
    const Rule *rule = find_rule(package_rules, key);
    return rule && rule->shapes & INHERITABLE;
}

static void report_unstable(Context *ctx, Span span, const char *name) {
    diag_error(ctx, span, "`%s` is an unstable Cargo feature, which ensign does not support", name);
}

static void report_shape(Context *ctx, const char *key, const Toml *value, unsigned shapes) {
    StrList allowed = {0};
    for (TomlKind kind = TOML_STRING; kind <= TOML_TABLE; kind++) {
        if (shapes & 1U << kind) {
            vec_push(ctx->arena, &allowed, toml_kind_name(kind));
        }
    }
    if (shapes & STRINGS) {
        vec_push(ctx->arena, &allowed, "an array of strings");
    }
    if (shapes & INHERITABLE && value->kind == TOML_TABLE) {
        vec_push(ctx->arena, &allowed, "`{ workspace = true }`");
    }
    diag_error(ctx, value->span, "`%s` must be %s, not %s", key,
               str_join(ctx->arena, allowed, " or "), toml_kind_name(value->kind));
}

static void check_value(Context *ctx, const TomlEntry *entry, const Rule *rule) {
    const Toml *value = entry->value;
    if (rule->shapes & UNSTABLE) {
        report_unstable(ctx, entry->key_span, entry->key);
    } else if (rule->shapes & STRINGS && value->kind == TOML_ARRAY) {
        VEC_EACH (const TomlRef, item, value->array) {
            toml_expect(ctx, *item, TOML_STRING, entry->key);
        }
    } else if (!(rule->shapes & 1U << value->kind) &&
               !(rule->shapes & INHERITABLE && manifest_inherits(value))) {
        report_shape(ctx, entry->key, value, rule->shapes);
    } else if (rule->strings && value->kind == TOML_STRING &&
               !str_has_word(rule->strings, value->text)) {
        Diag *diag = diag_error(ctx, value->span, "`%s` cannot be \"%s\"", entry->key, value->text);
        diag_note(diag, "the strings that it takes are %s",
                  str_join_quoted(ctx->arena, str_split(ctx->arena, rule->strings, " ")));
    }
}

static void check_table(Context *ctx, const Toml *table, const Rule *rules) {
    TOML_EACH (entry, table) {
        const Rule *rule = find_rule(rules, entry->key);
        if (rule) {
            check_value(ctx, entry, rule);
        }
    }
}

static void check_lints(Context *ctx, const Toml *lints) {
    TOML_EACH (tool, lints) {
        if (str_eq(tool->key, "workspace")) {
            if (!manifest_inherits(lints)) {
                diag_error(ctx, tool->value->span, "`lints.workspace` can only be `true`");
            } else if (lints->table.len > 1) {
                diag_error(ctx, tool->key_span, "inherited lints cannot be mixed with others");
            }
            continue;
        }
        toml_expect(ctx, tool->value, TOML_TABLE, tool->key);
        TOML_EACH (lint, tool->value) {
            if (strstr(lint->key, "::") && str_has_word("cargo clippy rust rustdoc", tool->key)) {
                diag_error(ctx, lint->key_span,
                           "`%s` is not a lint's name; the tool goes in the table's", lint->key);
            } else if (lint->value->kind != TOML_TABLE) {
                check_value(ctx, lint, &lint_rules[0]);
            } else if (!toml_get(lint->value, "level")) {
                diag_error(ctx, lint->key_span, "lint `%s` needs a `level`", lint->key);
            }
            check_table(ctx, lint->value, lint_rules);
        }
    }
}

static void check_profile_values(Context *ctx, const Toml *profile) {
    check_table(ctx, profile, profile_rules);
    const Toml *debug = toml_get(profile, "debug");
    if (debug && debug->kind == TOML_INTEGER && (debug->integer < 0 || debug->integer > 2)) {
        diag_error(ctx, debug->span, "as a number, `debug` must be 0, 1 or 2");
    }
    const Toml *lto = toml_get(profile, "lto");
    if (lto && lto->kind == TOML_STRING && str_has_word("true false", lto->text)) {
        diag_error(ctx, lto->span, "`lto` takes `%s` without quotes", lto->text);
    }
}

static void check_override(Context *ctx, const TomlEntry *override) {
    if (!override || !toml_expect(ctx, override->value, TOML_TABLE, override->key)) {
        return;
    }
    check_profile_values(ctx, override->value);
    TOML_EACH (entry, override->value) {
        if (str_has_word("package build-override panic lto rpath", entry->key)) {
            diag_error(ctx, entry->key_span, "`%s` can be set only for a whole profile",
                       entry->key);
        }
    }
}

static void check_profile(Context *ctx, const TomlEntry *profile) {
    const char *name = str_lower(ctx->arena, profile->key);
    bool plain = true;
    for (const char *c = name; *c; c++) {
        plain &= isalnum((unsigned char)*c) || *c == '_' || *c == '-' || *c & 0x80;
    }
    if (!plain) {
        diag_error(ctx, profile->key_span,
                   "a profile's name can have only letters, digits, `_` and `-`: `%s`",
                   profile->key);
    } else if (str_starts_with(name, "cargo") ||
               str_has_word(
                   "debug build-override build check clean config fetch fix install metadata "
                   "package publish report root run rust rustc rustdoc target tmp uninstall",
                   name)) {
        diag_error(ctx, profile->key_span, "the profile name `%s` is reserved", profile->key);
    }
    toml_expect(ctx, profile->value, TOML_TABLE, profile->key);
    check_profile_values(ctx, profile->value);
    check_override(ctx, toml_entry(profile->value, "build-override"));
    TOML_EACH (package, toml_get(profile->value, "package")) {
        check_override(ctx, package);
    }
}

void schema_check_unstable(Context *ctx, const Toml *manifest) {
    WordList features = toml_get_words(ctx, manifest, "cargo-features");
    VEC_EACH (const Word, feature, features) {
        if (!str_has_word(
                "alternative-registries default-run edition edition2021 edition2024 "
                "named-profiles profile-overrides rename-dependency resolver rust-version "
                "strip test-dummy-stable workspace-inheritance",
                feature->name)) {
            report_unstable(ctx, feature->span, feature->name);
        }
    }
}

void schema_check(Context *ctx, const Toml *manifest) {
    check_table(ctx, manifest, top_rules);
    const Toml *package = manifest_package_table(manifest);
    check_table(ctx, package, package_rules);
    const TomlEntry *misplaced = toml_entry(package, "cargo-features");
    if (misplaced) {
        diag_error(ctx, misplaced->key_span, "`cargo-features` belongs before the first table");
    }
    const Toml *workspace = toml_get(manifest, "workspace");
    check_table(ctx, workspace, workspace_rules);
    check_table(ctx, toml_get(workspace, "package"), package_rules);
    deps_check_shared(ctx, toml_get(workspace, "dependencies"));
    check_lints(ctx, toml_get(workspace, "lints"));
    check_lints(ctx, toml_get(manifest, "lints"));
    TOML_EACH (entry, manifest) {
        const Toml *value = entry->value;
        if (value->kind == TOML_ARRAY && str_has_word("bin example test bench", entry->key)) {
            VEC_EACH (const TomlRef, target, value->array) {
                check_table(ctx, *target, target_rules);
                if (str_eq(entry->key, "bin")) {
                    check_table(ctx, *target, binary_rules);
                }
            }
        }
    }
    check_table(ctx, toml_get(manifest, "lib"), target_rules);
    TOML_EACH (profile, toml_get(manifest, "profile")) {
        check_profile(ctx, profile);
    }
}
