// Whether Cargo would change a lockfile.
//
// Cargo locks what any feature of a member can turn on, for every platform; there, even `dep?/f`
// turns `dep` on. The file is current when that needs each of its edges and no other.
#include "cargo/linker.h"
#include "cargo/store.h"

typedef enum CycleState { UNSEEN, ON_PATH, DONE } CycleState;

// A package that the members reach.
typedef struct Visit Visit;
typedef Visit *VisitRef;
struct Visit {
    const Manifest *manifest;
    const Package *package; // NULL for a path package that is not locked
    bool root;
    PackageRef *matches; // these four are parallel to the manifest's dependencies
    bool *dep_on;
    bool *followed;
    VisitRef *children; // NULL where nothing is known of it
    bool *feature_on;
    CycleState state;
    uint32_t next_dep;
};

// A feature or a dependency that is on, and has yet to be followed.
typedef struct Task {
    Visit *visit;
    const Feature *feature;
    uint32_t dep;
} Task;

typedef struct Check {
    Context *ctx;
    Arena *arena;
    Graph *graph;
    Map by_key; // visits by package, or else by manifest
    VEC(VisitRef) visits;
    VEC(Task) tasks;
    DiagList unless_stale; // errors that another choice of versions might mend
    bool stale;
    bool partial; // some package could not be read
} Check;

static void turn_on_dep(Check *check, Visit *visit, uint32_t index) {
    const Dep *dep = &visit->manifest->deps.items[index];
    // A hidden line is locked either here or in ensign.lock.
    if (!visit->dep_on[index] && (dep->kind != DEP_DEV || visit->root) &&
        (!dep->hidden || visit->matches[index])) {
        visit->dep_on[index] = true;
        vec_push(check->arena, &check->tasks, (Task){.visit = visit, .dep = index});
    }
}

static void turn_on_feature(Check *check, Visit *visit, const Feature *feature) {
    bool *on = feature ? &visit->feature_on[feature - visit->manifest->features.items] : NULL;
    if (on && !*on) {
        *on = true;
        vec_push(check->arena, &check->tasks, (Task){.visit = visit, .feature = feature});
    }
}

static Visit *add_visit(Check *check, const Package *package, const Manifest *manifest, bool root) {
    Arena *arena = check->arena;
    Visit *visit = NEW(arena, Visit);
    uint32_t deps = manifest->deps.len;
    *visit = (Visit){
        .manifest = manifest,
        .package = package,
        .root = root,
        .matches = package ? linker_match(check->graph, arena, package, manifest)
                           : NEW_ARRAY(arena, PackageRef, deps),
        .dep_on = NEW_ARRAY(arena, bool, deps),
        .followed = NEW_ARRAY(arena, bool, deps),
        .children = NEW_ARRAY(arena, VisitRef, deps),
        .feature_on = NEW_ARRAY(arena, bool, manifest->features.len),
    };
    map_put(arena, &check->by_key, package ? (const void *)package : manifest, visit);
    vec_push(arena, &check->visits, visit);
    for (uint32_t i = 0; i < deps; i++) {
        if (!manifest->deps.items[i].optional) {
            turn_on_dep(check, visit, i);
        }
    }
    for (uint32_t i = 0; root && i < manifest->features.len; i++) {
        turn_on_feature(check, visit, &manifest->features.items[i]);
    }
    return visit;
}

// A package that cannot be read is an error only in a plan that has it.
static Visit *visit_locked(Check *check, const Package *package) {
    Visit *visit = map_get(&check->by_key, package);
    if (visit) {
        return visit;
    }
    uint32_t diags = check->ctx->diags.len;
    Gap gap = GAP_NONE;
    const Manifest *manifest = package->manifest;
    manifest = manifest ? manifest : store_manifest(check->graph->loader, package, &gap);
    manifest = manifest ? manifest : store_summary(check->graph->loader, package);
    check->ctx->diags.len = diags;
    check->partial |= !manifest;
    return manifest ? add_visit(check, package, manifest, false) : NULL;
}

// The package at the end of a path, or NULL after an error if the line does not describe it.
static const Manifest *read_path(Check *check, const Dep *dep) {
    Context *ctx = check->ctx;
    const Loaded *loaded = loader_read(check->graph->loader, dep->source.location, NULL, dep->span);
    if (!loaded) {
        return NULL;
    }
    const Manifest *manifest = &loaded->manifest;
    Package found = {.name = manifest->name.name};
    if (loaded->is_virtual) {
        diag_error(ctx, dep->span, "`%s` is a workspace, not the package `%s`", manifest->path,
                   dep->package);
    } else if (found.name != dep->package) {
        Diag *diag =
            diag_error(ctx, dep->span, "there is no package `%s` at that path", dep->package);
        diag_label(diag, manifest->name.span, "this one is there");
        diag_help(diag, "to use it under another name, add `package = \"%s\"`", found.name);
    } else if (version_parse(manifest->version.name, &found.version) ||
               !linker_accepts(dep, &found)) {
        Diag *diag = diag_error(ctx, dep->span, "`%s` is required at version `%s`, but is %s",
                                dep->package, dep->req, manifest->version.name);
        diag_label(diag, manifest->version.span, "its version");
    } else {
        return manifest;
    }
    return NULL;
}

// A path can be followed without a lockfile, which finds mistakes before Cargo is asked.
static Visit *visit_unlocked(Check *check, const Dep *dep) {
    check->stale = true;
    const Manifest *manifest = dep->source.kind == SOURCE_PATH ? read_path(check, dep) : NULL;
    if (!manifest) {
        return NULL;
    }
    const Package *package = linker_find_path(check->graph, manifest);
    Visit *visit = map_get(&check->by_key, package ? (const void *)package : manifest);
    return visit ? visit : add_visit(check, package, manifest, false);
}

static Visit *child_of(Check *check, Visit *visit, uint32_t index) {
    if (!visit->followed[index]) {
        const Package *match = visit->matches[index];
        visit->followed[index] = true;
        visit->children[index] =
            match ? visit_locked(check, match->replacement ? match->replacement : match)
                  : visit_unlocked(check, &visit->manifest->deps.items[index]);
    }
    return visit->children[index];
}

static void request_feature(Check *check, const Visit *from, Visit *to, Word wanted) {
    const Feature *feature = manifest_feature(to->manifest, wanted.name);
    bool is_local = !to->package || to->package->source.kind == SOURCE_PATH;
    if (feature) {
        turn_on_feature(check, to, feature);
    } else if (from->package && from->package->source.kind != SOURCE_PATH) {
        check->stale = true;
    } else {
        manifest_refuse_feature(check->ctx, to->manifest, wanted);
        if (!is_local) {
            vec_push(check->arena, &check->unless_stale, *vec_last(&check->ctx->diags));
            check->ctx->diags.len--;
        }
    }
}

static void follow_dep(Check *check, Visit *visit, uint32_t index) {
    const Dep *dep = &visit->manifest->deps.items[index];
    Visit *child = child_of(check, visit, index);
    if (!child) {
        return;
    }
    VEC_EACH (const Word, feature, dep->features) {
        request_feature(check, visit, child, *feature);
    }
    if (dep->default_features) {
        turn_on_feature(check, child, manifest_feature(child->manifest, "default"));
    }
}

static void follow_dep_enable(Check *check, Visit *visit, const Enable *enable) {
    const Manifest *manifest = visit->manifest;
    for (uint32_t i = 0; i < manifest->deps.len; i++) {
        if (manifest->deps.items[i].key != enable->dep) {
            continue;
        }
        turn_on_dep(check, visit, i);
        if (enable->kind == ENABLE_DEP || !visit->dep_on[i]) {
            continue;
        }
        if (!enable->weak && manifest->deps.items[i].optional) {
            turn_on_feature(check, visit, manifest_feature(manifest, enable->dep));
        }
        Visit *child = child_of(check, visit, i);
        if (child) {
            request_feature(check, visit, child, (Word){enable->feature, enable->span});
        }
    }
}

static void follow_feature(Check *check, Visit *visit, const Feature *feature) {
    VEC_EACH (const Enable, enable, feature->enables) {
        if (enable->kind != ENABLE_FEATURE) {
            follow_dep_enable(check, visit, enable);
        } else if (enable->feature == feature->name) {
            diag_error(check->ctx, enable->span, "feature `%s` depends on itself", feature->name);
        } else {
            turn_on_feature(check, visit, manifest_feature(visit->manifest, enable->feature));
        }
    }
}

static void follow_all(Check *check, const Manifest *only) {
    VEC_EACH (const PackageRef, member, check->graph->members) {
        if (!only || (*member)->manifest == only) {
            add_visit(check, *member, (*member)->manifest, true);
        }
    }
    while (check->tasks.len) {
        Task task = check->tasks.items[--check->tasks.len];
        if (task.feature) {
            follow_feature(check, task.visit, task.feature);
        } else {
            follow_dep(check, task.visit, task.dep);
        }
    }
}

static void report_cycle(Check *check, const VisitRef *path, uint32_t len, const Visit *start) {
    enum { LONGEST_SHOWN = 12 };
    uint32_t first = 0;
    while (path[first] != start) {
        first++;
    }
    Diag *diag =
        diag_error(check->ctx, NO_SPAN, "cyclic package dependency: `%s` depends on itself",
                   start->manifest->name.name);
    for (uint32_t i = first; i < len && i - first < LONGEST_SHOWN; i++) {
        const Manifest *manifest = path[i]->manifest;
        const Dep *dep = &manifest->deps.items[path[i]->next_dep - 1];
        if (dep->span.file) {
            diag_label(diag, dep->span, "`%s` depends on `%s`", manifest->name.name, dep->package);
        }
    }
}

// Depth first, without recursion. Dev-dependencies may close a cycle.
static void check_cycles(Check *check) {
    VEC(VisitRef) path = {0};
    VEC_EACH (const VisitRef, start, check->visits) {
        if ((*start)->state == UNSEEN) {
            vec_push(check->arena, &path, *start);
        }
        while (path.len) {
            Visit *visit = *vec_last(&path);
            bool finished = visit->next_dep == visit->manifest->deps.len;
            visit->state = finished ? DONE : ON_PATH;
            if (finished) {
                path.len--;
                continue;
            }
            uint32_t i = visit->next_dep++;
            Visit *child =
                visit->manifest->deps.items[i].kind == DEP_DEV ? NULL : visit->children[i];
            if (child && child->state == ON_PATH) {
                report_cycle(check, path.items, path.len, child);
                return;
            }
            if (child && child->state == UNSEEN) {
                vec_push(check->arena, &path, child);
            }
        }
    }
}

static bool needs_every_edge(const Visit *visit, const Visit **needed_by) {
    for (uint32_t i = 0; i < visit->manifest->deps.len; i++) {
        if (visit->dep_on[i] && visit->matches[i]) {
            needed_by[visit->matches[i]->index] = visit;
        }
    }
    VEC_EACH (const PackageRef, edge, visit->package->locked) {
        if (needed_by[(*edge)->index] != visit) {
            return false;
        }
    }
    return true;
}

static void reach(Arena *arena, PackageList *reached, bool *seen, Package *package) {
    if (package && !seen[package->index]) {
        seen[package->index] = true;
        vec_push(arena, reached, package);
    }
}

// A vendor directory may have no checksum to give, but a registry always has.
static bool lacks_checksum(Loader *loader, const Package *package) {
    Place place;
    return package->source.kind == SOURCE_REGISTRY && !package->checksum &&
           store_place(loader, &package->source, &place) && place.kind != PLACE_DIRECTORY;
}

static bool needs_every_entry(Check *check, const Lockfile *lockfile) {
    uint32_t count = check->graph->packages.len;
    const Visit **needed_by = NEW_ARRAY(check->arena, const Visit *, count);
    bool *seen = NEW_ARRAY(check->arena, bool, count);
    PackageList reached = {0};
    VEC_EACH (const VisitRef, item, check->visits) {
        const Visit *visit = *item;
        // Who asks what of a package is known in full only if all others could be read.
        if ((visit->root || !check->partial) && !needs_every_edge(visit, needed_by)) {
            return false;
        }
        if (visit->root) {
            reach(check->arena, &reached, seen,
                  check->graph->packages.items[visit->package->index]);
        }
    }
    for (uint32_t i = 0; i < reached.len; i++) {
        const Package *package = reached.items[i];
        reach(check->arena, &reached, seen, package->replacement);
        VEC_EACH (const PackageRef, edge, package->locked) {
            reach(check->arena, &reached, seen, *edge);
        }
    }
    LockIndex index = lockfile_index(check->arena, lockfile);
    VEC_EACH (const PackageRef, package, reached) {
        LockId id = {(*package)->name, (*package)->version_text, (*package)->source.text};
        const LockEntry *entry = lockfile_index_find(&index, id);
        if (!entry || entry->id.source != id.source ||
            entry->dependencies.len != (*package)->locked.len ||
            lacks_checksum(check->graph->loader, *package)) {
            return false;
        }
    }
    return reached.len == lockfile->entries.len;
}

Freshness freshness_check(Graph *graph, const Lockfile *lockfile, const Manifest *only) {
    Arena arena = {0};
    Context *ctx = graph->loader->ctx;
    size_t errors = diag_error_count(ctx);
    Check check = {.ctx = ctx, .arena = &arena, .graph = graph, .stale = !lockfile};
    follow_all(&check, only);
    check_cycles(&check);
    VEC_EACH (const Patch, patch, graph->linker->workspace->patches) {
        if (patch->dep.source.kind == SOURCE_PATH && !patch->replace) {
            read_path(&check, &patch->dep);
        }
    }
    bool stale = check.stale || !needs_every_entry(&check, lockfile) ||
                 !freshness_of_patches(graph, lockfile);
    for (uint32_t i = 0; !stale && i < check.unless_stale.len; i++) {
        vec_push(ctx->arena, &ctx->diags, check.unless_stale.items[i]);
    }
    arena_free(&arena);
    if (diag_error_count(ctx) > errors) {
        return REFUSED;
    }
    if (stale) {
        return STALE;
    }
    return check.partial ? FRESH_SO_FAR : FRESH;
}
