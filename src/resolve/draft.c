#include "resolve/draft.h"

#include "resolve/capability.h"
#include "resolve/coarse.h"
#include "resolve/features.h"
#include "resolve/roots.h"
#include "resolve/scopes.h"
#include "resolve/split.h"
#include "resolve/targets.h"
#include "resolve/unify.h"
#include "resolve/units.h"

bool draft_has_errors(const Draft *draft) {
    VEC_EACH (const Problem, problem, draft->problems) {
        if (!problem->advisory) {
            return true;
        }
    }
    return false;
}

static bool needs_ensign(const Resolution *resolution) {
    VEC_EACH (const NodeRef, node, resolution->nodes) {
        VEC_EACH (const Choice, choice, (*node)->choices) {
            if (choice->chosen) {
                return true;
            }
        }
        VEC_EACH (const Link, link, (*node)->links) {
            if (link->dep->hidden) {
                return true;
            }
        }
    }
    return false;
}

// A subscriber that is not built needs no value.
static void add_problems_of_built(Arena *arena, const Outcome *outcome, const Build *build,
                                  ProblemList *problems) {
    bool *built = NEW_ARRAY(arena, bool, outcome->resolution->nodes.len);
    VEC_EACH (const UnitRef, unit, build->units) {
        built[(*unit)->node->index] = true;
    }
    VEC_EACH (const Problem, problem, outcome->problems) {
        if (built[problem->node->index] || (problem->kind == PROBLEM_LOOP &&
                                            audience_is_needed(outcome->audience, problem->node))) {
            vec_push(arena, problems, *problem);
        }
    }
}

static bool add_outcome(const Resolver *resolver, const Scope *scope, const Outcome *outcome,
                        Draft *draft) {
    Build build;
    if (!units_make(resolver, scope, outcome->resolution, &build)) {
        return false;
    }
    uint32_t before = draft->problems.len;
    add_problems_of_built(resolver->arena, outcome, &build, &draft->problems);
    // While values only stand in, what they turn on says nothing.
    if (draft->problems.len == before) {
        capability_check(resolver, &build, &draft->problems);
    }
    draft->needs_ensign |= needs_ensign(outcome->resolution);
    vec_push(resolver->arena, &draft->builds, build);
    return true;
}

// Cargo unifies features over all `--target`s, but values belong to one platform each. So with any
// value in force, each platform is a build of its own.
bool draft_add_scope(const Resolver *resolver, const Scope *scope, Draft *draft) {
    Outcome together;
    if (!roots_resolve(resolver, scope, &together)) {
        return false;
    }
    if (scope->targets.len == 1 || !together.audience) {
        return add_outcome(resolver, scope, &together, draft);
    }
    Draft apart = *draft;
    apart.needs_ensign = false;
    for (uint32_t i = 0; i < scope->targets.len; i++) {
        Scope single = *scope;
        single.targets = (PlatformList){scope->targets.items + i, 1};
        if (!draft_add_scope(resolver, &single, &apart)) {
            return false;
        }
    }
    if (!apart.needs_ensign && !needs_ensign(together.resolution)) {
        return add_outcome(resolver, scope, &together, draft);
    }
    *draft = apart;
    draft->needs_ensign = true;
    return true;
}

static bool load_selected(const Resolver *resolver, PackageList selected) {
    bool testing = targets_are_tests(resolver->request);
    VEC_EACH (const PackageRef, package, selected) {
        const Manifest *manifest = graph_whole_manifest(resolver->graph, *package);
        if (!manifest) {
            return false;
        }
        VEC_EACH (const Dep, dep, manifest->deps) {
            if (testing && dep->kind == DEP_DEV && !(*package)->member) {
                diag_error(resolver->ctx, dep->span,
                           "`%s` cannot be tested: it has dev-dependencies, and is not a member of "
                           "the workspace",
                           (*package)->name);
                return false;
            }
        }
    }
    return true;
}

bool draft_make(Resolver *resolver, Draft *draft) {
    Context *ctx = resolver->ctx;
    Arena *arena = resolver->arena;
    const Request *request = resolver->request;
    *draft = (Draft){0};
    if (!select_packages(ctx, arena, resolver->graph, request, &draft->selected) ||
        !coarse_narrow_selection(resolver, &draft->selected) ||
        !load_selected(resolver, draft->selected)) {
        return false;
    }
    resolver->wanted = targets_wanted(ctx, arena, resolver->graph, request, draft->selected);
    resolver->dev_features = unify_takes_dev(resolver->graph, request, draft->selected);
    ScopeList scopes = {0};
    if (!resolver->wanted || !scopes_make(resolver, draft->selected, &scopes)) {
        return false;
    }
    VEC_EACH (const Scope, scope, scopes) {
        if (!(request->split ? split_add_scope : draft_add_scope)(resolver, scope, draft)) {
            return false;
        }
    }
    return true;
}
