// Whether a lockfile still says what [patch] and [replace] do.
#include "cargo/linker.h"

// An entry under [[patch.unused]], as far as a patch can be compared with it.
static Package unused_package(Context *ctx, const Lockfile *lockfile, const LockEntry *entry) {
    Package package = {.name = entry->id.name, .version_text = entry->id.version};
    version_parse(entry->id.version, &package.version);
    if (entry->id.source) {
        source_parse(ctx, entry->id.source, lockfile->version >= 4, &package.source);
    }
    return package;
}

static bool is_unused_as(const Graph *graph, const Patch *patch, const Package *entry) {
    if (patch->dep.source.kind != SOURCE_PATH) {
        return linker_supplies(patch, entry);
    }
    const Loaded *loaded = map_get(&graph->loader->local, patch->dep.source.location);
    return !entry->source.text && loaded->manifest.name.name == entry->name &&
           loaded->manifest.version.name == entry->version_text;
}

// A patch takes the place of its own version in the patched source, even if that is locked.
static bool displaces_locked(const Graph *graph, const Patch *patch, Name version) {
    for (const Package *package = graph_find(graph, patch->dep.package); package;
         package = package->namesake) {
        if (package->source.canonical == patch->patched && package->version_text == version) {
            return true;
        }
    }
    return false;
}

static const Package *supplied(const Graph *graph, const Patch *patch) {
    const Package *package = graph_find(graph, patch->dep.package);
    while (package && !linker_supplies(patch, package)) {
        package = package->namesake;
    }
    return package;
}

// Counts the patch in `*unused` if that is how the lockfile has it.
static bool patch_is_locked(const Graph *graph, const Lockfile *lockfile, const Patch *patch,
                            uint32_t *unused) {
    const Package *package = supplied(graph, patch);
    if (package) {
        return !displaces_locked(graph, patch, package->version_text);
    }
    VEC_EACH (const LockEntry, entry, lockfile->unused_patches) {
        Package locked = unused_package(graph->loader->ctx, lockfile, entry);
        if (is_unused_as(graph, patch, &locked)) {
            ++*unused;
            return !displaces_locked(graph, patch, locked.version_text);
        }
    }
    return false;
}

// The line of [replace] that is for the package, or NULL.
static const Patch *replacement_for(const Graph *graph, const Package *package) {
    Context *ctx = graph->loader->ctx;
    VEC_EACH (const Patch, patch, graph->linker->workspace->patches) {
        PackageSpec spec;
        if (patch->replace && patch->dep.package == package->name &&
            package_spec_parse(ctx, patch->table.name, &spec) &&
            !source_eq(&patch->dep.source, &package->source)) {
            spec.url = spec.url ? spec.url : SOURCE_DEFAULT_URL;
            if (package_spec_matches(ctx->arena, &spec, package)) {
                return patch;
            }
        }
    }
    return NULL;
}

bool freshness_of_patches(const Graph *graph, const Lockfile *lockfile) {
    uint32_t unused = 0;
    VEC_EACH (const Patch, patch, graph->linker->workspace->patches) {
        if (!patch->replace && !patch_is_locked(graph, lockfile, patch, &unused)) {
            return false;
        }
    }
    VEC_EACH (const PackageRef, package, graph->packages) {
        const Patch *patch = replacement_for(graph, *package);
        const Package *replacement = (*package)->replacement;
        if (patch ? !replacement || !linker_supplies(patch, replacement) : replacement != NULL) {
            return false;
        }
    }
    return unused == lockfile->unused_patches.len;
}
