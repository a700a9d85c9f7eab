#include "resolve/merge.h"

// Builds that agree on every node that they share, built or not.
typedef struct Group {
    BuildList builds;
    uint64_t *forms; // by `node_slot`; 0 where there is no node
    Map linkers;     // the package of each `links`
} Group;
typedef VEC(Group) GroupList;

static uint64_t form_of(const Node *node) {
    uint64_t form = node_signature(node);
    VEC_EACH (const FactRef, dep, node->deps) {
        form += hash_text(0, (*dep)->name);
    }
    return form | 1;
}

static bool accepts(const Group *group, const Build *build, const uint64_t *forms) {
    PlatformList targets = group->builds.items[0].targets;
    if (targets.items != build->targets.items || targets.len != build->targets.len) {
        return false;
    }
    VEC_EACH (const NodeRef, node, build->resolutions.items[0]->nodes) {
        uint64_t present = group->forms[node_slot((*node)->package, (*node)->side)];
        Name library = (*node)->manifest->links.name;
        const Package *linker = library ? map_get(&group->linkers, library) : NULL;
        if ((present && present != forms[(*node)->index]) ||
            (linker && linker != (*node)->package)) {
            return false;
        }
    }
    return true;
}

static void add_build(Arena *arena, const Graph *graph, GroupList *groups, const Build *build) {
    NodeList nodes = build->resolutions.items[0]->nodes;
    uint64_t *forms = NEW_ARRAY(arena, uint64_t, nodes.len);
    VEC_EACH (const NodeRef, node, nodes) {
        forms[(*node)->index] = form_of(*node);
    }
    uint32_t index = 0;
    while (index < groups->len && !accepts(&groups->items[index], build, forms)) {
        index++;
    }
    if (index == groups->len) {
        uint64_t *slots = NEW_ARRAY(arena, uint64_t, graph->packages.len * SIDE_COUNT);
        vec_push(arena, groups, (Group){.forms = slots});
    }
    Group *group = &groups->items[index];
    vec_push(arena, &group->builds, *build);
    VEC_EACH (const NodeRef, node, nodes) {
        group->forms[node_slot((*node)->package, (*node)->side)] = forms[(*node)->index];
        if ((*node)->manifest->links.name) {
            map_put(arena, &group->linkers, (*node)->manifest->links.name, (*node)->package);
        }
    }
}

static uint64_t key_of(const Unit *unit) {
    return hash_text(node_slot(unit->node->package, unit->node->side), unit->platform->name);
}

// Adds a copy of each unit. A root's has more than a dependency's: targets and dev-dependencies.
static void add_units(Arena *arena, const Build *part, Map *copies, Build *joined) {
    VEC_EACH (const UnitRef, unit, part->units) {
        Unit *copy = map_get_int(copies, key_of(*unit));
        if (!copy) {
            copy = arena_copy(arena, *unit, sizeof(Unit));
            map_put_int(arena, copies, key_of(*unit), copy);
            vec_push(arena, &joined->units, copy);
        }
        if ((*unit)->targets.len) {
            *copy = **unit;
            vec_push(arena, &joined->roots, copy);
        }
    }
}

static Build join(Arena *arena, BuildList parts) {
    Build joined = {.targets = parts.items[0].targets};
    Map copies = {0};
    VEC_EACH (const Build, part, parts) {
        add_units(arena, part, &copies, &joined);
        vec_push(arena, &joined.resolutions, part->resolutions.items[0]);
        VEC_EACH (const PackageRef, package, part->selected) {
            vec_push(arena, &joined.selected, *package);
        }
    }
    VEC_EACH (const UnitRef, item, joined.units) {
        Unit *unit = *item;
        Unit original = *unit;
        unit->edges.items = NULL;
        unit->edges.len = unit->edges.cap = 0;
        VEC_EACH (const UnitEdge, edge, original.edges) {
            vec_push(arena, &unit->edges,
                     (UnitEdge){edge->dep, map_get_int(&copies, key_of(edge->to))});
        }
    }
    return joined;
}

BuildList merge_builds(Arena *arena, const Graph *graph, BuildList builds) {
    if (builds.len < 2) {
        return builds;
    }
    GroupList groups = {0};
    VEC_EACH (const Build, build, builds) {
        // A member without the selected kind of target would only make Cargo complain.
        if (build->roots.len) {
            add_build(arena, graph, &groups, build);
        }
    }
    BuildList merged = {0};
    VEC_EACH (const Group, group, groups) {
        vec_push(arena, &merged,
                 group->builds.len == 1 ? group->builds.items[0] : join(arena, group->builds));
    }
    return merged.len ? merged : (BuildList){builds.items, 1};
}
