#include "resolve/coarse.h"

#include "resolve/features.h"

static bool resolve(Coarse *coarse) {
    const Resolver *resolver = coarse->resolver;
    if (!coarse->resolution) {
        coarse->resolution = features_resolve_coarsely(resolver, coarse->seeds);
    }
    return coarse->resolution && (resolver->graph->gap == GAP_NONE || resolver->trial);
}

bool coarse_narrow_selection(const Resolver *resolver, PackageList *selected) {
    bool only_members = true;
    VEC_EACH (const PackageRef, package, *selected) {
        only_members &= (*package)->member;
    }
    if (only_members) {
        return true;
    }
    Coarse coarse = {resolver};
    const Graph *graph = resolver->graph;
    const Request *request = resolver->request;
    PackageList starts = request->unify == UNIFY_WORKSPACE ? graph->members : *selected;
    if (!select_seeds(resolver->ctx, resolver->arena, graph, request, starts, &coarse.seeds) ||
        !resolve(&coarse)) {
        return false;
    }
    PackageList reached = {0};
    VEC_EACH (const PackageRef, package, *selected) {
        if (resolution_either_node(coarse.resolution, *package)) {
            vec_push(resolver->arena, &reached, *package);
        }
    }
    *selected = reached;
    return select_check_unique(resolver->ctx, resolver->arena, graph, request, reached);
}

bool coarse_check_flags(Coarse *coarse) {
    VEC_EACH (const Seed, seed, coarse->seeds) {
        VEC_EACH (const Enable, flag, seed->features) {
            if (flag->kind == ENABLE_DEP_FEATURE) {
                return resolve(coarse);
            }
        }
    }
    return true;
}

bool coarse_lines(Coarse *coarse, const Package *package, const Package *to, LineList *lines) {
    if (!resolve(coarse)) {
        return false;
    }
    // The sides share their features, so either node has all of the package's lines.
    const Node *node = resolution_either_node(coarse->resolution, package);
    for (uint32_t i = 0; node && i < node->links.len; i++) {
        if (node->links.items[i].to->package == to) {
            vec_push(coarse->resolver->arena, lines, node->links.items[i].dep);
        }
    }
    return true;
}

// What the dependent's source calls the library, but for dashes.
static Name extern_name(const Dep *dep, const Manifest *manifest) {
    const Target *lib = manifest_lib(manifest);
    return dep->key != dep->package || !lib ? dep->key : lib->name;
}

static bool differ(const Dep *a, const Dep *b, const Manifest *manifest) {
    return a->package == b->package && a->key != b->key &&
           !target_names_eq(extern_name(a, manifest), extern_name(b, manifest));
}

static bool check_edge(Coarse *coarse, const Node *from, const UnitEdge *edge) {
    const Node *to = edge->to->node;
    LineList lines = {0};
    VEC_EACH (const Dep, dep, from->manifest->deps) {
        uint32_t line = (uint32_t)(dep - from->manifest->deps.items);
        if (!lines.len && differ(dep, edge->dep, to->manifest) &&
            graph_dependency(coarse->resolver->graph, from->package, line) == to->package &&
            !coarse_lines(coarse, from->package, to->package, &lines)) {
            return false;
        }
    }
    for (uint32_t i = 0; i < lines.len; i++) {
        if (differ(lines.items[i], edge->dep, to->manifest)) {
            Diag *diag = diag_error(coarse->resolver->ctx, edge->dep->span,
                                    "`%s` depends on `%s v%s` under two names", from->package->name,
                                    to->package->name, to->package->version_text);
            diag_label(diag, lines.items[i]->span, "the other one");
            return false;
        }
    }
    return true;
}

bool coarse_check_names(Coarse *coarse, const Unit *unit) {
    const Node *node = unit->node;
    bool renames = false;
    VEC_EACH (const Dep, dep, node->manifest->deps) {
        renames |= dep->key != dep->package;
    }
    VEC_EACH (const UnitEdge, edge, unit->edges) {
        if (renames && edge->dep && edge->to->node->package != node->package &&
            !check_edge(coarse, node, edge)) {
            return false;
        }
    }
    return true;
}
