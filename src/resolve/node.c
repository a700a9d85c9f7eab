// Questions about nodes and units.
#include "resolve/resolver.h"

Node *resolution_node(const Resolution *resolution, const Package *package, Side side) {
    return resolution->table[node_slot(package, side)];
}

const Fact *node_feature(const Node *node, const char *name) {
    const Feature *feature = manifest_feature(node->manifest, name);
    return feature ? node->features[feature - node->manifest->features.items] : NULL;
}

Node *resolution_either_node(const Resolution *resolution, const Package *package) {
    Node *node = resolution_node(resolution, package, SIDE_TARGET);
    return node ? node : resolution_node(resolution, package, SIDE_HOST);
}

Fact *node_dep(const Node *node, const char *key) {
    VEC_EACH (const FactRef, fact, node->deps) {
        if (str_eq((*fact)->name, key)) {
            return *fact;
        }
    }
    return NULL;
}

const Fact *node_fact(const Node *node, Name feature) {
    return feature ? node_feature(node, feature) : &node->fact;
}

StrList node_features(Arena *arena, const Node *node) {
    StrList names = {0};
    for (uint32_t i = 0; i < node->manifest->features.len; i++) {
        if (node->features[i]) {
            vec_push(arena, &names, node->features[i]->name);
        }
    }
    return names;
}

uint64_t node_signature(const Node *node) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < node->manifest->features.len; i++) {
        hash = node->features[i] ? hash_int(hash, i) : hash;
    }
    VEC_EACH (const Choice, choice, node->choices) {
        hash = hash_text(hash, choice->chosen ? choice->global->name.name : NULL);
        VEC_EACH (const Str, value, choice->values) {
            hash = hash_text(hash, *value);
        }
    }
    return hash;
}

const Platform *scope_platform(const Resolver *resolver, const Scope *scope, Side side) {
    return side == SIDE_HOST ? resolver->request->host : scope->targets.items[0];
}

bool node_runs_build_script(const Node *node, const Platform *platform) {
    Name links = node->manifest->links.name;
    return node->manifest->build_script &&
           !(links && strlist_has(platform->overridden_links, links));
}

bool link_is_built(const Resolver *resolver, const Node *from, const Link *link,
                   const Platform *platform) {
    const Request *request = resolver->request;
    bool for_script = link->dep->kind == DEP_BUILD;
    if (for_script && !node_runs_build_script(from, platform)) {
        return false;
    }
    const Condition *condition = link->dep->condition;
    if (condition && !request->all_platforms &&
        !platform_matches(for_script ? request->host : platform, condition, from->cfgs)) {
        return false;
    }
    return link->to->manifest->summary || manifest_lib(link->to->manifest);
}

static int compare_indices(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

IndexList unit_dependencies(Arena *arena, const Unit *unit) {
    IndexList indices = {0};
    vec_reserve(arena, &indices, unit->edges.len);
    VEC_EACH (const UnitEdge, edge, unit->edges) {
        if (edge->to->index != unit->index) {
            vec_push(arena, &indices, edge->to->index);
        }
    }
    vec_sort(&indices, compare_indices);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < indices.len; i++) {
        if (kept == 0 || indices.items[kept - 1] != indices.items[i]) {
            indices.items[kept++] = indices.items[i];
        }
    }
    indices.len = kept;
    return indices;
}
