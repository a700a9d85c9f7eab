// Source replacement: the `[source]` tables of Cargo's configuration.
#include "base/path.h"
#include "cargo/store.h"

// Tables are read directly because their names may contain dots, as `cargo vendor`'s do.
static const Toml *source_tables(const Loader *loader) {
    return toml_get_table(loader->ctx, config_table(loader->config), "source");
}

static bool defines(Context *ctx, const TomlEntry *table, const Source *source) {
    Word registry = toml_get_word(ctx, table->value, "registry");
    Source defined = {.kind = SOURCE_REGISTRY};
    bool known = str_eq(table->key, SOURCE_DEFAULT_NAME);
    if (toml_get_word(ctx, table->value, "git").name) {
        known = source_of_git_table(ctx, table->value, &defined);
    } else if (registry.name) {
        known = source_of_url(ctx, SOURCE_REGISTRY, registry.name, &defined);
    }
    return known && source_eq(&defined, source);
}

static Place own_place(const Loader *loader, const Source *source) {
    if (source->location) {
        return (Place){source->kind == SOURCE_GIT ? PLACE_GIT : PLACE_REGISTRY, source->location};
    }
    Word protocol = config_word(loader->config, "registries." SOURCE_DEFAULT_NAME ".protocol");
    return (Place){PLACE_REGISTRY,
                   str_eq(protocol.name, "git") ? SOURCE_DEFAULT_URL : STORE_DEFAULT_SPARSE_URL};
}

static bool read_place(Loader *loader, Word name, Place *place) {
    static const char *const keys[] = {
        [PLACE_REGISTRY] = "registry",
        [PLACE_LOCAL_REGISTRY] = "local-registry",
        [PLACE_DIRECTORY] = "directory",
        [PLACE_GIT] = "git",
    };
    Context *ctx = loader->ctx;
    const Toml *table = toml_get(source_tables(loader), name.name);
    for (PlaceKind kind = PLACE_REGISTRY; kind <= PLACE_GIT; kind++) {
        const Toml *value = toml_get(table, keys[kind]);
        if (toml_expect(ctx, value, TOML_STRING, keys[kind])) {
            *place = (Place){kind, value->text};
            if (kind == PLACE_LOCAL_REGISTRY || kind == PLACE_DIRECTORY) {
                place->location =
                    path_resolve(ctx->arena, config_base_dir(loader->config, value), value->text);
            }
            return true;
        }
    }
    Source registry;
    if (loader_registry(loader, name.name, &registry)) {
        *place = own_place(loader, &registry);
        return true;
    }
    diag_error(ctx, name.span, "no source or registry named `%s` is configured", name.name);
    return false;
}

bool store_place(Loader *loader, const Source *source, Place *place) {
    Context *ctx = loader->ctx;
    const Toml *tables = source_tables(loader);
    Word next = {0};
    TOML_EACH (table, tables) {
        if (defines(ctx, table, source)) {
            next = toml_get_word(ctx, table->value, "replace-with");
        }
    }
    if (!next.name) {
        *place = own_place(loader, source);
        return true;
    }
    for (uint32_t step = 0; step <= tables->table.len; step++) {
        Word name = next;
        next = toml_get_word(ctx, toml_get(tables, name.name), "replace-with");
        if (!next.name) {
            return read_place(loader, name, place);
        }
    }
    diag_error(ctx, next.span, "the source `%s` is in the end replaced with itself", next.name);
    return false;
}
