// The [features] table, and the features that optional dependencies imply.
#include "cargo/reader.h"

#include <string.h>

#define DEP_PREFIX "dep:"

// What is known of the lines that share one key.
typedef struct DepKey {
    const Dep *optional; // the first optional one
    bool named;          // a feature lists `dep:KEY`
    bool used;           // a feature lists it in any form
} DepKey;

static int compare_features(const void *a, const void *b) {
    return strcmp(((const Feature *)a)->name, ((const Feature *)b)->name);
}

const Feature *manifest_feature(const Manifest *manifest, const char *name) {
    Feature key = {.name = name};
    return manifest->features.len ? bsearch(&key, manifest->features.items, manifest->features.len,
                                            sizeof key, compare_features)
                                  : NULL;
}

StrList manifest_feature_names(Arena *arena, const Manifest *manifest) {
    StrList names = {0};
    VEC_EACH (const Feature, feature, manifest->features) {
        vec_push(arena, &names, feature->name);
    }
    return names;
}

void manifest_refuse_feature(Context *ctx, const Manifest *manifest, Word feature) {
    Diag *diag = diag_error(ctx, feature.span, "package `%s v%s` does not have the feature `%s`",
                            manifest->name.name, manifest->version.name, feature.name);
    diag_suggest(diag, feature.name, manifest_feature_names(ctx->arena, manifest));
}

Enable enable_parse(Context *ctx, const char *text, Span span) {
    const char *slash = strchr(text, '/');
    if (slash) {
        bool weak = slash > text && slash[-1] == '?';
        Name dep = intern_slice(ctx, text, (size_t)(slash - text) - weak);
        return (Enable){ENABLE_DEP_FEATURE, weak, dep, intern(ctx, slash + 1), span};
    }
    const char *dep = str_after(text, DEP_PREFIX);
    return dep ? (Enable){.kind = ENABLE_DEP, .dep = intern(ctx, dep), .span = span}
               : (Enable){.kind = ENABLE_FEATURE, .feature = intern(ctx, text), .span = span};
}

const char *enable_display(Arena *arena, const Enable *enable) {
    if (enable->kind == ENABLE_DEP_FEATURE) {
        return str_concat(arena, enable->dep, enable->weak ? "?/" : "/", enable->feature, NULL);
    }
    return enable->kind == ENABLE_DEP ? str_concat(arena, DEP_PREFIX, enable->dep, NULL)
                                      : enable->feature;
}

// `value` is the list itself, or a table that may have it as `enables`.
static void add_enables(Context *ctx, Feature *feature, const Toml *value) {
    const Toml *list = value->kind == TOML_TABLE ? toml_get(value, "enables") : value;
    if (!toml_expect(ctx, list, TOML_ARRAY, feature->name)) {
        return;
    }
    vec_reserve(ctx->arena, &feature->enables, list->array.len);
    VEC_EACH (const TomlRef, item, list->array) {
        if (toml_expect(ctx, *item, TOML_STRING, feature->name)) {
            vec_push(ctx->arena, &feature->enables,
                     enable_parse(ctx, (*item)->text, (*item)->span));
        }
    }
}

static void add_feature(Reader *reader, const TomlEntry *entry, const Toml *portable) {
    Context *ctx = reader->ctx;
    Feature feature = {.name = intern(ctx, entry->key), .span = entry->key_span};
    if (!reader->published) {
        names_check(ctx, NAME_FEATURE, feature.name, feature.span);
    }
    add_enables(ctx, &feature, entry->value);
    if (portable && toml_get(portable, "enables")) {
        add_enables(ctx, &feature, portable);
        reader->manifest->native = true;
    }
    vec_push(ctx->arena, &reader->manifest->features, feature);
}

static void add_written_features(Reader *reader, const Toml *table, const Map *dep_keys) {
    const Toml *portable = manifest_portable_table(reader->toml, "features");
    TOML_EACH (entry, table) {
        add_feature(reader, entry, toml_get(portable, entry->key));
    }
    TOML_EACH (entry, portable) {
        // A table without `enables` may describe the feature that an optional dependency implies.
        const DepKey *key = map_get(dep_keys, intern(reader->ctx, entry->key));
        if (!toml_get(table, entry->key) &&
            (toml_get(entry->value, "enables") || !key || !key->optional)) {
            add_feature(reader, entry, NULL);
            reader->manifest->native = true;
        }
    }
}

// Published manifests are sorted already.
static void sort_features(Manifest *manifest) {
    for (uint32_t i = 1; i < manifest->features.len; i++) {
        if (compare_features(&manifest->features.items[i - 1], &manifest->features.items[i]) > 0) {
            vec_sort(&manifest->features, compare_features);
            return;
        }
    }
}

static void add_implicit_features(Reader *reader, const Map *dep_keys) {
    Arena *arena = reader->ctx->arena;
    Manifest *manifest = reader->manifest;
    VEC_EACH (const Feature, feature, manifest->features) {
        VEC_EACH (const Enable, enable, feature->enables) {
            DepKey *key = enable->dep ? map_get(dep_keys, enable->dep) : NULL;
            if (key) {
                key->used = true;
                key->named |= enable->kind == ENABLE_DEP;
            }
        }
    }
    const Manifest written = *manifest;
    VEC_EACH (const Dep, dep, manifest->deps) {
        DepKey *key = dep->optional ? map_get(dep_keys, dep->key) : NULL;
        if (key && key->optional == dep && !key->named && !manifest_feature(&written, dep->key)) {
            Enable *enable = NEW(arena, Enable);
            *enable = (Enable){.kind = ENABLE_DEP, .dep = dep->key, .span = dep->span};
            vec_push(arena, &manifest->features,
                     (Feature){dep->key, true, {enable, 1, 1}, dep->span});
            key->used = true;
        }
    }
    if (manifest->features.len > written.features.len) {
        sort_features(manifest);
    }
}

// What is wrong with an item of a feature's list, or NULL.
static const char *enable_fault(const Manifest *manifest, const Enable *enable, const DepKey *key) {
    if (enable->kind == ENABLE_FEATURE) {
        if (manifest_feature(manifest, enable->feature)) {
            return NULL;
        }
        if (key && key->optional) {
            return "which is no feature; an optional dependency that `dep:` names needs it "
                   "everywhere";
        }
        return key ? "which is not an optional dependency"
                   : "which is neither a dependency nor another feature";
    }
    if (enable->kind == ENABLE_DEP_FEATURE && strchr(enable->feature, '/')) {
        return "which has more than one `/`";
    }
    if (enable->kind == ENABLE_DEP_FEATURE && str_starts_with(enable->dep, DEP_PREFIX)) {
        return "which has both `dep:` and `/`";
    }
    if (!key) {
        return "but there is no such dependency";
    }
    bool needs_optional = enable->kind == ENABLE_DEP || enable->weak;
    return needs_optional && !key->optional ? "but that is not an optional dependency" : NULL;
}

static void suggest(Arena *arena, const Manifest *manifest, const Enable *enable, Diag *diag) {
    if (!enable->dep) {
        diag_suggest(diag, enable->feature, manifest_feature_names(arena, manifest));
        return;
    }
    StrList keys = {0};
    VEC_EACH (const Dep, dep, manifest->deps) {
        vec_push(arena, &keys, dep->key);
    }
    diag_suggest(diag, enable->dep, keys);
}

static void check_features(Context *ctx, const Manifest *manifest, const Map *dep_keys) {
    VEC_EACH (const Feature, feature, manifest->features) {
        VEC_EACH (const Enable, enable, feature->enables) {
            const DepKey *key = map_get(dep_keys, enable->dep ? enable->dep : enable->feature);
            const char *fault = enable_fault(manifest, enable, key);
            if (!fault) {
                continue;
            }
            Diag *diag = diag_error(ctx, enable->span, "feature `%s` includes `%s`, %s",
                                    feature->name, enable_display(ctx->arena, enable), fault);
            if (!key) {
                suggest(ctx->arena, manifest, enable, diag);
            }
        }
    }
    VEC_EACH (const Dep, dep, manifest->deps) {
        const DepKey *key = dep->optional ? map_get(dep_keys, dep->key) : NULL;
        if (key && key->optional == dep && !key->used) {
            Diag *diag = diag_error(ctx, dep->span,
                                    "optional dependency `%s` is not in any feature", dep->key);
            diag_help(diag, "add `dep:%s` to the feature `%s`", dep->key, dep->key);
        }
    }
}

void features_read(Reader *reader) {
    Context *ctx = reader->ctx;
    Arena *scratch = &reader->loader->scratch;
    Manifest *manifest = reader->manifest;
    Map dep_keys = {0};
    VEC_EACH (const Dep, dep, manifest->deps) {
        if (reader->published && !dep->optional) {
            continue;
        }
        DepKey *key = map_get(&dep_keys, dep->key);
        if (!key) {
            key = NEW(scratch, DepKey);
            map_put(scratch, &dep_keys, dep->key, key);
        }
        key->optional = key->optional || !dep->optional ? key->optional : dep;
    }
    const Toml *table = toml_get_table(ctx, reader->toml, "features");
    vec_reserve(ctx->arena, &manifest->features, (table ? table->table.len : 0) + dep_keys.len);
    add_written_features(reader, table, &dep_keys);
    sort_features(manifest);
    add_implicit_features(reader, &dep_keys);
    if (!reader->published) {
        check_features(ctx, manifest, &dep_keys);
    }
}
