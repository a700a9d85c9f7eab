// Registries' indexes, which describe the packages that are not downloaded.
#include "base/fs.h"
#include "cargo/reader.h"
#include "cargo/store.h"

#include <jansson.h>
#include <string.h>

// Cargo's cache of an index file: this byte, four more, then strings that each end with NUL. The
// first dates the file, and the others are pairs of a version and its line.
#define CACHE_VERSION 3
#define CACHE_HEADER_SIZE 5

static const char *index_path(Arena *arena, const char *package) {
    const char *name = str_lower(arena, package);
    size_t len = strlen(name);
    if (len > 3) {
        return str_format(arena, "%.2s/%.2s/%s", name, name + 2, name);
    }
    return len == 3 ? str_format(arena, "3/%c/%s", name[0], name)
                    : str_format(arena, "%zu/%s", len, name);
}

static const char *cached_line(const char *text, size_t len, Name version) {
    if (len <= CACHE_HEADER_SIZE || text[0] != CACHE_VERSION) {
        return NULL;
    }
    const char *end = text + len;
    const char *at = strchr(text + CACHE_HEADER_SIZE, '\0') + 1;
    while (at < end) {
        const char *line = strchr(at, '\0') + 1;
        if (line >= end || str_eq(at, version)) {
            return line < end ? line : NULL;
        }
        at = strchr(line, '\0') + 1;
    }
    return NULL;
}

static const char *plain_line(Arena *arena, const char *text, Name version) {
    StrList lines = str_split(arena, text, "\n");
    VEC_EACH (const Str, line, lines) {
        json_t *json = strstr(*line, version) ? json_loads(*line, 0, NULL) : NULL;
        bool found = str_eq(json_string_value(json_object_get(json, "vers")), version);
        json_decref(json);
        if (found) {
            return *line;
        }
    }
    return NULL;
}

const char *index_line(Arena *arena, const char *index_dir, bool cached, const Package *package) {
    const char *path = str_concat(arena, index_dir, cached ? "/.cache/" : "/",
                                  index_path(arena, package->name), NULL);
    size_t len = 0;
    const char *text = fs_read(arena, path, &len);
    if (!text) {
        return NULL;
    }
    return cached ? cached_line(text, len, package->version_text)
                  : plain_line(arena, text, package->version_text);
}

// Copies a string, a boolean or a list of strings into a manifest's table.
static void copy_field(Arena *arena, const json_t *value, Toml *table, const char *key) {
    if (json_is_string(value)) {
        toml_set_string(arena, table, key, json_string_value(value));
    } else if (json_is_boolean(value)) {
        toml_set_bool(arena, table, key, json_is_true(value));
    } else if (json_is_array(value)) {
        StrList texts = {0};
        for (size_t i = 0; i < json_array_size(value); i++) {
            const char *text = json_string_value(json_array_get(value, i));
            vec_push(arena, &texts, text ? text : "");
        }
        toml_set(arena, table, key, toml_new_strings(arena, texts));
    }
}

static void copy_dependency(Arena *arena, const json_t *dep, Toml *manifest) {
    static const char *const fields[][2] = {
        {"req", "version"},       {"features", "features"},
        {"optional", "optional"}, {"default_features", "default-features"},
        {"package", "package"},   {"registry", "registry-index"},
    };
    const char *name = json_string_value(json_object_get(dep, "name"));
    const char *kind = json_string_value(json_object_get(dep, "kind"));
    const char *target = json_string_value(json_object_get(dep, "target"));
    if (!name || str_eq(kind, "dev")) {
        return;
    }
    Toml *table = manifest;
    if (target) {
        table = toml_ensure_table(arena, toml_ensure_table(arena, table, "target"), target);
    }
    table = toml_ensure_table(arena, table,
                              str_eq(kind, "build") ? "build-dependencies" : "dependencies");
    table = toml_ensure_table(arena, table, name);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        copy_field(arena, json_object_get(dep, fields[i][0]), table, fields[i][1]);
    }
}

static void copy_features(Arena *arena, json_t *features, Toml *manifest) {
    Toml *table = toml_ensure_table(arena, manifest, "features");
    for (void *at = json_object_iter(features); at; at = json_object_iter_next(features, at)) {
        copy_field(arena, json_object_iter_value(at), table, json_object_iter_key(at));
    }
}

// The line is put into the shape of a manifest, to be read like any other.
const Manifest *index_manifest(Loader *loader, const char *line, const Package *package) {
    Context *ctx = loader->ctx;
    Arena *arena = &loader->scratch;
    json_t *json = json_loads(line, 0, NULL);
    Toml *toml = toml_new(arena, TOML_TABLE);
    Toml *head = toml_ensure_table(arena, toml, "package");
    copy_field(arena, json_object_get(json, "name"), head, "name");
    copy_field(arena, json_object_get(json, "vers"), head, "version");
    copy_field(arena, json_object_get(json, "links"), head, "links");
    const json_t *deps = json_object_get(json, "deps");
    for (size_t i = 0; i < json_array_size(deps); i++) {
        copy_dependency(arena, json_array_get(deps, i), toml);
    }
    copy_features(arena, json_object_get(json, "features"), toml);
    copy_features(arena, json_object_get(json, "features2"), toml);

    Loaded *loaded = NEW(ctx->arena, Loaded);
    loaded->origin = &package->source;
    loaded->manifest.brief = loaded->manifest.summary = true;
    uint32_t diags = ctx->diags.len;
    size_t errors = diag_error_count(ctx);
    manifest_read(loader, toml, loaded);
    json_decref(json);
    bool ok = diag_error_count(ctx) == errors;
    ctx->diags.len = diags;
    return ok ? &loaded->manifest : NULL;
}
