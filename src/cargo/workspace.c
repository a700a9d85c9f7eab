#include "cargo/workspace.h"

#include "base/fs.h"
#include "base/path.h"
#include "base/process.h"
#include "cargo/members.h"

static const char *find_named_start(Context *ctx, const char *manifest_path) {
    const char *path = path_resolve(ctx->arena, ctx->cwd, manifest_path);
    if (!str_eq(path_file_name(path), MANIFEST_NAME)) {
        Diag *diag = diag_error(ctx, NO_SPAN, "`--manifest-path` must name a `%s` file, not `%s`",
                                MANIFEST_NAME, manifest_path);
        if (fs_is_file(path_join(ctx->arena, path, MANIFEST_NAME))) {
            diag_help(diag, "pass `%s`", path_join(ctx->arena, manifest_path, MANIFEST_NAME));
        }
        return NULL;
    }
    if (!fs_exists(path)) {
        diag_error(ctx, NO_SPAN, "manifest path `%s` does not exist", manifest_path);
        return NULL;
    }
    return path_parent(ctx->arena, path);
}

static const char *find_start(Context *ctx) {
    for (const char *dir = ctx->cwd; dir; dir = path_parent(ctx->arena, dir)) {
        if (fs_exists(path_join(ctx->arena, dir, MANIFEST_NAME))) {
            return dir;
        }
    }
    Diag *diag = diag_error(ctx, NO_SPAN, "could not find `%s` in `%s` or any parent directory",
                            MANIFEST_NAME, ctx->cwd);
    if (fs_exists(path_join(ctx->arena, ctx->cwd, "cargo.toml"))) {
        diag_help(diag, "rename `cargo.toml` to `" MANIFEST_NAME "`");
    }
    return NULL;
}

// A package outside any workspace is its own root.
static const Document *find_root(Loader *loader, const Loaded *start) {
    Name dir = NULL;
    if (!loader_find_root(loader, start, &dir)) {
        return NULL;
    }
    const Document *root =
        loader_document(loader, dir ? dir : start->dir, start->root_pointer.span);
    if (root && dir && !root->workspace) {
        diag_error(loader->ctx, start->root_pointer.span, "`%s` has no `[workspace]` table",
                   root->path);
        return NULL;
    }
    return root;
}

static bool set_target_dir(Context *ctx, Workspace *workspace, const char *flag) {
    const char *given = flag ? flag : process_env("CARGO_TARGET_DIR");
    const char *written = given ? given : config_word(workspace->config, "build.target-dir").name;
    if (written && !*written) {
        diag_error(ctx, NO_SPAN, "the target directory is set to an empty string");
        return false;
    }
    if (given) {
        workspace->target_dir = path_resolve(ctx->arena, ctx->cwd, given);
    } else if (written) {
        workspace->target_dir = config_path(workspace->config, "build.target-dir");
    } else {
        workspace->target_dir = path_join(ctx->arena, workspace->root_dir, "target");
    }
    workspace->cache_dir = path_join(ctx->arena, workspace->target_dir, "ensign");
    workspace->loader->cache_dir = workspace->cache_dir;
    return true;
}

static int resolver_of(const Loaded *root) {
    if (root->resolver) {
        return root->resolver;
    }
    int edition = root->manifest.edition;
    return 1 + (edition >= 2021) + (edition >= 2024);
}

static void reach(Workspace *workspace, Loaded *package) {
    if (package && !package->reached && !package->is_virtual) {
        package->reached = true;
        workspace->native |= package->manifest.native;
        vec_push(workspace->loader->ctx->arena, &workspace->path_packages, &package->manifest);
    }
}

// A package that cannot be read is left out: that is an error only once something needs it.
static bool find_path_packages(Workspace *workspace) {
    Loader *loader = workspace->loader;
    VEC_EACH (const ManifestRef, member, workspace->members) {
        reach(workspace, map_get(&loader->local, (*member)->dir));
    }
    VEC_EACH (const Patch, patch, workspace->patches) {
        if (patch->dep.source.kind == SOURCE_PATH) {
            Loaded *package =
                loader_read(loader, patch->dep.source.location, NULL, patch->dep.span);
            if (!package) {
                return false;
            }
            reach(workspace, package);
        }
    }
    for (uint32_t i = 0; i < workspace->path_packages.len; i++) {
        VEC_EACH (const Dep, dep, workspace->path_packages.items[i]->deps) {
            if (dep->source.kind == SOURCE_PATH &&
                (dep->kind != DEP_DEV || i < workspace->members.len)) {
                reach(workspace, loader_try(loader, dep->source.location, NULL));
            }
        }
    }
    return true;
}

Workspace *workspace_load(Context *ctx, const Config *config, const char *manifest_path,
                          const char *target_dir) {
    const char *found = manifest_path ? find_named_start(ctx, manifest_path) : find_start(ctx);
    if (!found) {
        return NULL;
    }
    Loader *loader = NEW(ctx->arena, Loader);
    *loader = (Loader){.ctx = ctx, .config = config};
    arena_attach(ctx->arena, &loader->scratch);
    Name dir = intern(ctx, found);
    Loaded *start =
        loader_document(loader, dir, NO_SPAN) ? loader_read(loader, dir, NULL, NO_SPAN) : NULL;
    const Document *root = start ? find_root(loader, start) : NULL;
    const Loaded *root_package = root ? loader_read(loader, root->dir, NULL, NO_SPAN) : NULL;
    if (!root_package) {
        return NULL;
    }
    Workspace *workspace = NEW(ctx->arena, Workspace);
    *workspace = (Workspace){
        .config = config,
        .root_dir = root->dir,
        .root_manifest = root->path,
        .start_manifest = start->manifest.path,
        .root = root->toml,
        .resolver = resolver_of(root_package),
        .native = root_package->manifest.native,
        .loader = loader,
    };
    bool ok = set_target_dir(ctx, workspace, target_dir) && members_find(workspace, root, start) &&
              patches_read(workspace) && find_path_packages(workspace) &&
              declarations_read_workspace(ctx, root->toml, &workspace->declarations);
    return ok ? workspace : NULL;
}

bool workspace_make_cache_dir(Arena *arena, const char *cache_dir) {
    // Backup tools pass over a directory with this file. Cargo writes it only in one that it makes.
    static const char tag[] = "Signature: 8a477f597d28d172789f06886806bc55\n"
                              "# Build output, which can be made again.\n";
    if (fs_is_dir(cache_dir)) {
        return true;
    }
    const char *target_dir = path_parent(arena, cache_dir);
    bool is_new = !fs_exists(target_dir);
    return fs_make_dirs(arena, cache_dir) &&
           (!is_new ||
            fs_replace(arena, path_join(arena, target_dir, "CACHEDIR.TAG"), tag, sizeof tag - 1));
}

const Manifest *workspace_start_package(const Workspace *workspace) {
    VEC_EACH (const ManifestRef, member, workspace->members) {
        if (str_eq((*member)->path, workspace->start_manifest)) {
            return *member;
        }
    }
    return NULL;
}

void workspace_drop_dev_dependencies(const Manifest *member) {
    Manifest *own = (Manifest *)member; // the workspace has read it, and owns it
    uint32_t kept = 0;
    VEC_EACH (const Dep, dep, member->deps) {
        if (dep->kind != DEP_DEV) {
            own->deps.items[kept++] = *dep;
        }
    }
    own->deps.len = kept;
}

LockPaths workspace_lock_paths(Arena *arena, const Workspace *workspace) {
    return (LockPaths){path_join(arena, workspace->root_dir, "Cargo.lock"),
                       path_join(arena, workspace->root_dir, "ensign.lock")};
}
