// Joining a workspace to its lockfiles.
#include "base/fs.h"
#include "base/path.h"
#include "cargo/linker.h"
#include "cargo/store.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

typedef struct Builder {
    Context *ctx;
    Workspace *workspace;
    Loader *loader;
    Graph *graph;
    Map path_packages; // manifests by `id_key`
    Map sources;       // by their text
} Builder;

static uint64_t id_key(Name name, Name version) {
    return hash_int((uintptr_t)name, (uintptr_t)version);
}

// Namesakes are kept in Cargo's order: by version, then paths, registries and git.
static bool precedes(const Package *a, const Package *b) {
    int order = version_compare(&a->version, &b->version);
    return order ? order < 0 : a->source.kind <= b->source.kind;
}

static Package *add_package(Builder *builder, Name name, Name version, Source source) {
    Arena *arena = builder->ctx->arena;
    Graph *graph = builder->graph;
    Package *package = NEW(arena, Package);
    package->index = graph->packages.len;
    package->name = name;
    package->version_text = version;
    package->source = source;
    version_parse(version, &package->version);
    vec_push(arena, &graph->packages, package);

    Package *first = graph_find(graph, name);
    Package **link = &first;
    while (*link && precedes(*link, package)) {
        link = &(*link)->namesake;
    }
    package->namesake = *link;
    *link = package;
    map_put(arena, &graph->linker->by_name, name, first);
    return package;
}

static Package *add_path_package(Builder *builder, const Manifest *manifest, Name dir) {
    Source source = {.kind = SOURCE_PATH, .location = dir, .canonical = dir};
    Package *package = add_package(builder, manifest->name.name, manifest->version.name, source);
    package->manifest = manifest;
    return package;
}

static Name registry_name(Builder *builder, const Source *source) {
    TOML_EACH (entry, toml_get(config_table(builder->workspace->config), "registries")) {
        Source named;
        if (loader_registry(builder->loader, intern(builder->ctx, entry->key), &named) &&
            source_eq(&named, source)) {
            return named.registry;
        }
    }
    return NULL;
}

static const Source *source_of(Builder *builder, const Lockfile *lockfile, const LockEntry *entry) {
    Context *ctx = builder->ctx;
    Source *source = map_get(&builder->sources, entry->id.source);
    if (source) {
        return source;
    }
    source = NEW(ctx->arena, Source);
    if (!source_parse(ctx, entry->id.source, lockfile->version >= 4, source)) {
        diag_error(ctx, entry->span, "`%s` is locked to a source that ensign does not know: `%s`",
                   entry->id.name, entry->id.source);
        return NULL;
    }
    source->registry = registry_name(builder, source);
    map_put(ctx->arena, &builder->sources, entry->id.source, source);
    return store_open(builder->loader, source) ? source : NULL;
}

// The package with that ID, whose source may lack its commit.
static Package *find_exact(const Graph *graph, LockId id) {
    for (Package *package = graph_find(graph, id.name); package; package = package->namesake) {
        const char *text = package->source.text;
        const char *rest = text && id.source ? str_after(text, id.source) : NULL;
        if (package->version_text == id.version && (text == id.source || (rest && *rest == '#'))) {
            return package;
        }
    }
    return NULL;
}

// An entry for a path package that is gone, or has another version by now, gets no package.
static bool add_entry(Builder *builder, const Lockfile *lockfile, const LockEntry *entry) {
    LockId id = entry->id;
    Package *package = find_exact(builder->graph, id);
    if (package && !lockfile->ensign) {
        diag_error(builder->ctx, entry->span, "package `%s` is locked twice", id.name);
        return false;
    }
    if (package) {
        return true;
    }
    if (id.source) {
        const Source *source = source_of(builder, lockfile, entry);
        if (!source) {
            return false;
        }
        package = add_package(builder, id.name, id.version, *source);
    } else {
        const Manifest *manifest =
            map_get_int(&builder->path_packages, id_key(id.name, id.version));
        package = manifest ? add_path_package(builder, manifest, manifest->dir) : NULL;
    }
    if (package) {
        package->checksum = entry->checksum;
        package->extra = lockfile->ensign;
    }
    return true;
}

static bool add_main(Builder *builder, const Lockfile *lockfile) {
    Arena *arena = builder->ctx->arena;
    Graph *graph = builder->graph;
    const LockEntry *entries = lockfile->entries.items;
    PackageRef *packages = NEW_ARRAY(arena, PackageRef, lockfile->entries.len);
    vec_reserve(arena, &graph->packages, lockfile->entries.len);
    for (uint32_t i = 0; i < lockfile->entries.len; i++) {
        uint32_t before = graph->packages.len;
        if (!add_entry(builder, lockfile, &entries[i])) {
            return false;
        }
        packages[i] = graph->packages.len > before ? *vec_last(&graph->packages) : NULL;
    }
    LockIndex index = lockfile_index(arena, lockfile);
    for (uint32_t i = 0; i < lockfile->entries.len; i++) {
        Package *package = packages[i];
        if (!package) {
            continue;
        }
        vec_reserve(arena, &package->locked, entries[i].dependencies.len);
        VEC_EACH (const LockId, edge, entries[i].dependencies) {
            const LockEntry *to = lockfile_index_find(&index, *edge);
            if (to && packages[to - entries]) {
                vec_push(arena, &package->locked, packages[to - entries]);
            }
        }
        const LockEntry *to =
            entries[i].replace.name ? lockfile_index_find(&index, entries[i].replace) : NULL;
        if (to && packages[to - entries]) {
            package->replacement = packages[to - entries];
            package->replacement->replaces = package;
        }
    }
    return true;
}

static bool has_edge(const Package *from, const Package *to) {
    VEC_EACH (const PackageRef, edge, from->locked) {
        if (*edge == to) {
            return true;
        }
    }
    return false;
}

// Takes from ensign.lock only what can be reached, so that entries left over from an older
// Cargo.lock do no harm.
static bool add_extra(Builder *builder, const Lockfile *lockfile) {
    Graph *graph = builder->graph;
    LockIndex index = lockfile_index(builder->ctx->arena, lockfile);
    for (uint32_t i = 0; i < graph->packages.len; i++) {
        Package *package = graph->packages.items[i];
        LockId id = {package->name, package->version_text, package->source.text};
        const LockEntry *entry = lockfile_index_find(&index, id);
        for (uint32_t j = 0; entry && entry->id.source == id.source && j < entry->dependencies.len;
             j++) {
            LockId edge = entry->dependencies.items[j];
            const LockEntry *added = lockfile_index_find(&index, edge);
            if (!find_exact(graph, edge) && added && !add_entry(builder, lockfile, added)) {
                return false;
            }
            Package *to = find_exact(graph, edge);
            if (to && !has_edge(package, to)) {
                vec_push(builder->ctx->arena, &package->locked, to);
            }
        }
    }
    return true;
}

static void add_members(Builder *builder) {
    Arena *arena = builder->ctx->arena;
    const Workspace *workspace = builder->workspace;
    Graph *graph = builder->graph;
    VEC_EACH (const ManifestRef, member, workspace->members) {
        Package *package = linker_find_path(graph, *member);
        package = package ? package : add_path_package(builder, *member, (*member)->dir);
        package->member = true;
        vec_push(arena, &graph->members, package);
        if ((*member)->path == workspace->start_manifest) {
            graph->current = package;
        }
    }
    VEC_EACH (const ManifestRef, member, workspace->default_members) {
        vec_push(arena, &graph->default_members, linker_find_path(graph, *member));
    }
}

static void override(Builder *builder, const Manifest *manifest, Name top) {
    Package *stand_in = NULL;
    for (Package *package = graph_find(builder->graph, manifest->name.name); package;
         package = package->namesake) {
        if (package->member || package->overrides || package->replacement ||
            package->source.location == top) {
            continue;
        }
        if (!stand_in) {
            stand_in = add_path_package(builder, manifest, top);
            stand_in->overrides = true;
            stand_in->replaces = package;
            stand_in->locked = package->locked;
        }
        package->replacement = stand_in;
    }
}

// `paths` swaps packages by name alone. All that one entry finds have it as their source.
static bool add_overrides(Builder *builder) {
    Context *ctx = builder->ctx;
    const Config *config = builder->workspace->config;
    const Toml *paths = toml_get(config_table(config), "paths");
    for (uint32_t i = 0; toml_expect(ctx, paths, TOML_ARRAY, "paths") && i < paths->array.len;
         i++) {
        const Toml *path = paths->array.items[i];
        if (!toml_expect(ctx, path, TOML_STRING, "paths")) {
            return false;
        }
        Name top = intern(ctx, path_resolve(ctx->arena, config_base_dir(config, path), path->text));
        StrList unreadable = {0};
        LoadedList found = store_scan(builder->loader, top, NULL, &unreadable);
        if (!found.len) {
            diag_error(ctx, path->span, "`paths` names `%s`, where no package can be read", top);
            return false;
        }
        VEC_EACH (const LoadedRef, loaded, found) {
            override(builder, &(*loaded)->manifest, top);
        }
    }
    return !paths || paths->kind == TOML_ARRAY;
}

// Everything that the verdict on a lockfile depends on. Fetched packages never change.
static uint64_t stamp_of(const Builder *builder, uint64_t lockfile, const Manifest *only) {
    const Workspace *workspace = builder->workspace;
    const Loader *loader = builder->loader;
    uint64_t hash = hash_text(hash_text(lockfile, ENSIGN_VERSION), only ? only->dir : NULL);
    const Loaded *root = map_get(&loader->local, workspace->root_dir);
    hash = hash_int(hash_int(hash, root->hash), workspace->members.len);
    VEC_EACH (const ManifestRef, manifest, workspace->path_packages) {
        const Loaded *loaded = map_get(&loader->local, (*manifest)->dir);
        hash = hash_text(hash_int(hash, loaded->hash), loaded->dir);
    }
    VEC_EACH (const Patch, patch, workspace->patches) {
        const Dep *dep = &patch->dep;
        const char *texts[] = {patch->patched,        dep->package,         dep->req,
                               dep->source.canonical, dep->source.ref_kind, dep->source.ref};
        for (size_t i = 0; i < COUNT_OF(texts); i++) {
            hash = hash_text(hash, texts[i]);
        }
    }
    return hash;
}

// The check reads every locked package, so a good verdict is kept until its grounds change.
static Freshness judge(Builder *builder, LockPaths paths, const Lockfile *lockfile, uint64_t hash) {
    Arena *arena = builder->ctx->arena;
    const char *cache_dir = builder->workspace->cache_dir;
    const char *path =
        str_format(arena, "%s/current-%016" PRIx64, cache_dir, hash_text(0, paths.main));
    const char *stamp = str_format(arena, "%016" PRIx64 "\n", stamp_of(builder, hash, paths.only));
    if (str_eq(fs_read(arena, path, NULL), stamp)) {
        return FRESH;
    }
    // This is also the time to forget the packages that are no longer locked.
    digest_discard(builder->loader);
    Freshness freshness = freshness_check(builder->graph, lockfile, paths.only);
    freshness = freshness == STALE && lockfile && paths.accepted ? FRESH : freshness;
    if (freshness == FRESH && workspace_make_cache_dir(arena, cache_dir)) {
        fs_replace(arena, path, stamp, strlen(stamp));
    }
    return freshness;
}

// Leaves `*lockfile` NULL if there is no such file. False after an error.
static bool read_optional(Builder *builder, const char *path, Lockfile **lockfile, uint64_t *hash) {
    // Memory that is used for the first time costs more than this takes to fill.
    Arena *arena = builder->ctx->arena;
    size_t len = 0;
    const char *text = path ? fs_read(arena, path, &len) : NULL;
    *lockfile = NULL;
    if (!text && (!path || errno == ENOENT)) {
        return true;
    }
    if (!text) {
        diag_file_error(builder->ctx, NO_SPAN, "read", path);
        return false;
    }
    *hash = hash_bytes(0, text, len);
    *lockfile = lockfile_parse(builder->ctx, arena, path, text, len);
    return *lockfile != NULL;
}

static Builder start_graph(Context *ctx, Workspace *workspace) {
    Graph *graph = NEW(ctx->arena, Graph);
    *graph = (Graph){
        .root_dir = workspace->root_dir,
        .root_manifest = workspace->root_manifest,
        .resolver = workspace->resolver,
        .declarations = workspace->declarations,
        .loader = workspace->loader,
        .linker = NEW(ctx->arena, Linker),
    };
    graph->linker->workspace = workspace;
    // Cargo may have fetched from a new source since the last graph.
    graph->loader->shelves = (Map){0};
    Builder builder = {.ctx = ctx, .workspace = workspace, .loader = graph->loader, .graph = graph};
    for (uint32_t i = workspace->path_packages.len; i-- > 0;) {
        const Manifest *manifest = workspace->path_packages.items[i];
        map_put_int(ctx->arena, &builder.path_packages,
                    id_key(manifest->name.name, manifest->version.name), manifest);
    }
    return builder;
}

Graph *workspace_graph(Context *ctx, Workspace *workspace, LockPaths paths) {
    Builder builder = start_graph(ctx, workspace);
    Lockfile *lockfile = NULL;
    uint64_t hash = 0;
    if (!read_optional(&builder, paths.main, &lockfile, &hash) ||
        (lockfile && !add_main(&builder, lockfile))) {
        return NULL;
    }
    add_members(&builder);
    Freshness freshness = judge(&builder, paths, lockfile, hash);
    if (freshness == STALE) {
        builder.graph->gap = GAP_LOCKFILE;
        return builder.graph;
    }
    Lockfile *extra = NULL;
    if (freshness == REFUSED || !read_optional(&builder, paths.extra, &extra, &hash)) {
        return NULL;
    }
    if (extra) {
        extra->ensign = true;
    }
    return (!extra || add_extra(&builder, extra)) && add_overrides(&builder) ? builder.graph : NULL;
}

Graph *workspace_member_graph(Context *ctx, const Workspace *workspace) {
    Graph graph = {.root_dir = workspace->root_dir,
                   .root_manifest = workspace->root_manifest,
                   .resolver = workspace->resolver,
                   .declarations = workspace->declarations};
    VEC_EACH (const ManifestRef, manifest, workspace->members) {
        Package *member = NEW(ctx->arena, Package);
        *member = (Package){.index = graph.packages.len,
                            .name = (*manifest)->name.name,
                            .version_text = (*manifest)->version.name,
                            .source = source_of_path(ctx, (*manifest)->dir),
                            .member = true,
                            .manifest = *manifest};
        version_parse(member->version_text, &member->version);
        vec_push(ctx->arena, &graph.packages, member);
        VEC_EACH (const ManifestRef, preferred, workspace->default_members) {
            if (*preferred == *manifest) {
                vec_push(ctx->arena, &graph.default_members, member);
            }
        }
        if (str_eq((*manifest)->path, workspace->start_manifest)) {
            graph.current = member;
        }
    }
    graph.members = graph.packages;
    return arena_copy(ctx->arena, &graph, sizeof graph);
}
