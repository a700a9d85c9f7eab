#include "explain/compat_release.h"

#include "base/diag.h"
#include "cargo/manifest.h"

const ReleaseFeature *release_feature(const Release *release, const char *name) {
    VEC_EACH (const ReleaseFeature, feature, release->features) {
        if (str_eq(feature->name, name)) {
            return feature;
        }
    }
    return NULL;
}

bool release_is_implied(const Release *release, const char *name) {
    VEC_EACH (const ReleaseFeature, feature, release->features) {
        if (strlist_has(feature->implies, name)) {
            return true;
        }
    }
    return false;
}

static ReleaseFeature *ensure_feature(Context *ctx, Release *release, const char *name) {
    const ReleaseFeature *known = release_feature(release, name);
    if (!known) {
        vec_push(ctx->arena, &release->features, (ReleaseFeature){intern(ctx, name)});
    }
    return known ? &release->features.items[known - release->features.items]
                 : vec_last(&release->features);
}

// `hidden` collects the dependencies that `dep:` keeps from being features.
static void read_features(Context *ctx, Release *release, const Toml *table, StrList *hidden) {
    TOML_EACH (entry, table) {
        ReleaseFeature *feature = ensure_feature(ctx, release, entry->key);
        WordList items = entry->value->kind == TOML_TABLE
                             ? toml_get_words(ctx, entry->value, "enables")
                             : toml_get_words(ctx, table, entry->key);
        VEC_EACH (const Word, item, items) {
            Enable enable = enable_parse(ctx, item->name, item->span);
            if (enable.kind == ENABLE_DEP) {
                vec_push(ctx->arena, hidden, enable.dep);
            } else if (!enable.weak) {
                vec_push(ctx->arena, &feature->implies,
                         enable.kind == ENABLE_FEATURE ? enable.feature : enable.dep);
            }
        }
    }
}

static void read_optional_dependencies(Context *ctx, Release *release, const Toml *tables,
                                       StrList hidden) {
    TOML_EACH (table, tables) {
        const Toml *lines = str_ends_with(table->key, "dependencies") ? table->value : NULL;
        TOML_EACH (line, lines) {
            if (toml_get_bool(ctx, line->value, "optional", false) &&
                !strlist_has(hidden, line->key)) {
                ensure_feature(ctx, release, line->key);
            }
        }
    }
}

Release *release_read(Context *ctx, const Toml *manifest, const Toml *root) {
    size_t errors = diag_error_count(ctx);
    Release *release = NEW(ctx->arena, Release);
    const Toml *package = toml_get(manifest, "package");
    const Toml *version = toml_get(package, "version");
    bool inherited = version && version->kind == TOML_TABLE;
    release->name = toml_get_word(ctx, package, "name").name;
    release->version =
        toml_get_word(ctx, inherited ? toml_get_path(root, "workspace.package") : package,
                      "version")
            .name;
    release->version = release->version ? release->version : "0.0.0";

    StrList hidden = {0};
    read_features(ctx, release, toml_get(manifest, "features"), &hidden);
    read_features(ctx, release, toml_get_path(package, "metadata.ensign.features"), &hidden);
    read_optional_dependencies(ctx, release, manifest, hidden);
    const Toml *targets[] = {toml_get(manifest, "target"),
                             toml_get_path(package, "metadata.ensign.target")};
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        TOML_EACH (target, targets[i]) {
            read_optional_dependencies(ctx, release, target->value, hidden);
        }
    }
    declarations_read(ctx, manifest, root, &release->declarations);
    return diag_error_count(ctx) == errors ? release : NULL;
}
