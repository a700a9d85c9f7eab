#include "resolve/plan.h"

#include "resolve/draft.h"
#include "resolve/merge.h"
#include "resolve/report.h"
#include "resolve/rust_version.h"

static bool has_cargos_unification(const Graph *graph, const Request *request) {
    bool alone = graph->members.len == 1;
    return (request->unify == UNIFY_SELECTED || alone) && !request->as_dependency_of &&
           (graph->resolver == 1 ||
            (request->unify_sides == UNIFY_SIDES_NONE && !request->unify_dev));
}

Plan *plan_make(Context *ctx, Arena *arena, Graph *graph, const Request *request) {
    Resolver resolver = {.ctx = ctx, .arena = arena, .graph = graph, .request = request};
    Draft draft;
    graph->gap = graph->gap == GAP_BROKEN ? GAP_BROKEN : GAP_NONE;
    if (!draft_make(&resolver, &draft)) {
        return NULL;
    }
    if (!request->lenient) {
        report_problems(&resolver, &draft);
        if (draft_has_errors(&draft)) {
            return NULL;
        }
    }
    Plan *plan = NEW(arena, Plan);
    plan->graph = graph;
    plan->request = request;
    merge_units(arena, draft.builds, plan);
    plan->builds = merge_builds(arena, graph, draft.builds);
    plan->plain =
        !draft.needs_ensign && draft.builds.len == 1 && has_cargos_unification(graph, request);
    if (request->lenient) {
        return plan;
    }
    if (!request->terse) {
        report_remarks(ctx, plan);
    }
    bool ok = request->partial || plan_check_settings(ctx, (PlanList){&plan, 1});
    ok &= !request->rustc || rust_version_check(ctx, request->rustc, plan->units);
    return ok ? plan : NULL;
}
