// Finds and reads a workspace: its members, the path packages that they reach, and its lockfiles.
#ifndef ENSIGN_CARGO_WORKSPACE_H
#define ENSIGN_CARGO_WORKSPACE_H

#include "cargo/config.h"
#include "cargo/graph.h"

typedef const Manifest *ManifestRef;
typedef VEC(ManifestRef) ManifestList;

// One line of [patch] (in the root manifest or the configuration) or of [replace].
typedef struct Patch {
    Word table; // [patch]: the registry's name or the URL; [replace]: the specification
    bool replace;
    bool from_config;
    Name patched; // the `canonical` of the source that a [patch] is for
    Dep dep;
} Patch;

typedef struct Workspace {
    const Config *config;
    const char *root_dir;
    const char *root_manifest;
    const char *start_manifest; // the one that we started from
    const Toml *root;           // the root manifest as written
    const char *target_dir;
    const char *cache_dir; // ensign's own folder in it
    ManifestList members;
    ManifestList default_members;
    ManifestList path_packages; // the members, then every path package that they or patches reach
    VEC(Patch) patches;
    int resolver;
    WorkspaceDeclarations declarations;
    bool native; // plain Cargo would refuse one of its manifests, or warn of ensign's keys
    Loader *loader;
} Workspace;

// Reads the manifests, but no lockfile. `manifest_path` and `target_dir` are the flags, or NULL.
Workspace *workspace_load(Context *ctx, const Config *config, const char *manifest_path,
                          const char *target_dir);

// The package of the manifest that we started from; NULL if that is a virtual one.
const Manifest *workspace_start_package(const Workspace *workspace);

// Forgets a member's dev-dependencies, as `install` does. Call it before `workspace_graph`.
void workspace_drop_dev_dependencies(const Manifest *member);

// Creates `cache_dir`, and the target directory as Cargo would if that is missing too.
bool workspace_make_cache_dir(Arena *arena, const char *cache_dir);

typedef struct LockPaths {
    const char *main;     // Cargo.lock, or a member's own
    const char *extra;    // ensign.lock, which need not exist
    const Manifest *only; // the one member that `main` covers, or NULL for all
    bool accepted;        // Cargo has just accepted or written `main`, so it is current
    bool no_dev;          // the dev-dependencies of `only` are left out, as when installing
} LockPaths;

// Cargo.lock and ensign.lock in the root.
LockPaths workspace_lock_paths(Arena *arena, const Workspace *workspace);

// Joins the workspace to its lockfiles. The graph has GAP_LOCKFILE, and may be incomplete, if the
// main one is missing or Cargo would change it. NULL after an error. Call it again after Cargo has
// updated or fetched something.
Graph *workspace_graph(Context *ctx, Workspace *workspace, LockPaths paths);

// A graph of the members alone, without edges, for which no lockfile is needed.
Graph *workspace_member_graph(Context *ctx, const Workspace *workspace);

#endif
