#include "cli/install_source.h"

#include "base/diag.h"
#include "base/path.h"
#include "lower/download.h"

#include <string.h>

// A site without a workspace.
static Site *open_site(Context *ctx, const Options *options, const char *scratch) {
    Site *site = NEW(ctx->arena, Site);
    Toolchain *toolchain = NEW(ctx->arena, Toolchain);
    *site =
        (Site){.ctx = ctx,
               .config = config_load(ctx, ctx->cwd, options_values(ctx->arena, options, "config")),
               .toolchain = toolchain,
               .common_flags = options->common_flags,
               .quiet = options->quiet,
               .verbose = options->verbose,
               .color = options->color};
    StrList targets = options_values(ctx->arena, options, "target");
    return site->config && toolchain_load(ctx, site->config, targets, scratch, toolchain) ? site
                                                                                          : NULL;
}

static void copy_flag(Arena *arena, const Options *options, const char *flag, Toml *line,
                      const char *key) {
    if (options_value(options, flag)) {
        toml_set_string(arena, line, key, options_value(options, flag));
    }
}

static bool find_in_registry(const Site *site, const Options *options, const char *wanted,
                             const char *scratch, InstallSource *found) {
    Arena *arena = site->ctx->arena;
    const char *at = strchr(wanted, '@');
    const char *req = at ? at + 1 : options_value(options, "version");
    req = req ? req : options_value(options, "vers");

    // Here a bare version means exactly that one.
    Version version;
    req = req && !version_parse(req, &version) ? str_concat(arena, "=", req, NULL) : req;
    Toml *line = toml_new(arena, TOML_TABLE);
    toml_set_string(arena, line, "version", req ? req : "*");
    toml_set_bool(arena, line, "default-features", false);
    Name preferred = config_word(site->config, "registry.default").name;
    if (preferred && !options_has(options, "index")) {
        toml_set_string(arena, line, "registry", preferred);
    }
    copy_flag(arena, options, "registry", line, "registry");
    copy_flag(arena, options, "index", line, "registry-index");
    const Package *package =
        download_package(site, scratch, str_slice(arena, wanted, strcspn(wanted, "@")), line, NULL);
    if (package) {
        *found = (InstallSource){package->manifest->path, package->source.text};
    }
    return package != NULL;
}

static bool is_candidate(const Site *site, const char *path, const char *name) {
    Context *ctx = site->ctx;
    uint32_t diags = ctx->diags.len;
    const Workspace *workspace = workspace_load(ctx, site->config, path, NULL);
    ctx->diags.len = diags;
    const Manifest *manifest = workspace ? workspace_start_package(workspace) : NULL;
    if (!manifest || name) {
        return manifest && str_eq(manifest->name.name, name);
    }
    bool has_binary = false;
    VEC_EACH (const Target, target, manifest->targets) {
        has_binary |= target->kind == TARGET_BIN;
    }
    return has_binary;
}

static bool find_in_repository(const Site *site, const Options *options, const char *wanted,
                               const char *scratch, InstallSource *found) {
    Arena *arena = site->ctx->arena;
    Toml *line = toml_new(arena, TOML_TABLE);
    static const char *const keys[] = {"git", "branch", "tag", "rev"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        copy_flag(arena, options, keys[i], line, keys[i]);
    }
    Relay relay = {.site = site, .terse = true};
    Source source;
    Checkout checkout;
    if (!source_of_git_table(site->ctx, line, &source) ||
        !download_repository(&relay, scratch, line, NULL, &checkout)) {
        return diag_error_count(site->ctx) == 0;
    }
    const char *name = wanted ? str_slice(arena, wanted, strcspn(wanted, "@")) : NULL;
    StrList candidates = {0};
    VEC_EACH (const Str, path, checkout.manifests) {
        if (is_candidate(site, *path, name)) {
            vec_push(arena, &candidates, *path);
        }
    }
    if (candidates.len == 1 || (candidates.len && name)) {
        *found = (InstallSource){candidates.items[0], str_concat(arena, source_id(arena, &source),
                                                                 "#", checkout.commit, NULL)};
    }
    return true;
}

bool install_source_find(Context *ctx, const Options *options, const char *wanted,
                         const char *scratch, InstallSource *found) {
    *found = (InstallSource){0};
    const char *path = options_value(options, "path");
    if (path) {
        found->manifest_path =
            path_join(ctx->arena, path_resolve(ctx->arena, ctx->cwd, path), "Cargo.toml");
        return true;
    }
    const Site *site = open_site(ctx, options, scratch);
    if (site && options_has(options, "git")) {
        return find_in_repository(site, options, wanted, scratch, found);
    }
    return site && (!wanted || find_in_registry(site, options, wanted, scratch, found));
}
