// [patch] and [replace], in the root manifest and in the configuration.
#include "cargo/members.h"
#include "cargo/reader.h"

static bool read_patched_source(Loader *loader, const TomlEntry *table, Source *source) {
    Context *ctx = loader->ctx;
    if (source_of_url(ctx, SOURCE_REGISTRY, table->key, source) ||
        loader_registry(loader, intern(ctx, table->key), source)) {
        return true;
    }
    Diag *diag = diag_error(ctx, table->key_span, "`[patch.%s]` names neither a registry nor a URL",
                            table->key);
    diag_help(diag, "the default registry is `" SOURCE_DEFAULT_NAME "`");
    return false;
}

static bool is_overridden(const Workspace *workspace, const Patch *patch) {
    VEC_EACH (const Patch, other, workspace->patches) {
        if (other->from_config && other->patched == patch->patched &&
            other->dep.key == patch->dep.key) {
            return true;
        }
    }
    return false;
}

static void read_patches(Workspace *workspace, const Toml *parent, bool from_config) {
    Loader *loader = workspace->loader;
    Context *ctx = loader->ctx;
    TOML_EACH (table, toml_get_table(ctx, parent, "patch")) {
        Source source;
        if (!toml_expect(ctx, table->value, TOML_TABLE, table->key) ||
            !read_patched_source(loader, table, &source)) {
            continue;
        }
        TOML_EACH (line, table->value) {
            Patch patch = {
                .table = {intern(ctx, table->key), table->key_span},
                .from_config = from_config,
                .patched = source.canonical,
            };
            const Toml *path = toml_get(line->value, "path");
            const char *dir =
                from_config && path ? config_base_dir(loader->config, path) : workspace->root_dir;
            if (deps_read_line(loader, line, dir, &patch.dep) &&
                !is_overridden(workspace, &patch)) {
                vec_push(ctx->arena, &workspace->patches, patch);
            }
        }
    }
}

static void read_replacement(Workspace *workspace, const TomlEntry *line) {
    Context *ctx = workspace->loader->ctx;
    PackageSpec spec;
    if (!package_spec_parse(ctx, line->key, &spec)) {
        diag_label(*vec_last(&ctx->diags), line->key_span, "in `[replace]`");
        return;
    }
    Version version;
    if (!spec.version || version_parse(spec.version, &version)) {
        diag_error(ctx, line->key_span, "`[replace]` needs a whole version, as in `%s@1.2.3`",
                   spec.name);
        return;
    }
    if (line->value->kind == TOML_STRING || toml_get(line->value, "version")) {
        diag_error(ctx, line->value->span, "a replacement cannot have a version requirement");
        return;
    }
    Patch patch = {.table = {intern(ctx, line->key), line->key_span}, .replace = true};
    TomlEntry named = {spec.name, line->key_span, line->value};
    if (deps_read_line(workspace->loader, &named, workspace->root_dir, &patch.dep)) {
        patch.dep.req = str_concat(ctx->arena, "=", spec.version, NULL);
        vec_push(ctx->arena, &workspace->patches, patch);
    }
}

bool patches_read(Workspace *workspace) {
    Context *ctx = workspace->loader->ctx;
    size_t errors = diag_error_count(ctx);
    read_patches(workspace, config_table(workspace->config), true);
    read_patches(workspace, workspace->root, false);
    const TomlEntry *replace = toml_entry(workspace->root, "replace");
    if (replace && toml_get(workspace->root, "patch")) {
        diag_error(ctx, replace->key_span, "a manifest cannot have both `[replace]` and `[patch]`");
    }
    TOML_EACH (line, replace ? replace->value : NULL) {
        read_replacement(workspace, line);
    }
    return diag_error_count(ctx) == errors;
}
