#include "resolve/unify.h"

#include "resolve/targets.h"

static bool builds_member_for_host(Graph *graph) {
    VEC_EACH (const PackageRef, member, graph->members) {
        const Manifest *manifest = (*member)->manifest;
        if (manifest_has_proc_macro(manifest)) {
            return true;
        }
        for (uint32_t i = 0; i < manifest->deps.len; i++) {
            const Package *dependency = manifest->deps.items[i].kind == DEP_BUILD
                                            ? graph_dependency(graph, *member, i)
                                            : NULL;
            if (dependency && dependency->member) {
                return true;
            }
        }
    }
    return false;
}

bool unify_takes_dev(const Graph *graph, const Request *request, PackageList selected) {
    return targets_need_dev(request) || targets_scrape_examples(request, selected) ||
           request->unify_dev || graph->resolver == 1;
}

bool unify_shares_sides(const Graph *graph, const Request *request) {
    return graph->resolver == 1 || request->unify_sides != UNIFY_SIDES_NONE;
}

bool unify_replicates(Graph *graph, const Request *request) {
    return request->unify_sides == UNIFY_SIDES_REPLICATE ||
           (request->unify_sides == UNIFY_SIDES_AUTO && builds_member_for_host(graph));
}
