#include "lower/installed.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"

#include <jansson.h>

// Cargo locks these files themselves, so they are written in place.
static bool overwrite(Context *ctx, const char *path, const char *text, size_t len) {
    bool ok = fs_write(path, text, len);
    if (!ok) {
        diag_file_error(ctx, NO_SPAN, "write", path);
    }
    return ok;
}

// Cargo brings the rest of this file into line with the other one whenever it reads them.
static bool rename_details(Context *ctx, const char *path, const char *old, const char *key) {
    const char *text = fs_read(ctx->arena, path, NULL);
    json_t *root = text ? json_loads(text, 0, NULL) : NULL;
    json_t *installs = json_object_get(root, "installs");
    char *dumped = NULL;
    if (json_object_get(installs, old)) {
        json_object_set(installs, key, json_object_get(installs, old));
        json_object_del(installs, old);
        dumped = json_dumps(root, JSON_COMPACT);
    }
    Buf out = {.arena = ctx->arena};
    buf_add(&out, dumped ? dumped : "");
    free(dumped);
    json_decref(root);
    return !out.len || overwrite(ctx, path, out.data, out.len);
}

static bool rename_entry(const Site *site, const char *root, const char *shadow, const char *key) {
    Context *ctx = site->ctx;
    const char *path = path_join(ctx->arena, root, ".crates.toml");
    Toml *listing = toml_parse_file(ctx, ctx->arena, path, (TomlOptions){0});
    Toml *installs = toml_get(listing, "v1");
    const char *old = NULL;
    TOML_EACH (entry, installs) {
        old = str_starts_with(entry->key, shadow) ? entry->key : old;
    }
    if (!old) {
        return listing != NULL;
    }
    Toml *binaries = toml_remove(installs, old);
    const Toml *earlier = toml_get(installs, key);
    for (uint32_t i = 0; earlier && earlier->kind == TOML_ARRAY && i < earlier->array.len; i++) {
        vec_push(ctx->arena, &binaries->array, earlier->array.items[i]);
    }
    toml_set(ctx->arena, installs, key, binaries);
    Buf text = {.arena = ctx->arena};
    toml_write_document(&text, listing);
    return overwrite(ctx, path, text.data, text.len) &&
           rename_details(ctx, path_join(ctx->arena, root, ".crates2.json"), old, key);
}

bool installed_set_source(const Site *site, const char *root, const Manifest *package,
                          const char *source) {
    Context *ctx = site->ctx;
    const char *stem = str_format(ctx->arena, "%s %s", package->name.name, package->version.name);
    Source cache = source_of_path(ctx, site->workspace->cache_dir);
    int lock = fs_lock(path_join(ctx->arena, root, ".crates.toml"), LOCK_EXCLUSIVE);
    bool ok = rename_entry(site, root,
                           str_format(ctx->arena, "%s (%s/", stem, source_id(ctx->arena, &cache)),
                           str_format(ctx->arena, "%s (%s)", stem, source));
    fs_unlock(lock);
    return ok;
}
