#include "explain/outline.h"

#include "base/map.h"
#include "explain/form.h"

#include <string.h>

typedef struct Surveyor {
    Arena *arena;
    const Plan *plan;
    OutlineFilter filter;
    Map selected; // the packages whose dev-dependencies count
    Map known;    // from a node and a platform to its unit
    Outline outline;
} Surveyor;

static Unit *unit_for(Surveyor *surveyor, const Node *node, const Platform *target) {
    const Platform *platform = node->side == SIDE_HOST ? surveyor->plan->request->host : target;
    uint64_t key = hash_int(hash_int(0, (uintptr_t)node), (uintptr_t)platform);
    Unit *unit = map_get_int(&surveyor->known, key);
    if (!unit) {
        unit = NEW(surveyor->arena, Unit);
        *unit = (Unit){.index = surveyor->outline.units.len, .node = node, .platform = platform};
        map_put_int(surveyor->arena, &surveyor->known, key, unit);
        vec_push(surveyor->arena, &surveyor->outline.units, unit);
    }
    return unit;
}

static bool is_shown(const Surveyor *surveyor, const Unit *unit, const Link *link) {
    const Request *request = surveyor->plan->request;
    const Dep *dep = link->dep;
    if (!surveyor->filter.kinds[dep->kind] ||
        (dep->kind == DEP_DEV && !map_get(&surveyor->selected, unit->node->package)) ||
        (surveyor->filter.no_proc_macros && manifest_is_proc_macro(link->to->manifest))) {
        return false;
    }
    // Resolver 1 follows the lines for other platforms too.
    const Platform *platform = dep->kind == DEP_BUILD ? request->host : unit->platform;
    return request->all_platforms || platform_matches(platform, dep->condition, unit->node->cfgs);
}

static int compare_edges(const void *a, const void *b) {
    static const int ranks[] = {[DEP_NORMAL] = 0, [DEP_DEV] = 1, [DEP_BUILD] = 2};
    const UnitEdge *first = a;
    const UnitEdge *second = b;
    int order = form_compare_packages(first->to->node->package, second->to->node->package);
    order = order ? order : ranks[first->dep->kind] - ranks[second->dep->kind];
    return order ? order : strcmp(first->dep->key, second->dep->key);
}

static int compare_roots(const void *a, const void *b) {
    const Unit *first = *(const UnitRef *)a;
    const Unit *second = *(const UnitRef *)b;
    int order = form_compare_packages(first->node->package, second->node->package);
    return order ? order : (int)first->index - (int)second->index;
}

// Of the resolutions that have the package, the one that started from it has its dev-dependencies.
static const Node *root_node(const Build *build, const Package *package) {
    Side side = manifest_is_proc_macro(package->manifest) ? SIDE_HOST : SIDE_TARGET;
    const Node *best = NULL;
    VEC_EACH (const ResolutionRef, resolution, build->resolutions) {
        const Node *node = resolution_node(*resolution, package, side);
        best = node && (!best || node->links.len > best->links.len) ? node : best;
    }
    return best;
}

static void add_roots(Surveyor *surveyor, const Build *build) {
    VEC_EACH (const PackageRef, package, build->selected) {
        const Node *node = root_node(build, *package);
        if (!node) {
            continue;
        }
        map_put(surveyor->arena, &surveyor->selected, *package, *package);
        VEC_EACH (const PlatformRef, platform, build->targets) {
            Unit *root = unit_for(surveyor, node, *platform);
            vec_push(surveyor->arena, &surveyor->outline.roots, root);
        }
    }
}

// One unit for each node and platform that the roots reach.
static Outline survey(Arena *arena, const Plan *plan, OutlineFilter filter) {
    Surveyor surveyor = {arena, plan, filter};
    VEC_EACH (const Build, build, plan->builds) {
        add_roots(&surveyor, build);
    }
    vec_sort(&surveyor.outline.roots, compare_roots);
    for (uint32_t i = 0; i < surveyor.outline.units.len; i++) {
        Unit *unit = surveyor.outline.units.items[i];
        VEC_EACH (const Link, link, unit->node->links) {
            if (is_shown(&surveyor, unit, link)) {
                UnitEdge edge = {link->dep, unit_for(&surveyor, link->to, unit->platform)};
                vec_push(arena, &unit->edges, edge);
            }
        }
        vec_sort(&unit->edges, compare_edges);
    }
    return surveyor.outline;
}

typedef struct Merger {
    Arena *arena;
    bool merge_sides;
    const uint64_t *hashes;
    Map by_form;
    UnitRef *merged; // for each surveyed unit, once it was entered
    UnitList units;
} Merger;

static void enter(Merger *merger, const Unit *unit) {
    uint64_t key = hash_text(merger->hashes[unit->index], unit->platform->argument);
    key = merger->merge_sides ? key : hash_int(key, unit->node->side);
    Unit *merged = map_get_int(&merger->by_form, key);
    if (!merged) {
        merged = NEW(merger->arena, Unit);
        *merged = (Unit){merger->units.len, unit->node, unit->platform};
        map_put_int(merger->arena, &merger->by_form, key, merged);
        vec_push(merger->arena, &merger->units, merged);
    }
    merger->merged[unit->index] = merged;
}

static void add_edge_once(Arena *arena, Unit *unit, UnitEdge edge) {
    VEC_EACH (const UnitEdge, known, unit->edges) {
        if (known->dep == edge.dep && known->to == edge.to) {
            return;
        }
    }
    vec_push(arena, &unit->edges, edge);
}

// Depth first, so that the merged units are numbered as Cargo numbers them.
static void merge_from(Merger *merger, Unit *root, uint32_t *next_edge) {
    UnitList path = {0};
    enter(merger, root);
    vec_push(merger->arena, &path, root);
    while (path.len) {
        const Unit *unit = *vec_last(&path);
        // Of two sides that are drawn as one, the first gives the dev-dependencies.
        if (next_edge[unit->index] == unit->edges.len ||
            merger->merged[unit->index]->node->side != unit->node->side) {
            path.len--;
            continue;
        }
        const UnitEdge *edge = &unit->edges.items[next_edge[unit->index]++];
        if (!merger->merged[edge->to->index]) {
            enter(merger, edge->to);
            vec_push(merger->arena, &path, edge->to);
        }
        add_edge_once(merger->arena, merger->merged[unit->index],
                      (UnitEdge){edge->dep, merger->merged[edge->to->index]});
    }
}

Outline outline_make(Arena *arena, const Plan *plan, OutlineFilter filter) {
    Outline surveyed = survey(arena, plan, filter);
    uint32_t count = surveyed.units.len;
    Merger merger = {arena, filter.merge_sides, form_hashes(arena, surveyed.units, NULL),
                     .merged = NEW_ARRAY(arena, UnitRef, count)};
    uint32_t *next_edge = NEW_ARRAY(arena, uint32_t, count);
    bool *is_root = NEW_ARRAY(arena, bool, count);
    UnitList roots = {0};
    VEC_EACH (const UnitRef, root, surveyed.roots) {
        merge_from(&merger, *root, next_edge);
        Unit *merged = merger.merged[(*root)->index];
        if (!is_root[merged->index]) {
            is_root[merged->index] = true;
            vec_push(arena, &roots, merged);
        }
    }
    return (Outline){merger.units, roots};
}
