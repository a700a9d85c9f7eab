#include "cargo/graph.h"

#include "cargo/linker.h"
#include "cargo/store.h"

Package *graph_find(const Graph *graph, Name name) {
    return map_get(&graph->linker->by_name, name);
}

Package *linker_find_path(const Graph *graph, const Manifest *manifest) {
    Package *package = graph_find(graph, manifest->name.name);
    while (package && package->manifest != manifest) {
        package = package->namesake;
    }
    return package;
}

bool linker_accepts(const Dep *dep, const Package *package) {
    return dep->package == package->name &&
           (!dep->req || version_req_matches(dep->req, &package->version));
}

bool linker_supplies(const Patch *patch, const Package *package) {
    return source_eq(&patch->dep.source, &package->source) && linker_accepts(&patch->dep, package);
}

static bool is_patched_in(const Workspace *workspace, const Dep *dep, const Package *package) {
    VEC_EACH (const Patch, patch, workspace->patches) {
        if (!patch->replace && patch->dep.package == package->name &&
            patch->patched == dep->source.canonical && linker_supplies(patch, package)) {
            return true;
        }
    }
    return false;
}

// Like Cargo, take the lowest of the edges that fit.
static Package *match(const Graph *graph, const Package *from, const Dep *dep) {
    const Linker *linker = graph->linker;
    Package *fallback = NULL;
    for (Package *to = graph_find(graph, dep->package); to; to = to->namesake) {
        bool is_edge = linker->marks[to->index] == linker->round;
        if ((!is_edge && !from->overrides) || to->overrides || !linker_accepts(dep, to)) {
            continue;
        }
        if (is_edge &&
            (source_eq(&dep->source, &to->source) || is_patched_in(linker->workspace, dep, to))) {
            return to;
        }
        // Which registry a published package's line means is said by the index, not the manifest.
        // And an override is not locked: it makes do with whatever is.
        if (!fallback && (from->overrides || (from->source.kind == SOURCE_REGISTRY &&
                                              to->source.kind == SOURCE_REGISTRY))) {
            fallback = to;
        }
    }
    return fallback;
}

PackageRef *linker_match(Graph *graph, Arena *arena, const Package *package,
                         const Manifest *manifest) {
    Linker *linker = graph->linker;
    if (linker->mark_count < graph->packages.len) {
        linker->mark_count = graph->packages.len;
        linker->marks = NEW_ARRAY(graph->loader->ctx->arena, uint32_t, linker->mark_count);
    }
    linker->round++;
    VEC_EACH (const PackageRef, edge, package->locked) {
        linker->marks[(*edge)->index] = linker->round;
    }
    PackageRef *matches = NEW_ARRAY(arena, PackageRef, manifest->deps.len);
    for (uint32_t i = 0; i < manifest->deps.len; i++) {
        matches[i] = match(graph, package, &manifest->deps.items[i]);
    }
    return matches;
}

// Cargo would choose a version for such a line in every build, without locking it.
static bool check_override(Context *ctx, const Package *package) {
    bool ok = true;
    for (uint32_t i = 0; i < package->manifest->deps.len; i++) {
        const Dep *dep = &package->manifest->deps.items[i];
        if (!package->dep_packages[i] && !dep->optional && dep->kind != DEP_DEV) {
            Diag *diag = diag_error(ctx, dep->span,
                                    "this override from `paths` needs a `%s` that is not locked",
                                    dep->package);
            diag_help(diag,
                      "ensign plans only with locked packages; use `[patch]` for `%s` instead",
                      package->name);
            ok = false;
        }
    }
    return ok;
}

void graph_miss(Graph *graph, Package *package, Gap gap) {
    graph->gap = gap > graph->gap ? gap : graph->gap;
    package->missed = true;
}

static const Manifest *load(Graph *graph, Package *package, bool summary_will_do) {
    Gap gap = GAP_DOWNLOAD;
    if (!package->manifest) {
        package->manifest = store_manifest(graph->loader, package, &gap);
    }
    if (!package->manifest && summary_will_do && gap == GAP_DOWNLOAD) {
        package->manifest = store_summary(graph->loader, package);
    }
    const Manifest *manifest = package->manifest;
    if (!manifest || (manifest->summary && !summary_will_do)) {
        graph_miss(graph, package, gap);
        return NULL;
    }
    if (!package->dep_packages) {
        package->dep_packages = linker_match(graph, graph->loader->ctx->arena, package, manifest);
        if (package->overrides && !check_override(graph->loader->ctx, package)) {
            graph->gap = GAP_BROKEN;
            return NULL;
        }
    }
    return manifest;
}

const Manifest *graph_manifest(Graph *graph, Package *package) {
    return load(graph, package, false);
}

const Manifest *graph_summary(Graph *graph, Package *package) {
    return load(graph, package, true);
}

const Manifest *graph_whole_manifest(Graph *graph, Package *package) {
    const Manifest *manifest = graph_manifest(graph, package);
    if (!manifest || !manifest->brief) {
        return manifest;
    }
    const Manifest *whole = loader_read_whole(graph->loader, manifest, &package->source);
    if (!whole) {
        graph->gap = GAP_BROKEN;
        return NULL;
    }
    package->manifest = whole;
    package->dep_packages = NULL;
    return graph_manifest(graph, package);
}

Package *graph_dependency(Graph *graph, Package *package, uint32_t dep) {
    Package *locked =
        package->dep_packages || graph_summary(graph, package) ? package->dep_packages[dep] : NULL;
    return locked && locked->replacement ? locked->replacement : locked;
}
