#include "cli/planning.h"

#include "base/diag.h"
#include "base/fs.h"
#include "resolve/select.h"
#include "resolve/targets.h"

// Cargo looks for the sources of the targets that it was asked for, and of no others.
static bool check_sources(Context *ctx, const Plan *plan) {
    bool found = true;
    VEC_EACH (const UnitRef, root, plan->roots) {
        VEC_EACH (const TargetRef, each, (*root)->targets) {
            const Target *target = *each;
            if (target->placed && fs_info(target->path).kind != FILE_REGULAR) {
                diag_error(ctx, target->span, "cannot find %s: `%s` is no file",
                           target_display(ctx->arena, target), target->path);
                found = false;
            }
        }
    }
    return found;
}

typedef struct Planning {
    const Request *request;
    Plan *plan;
} Planning;

static bool attempt_plan(Session *session, void *user) {
    Planning *planning = user;
    planning->plan =
        plan_make(session->ctx, session->ctx->arena, session->graph, planning->request);
    return planning->plan &&
           (planning->request->lenient || check_sources(session->ctx, planning->plan));
}

static Plan *plan_filling_gaps(Session *session, const Request *request) {
    Planning planning = {request};
    return gaps_fill_until(session, request, attempt_plan, &planning) ? planning.plan : NULL;
}

// The selected members with their shares of the feature flags.
static bool isolated_seeds(Session *session, const Request *request, SeedList *seeds) {
    Context *ctx = session->ctx;
    const Graph *graph = workspace_member_graph(ctx, session->site.workspace);
    PackageList selected = {0};
    return select_packages(ctx, ctx->arena, graph, request, &selected) &&
           targets_wanted(ctx, ctx->arena, graph, request, selected) &&
           select_seeds(ctx, ctx->arena, graph, request, selected, seeds);
}

static bool use_only_members_lockfile(Session *session, const Request *request) {
    SeedList seeds = {0};
    if (!isolated_seeds(session, request, &seeds)) {
        return false;
    }
    uint32_t selected = 0;
    VEC_EACH (const Seed, seed, seeds) {
        if (seed->selected) {
            session_use_lockfile(session, seed->package->manifest);
            selected++;
        }
    }
    if (selected != 1) {
        Diag *diag = diag_error(session->ctx, NO_SPAN,
                                "under `isolate-versions`, `%s` takes one member at a time",
                                session->options->command->name);
        diag_help(diag, "select one with `-p`");
    }
    return selected == 1;
}

bool planning_load_graph(Session *session) {
    return (!session->isolate_versions || use_only_members_lockfile(session, &session->request)) &&
           gaps_load_graph(session);
}

bool planning_attempt(Session *session, Attempt *attempt, void *user) {
    return planning_load_graph(session) &&
           gaps_fill_until(session, &session->request, attempt, user);
}

Plan *planning_request(Session *session, const Request *request) {
    if (session->isolate_versions) {
        session->graph = NULL;
        if (!use_only_members_lockfile(session, request)) {
            return NULL;
        }
    }
    return session->graph || gaps_load_graph(session) ? plan_filling_gaps(session, request) : NULL;
}

static Request *request_for_member(Session *session, const Seed *seed) {
    Arena *arena = session->ctx->arena;
    Request *request = arena_copy(arena, &session->request, sizeof(Request));
    request->workspace = false;
    request->packages = request->excluded = request->features = (StrList){0};
    request->filter.may_miss = true;
    request->partial = true;
    vec_push(arena, &request->packages, package_id(arena, seed->package));
    VEC_EACH (const Enable, feature, seed->features) {
        vec_push(arena, &request->features, enable_display(arena, feature));
    }
    return request;
}

bool planning_parts(Session *session, PartList *parts) {
    Context *ctx = session->ctx;
    if (!session->isolate_versions) {
        Plan *plan = planning_request(session, &session->request);
        vec_push(ctx->arena, parts, (Part){session->site, plan});
        return plan != NULL;
    }
    SeedList seeds = {0};
    PlanList plans = {0};
    if (!isolated_seeds(session, &session->request, &seeds)) {
        return false;
    }
    VEC_EACH (const Seed, seed, seeds) {
        if (!seed->selected) {
            continue;
        }
        session_use_lockfile(session, seed->package->manifest);
        Plan *plan = gaps_load_graph(session)
                         ? plan_filling_gaps(session, request_for_member(session, seed))
                         : NULL;
        if (!plan) {
            return false;
        }
        plan->plain = false;
        vec_push(ctx->arena, parts, (Part){session->site, plan});
        vec_push(ctx->arena, &plans, plan);
    }
    return session->request.lenient || plan_check_settings(ctx, plans);
}

Plan *planning_whole(Session *session) {
    Arena *arena = session->ctx->arena;
    PartList parts = {0};
    if (!planning_parts(session, &parts)) {
        return NULL;
    }
    PlanList plans = {0};
    VEC_EACH (const Part, part, parts) {
        vec_push(arena, &plans, part->plan);
    }
    return plans.len == 1 ? plans.items[0] : plan_join(arena, plans);
}
