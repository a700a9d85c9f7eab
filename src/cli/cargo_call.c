#include "cli/cargo_call.h"

#include "base/diag.h"
#include "cli/output.h"
#include "cli/planning.h"
#include "lower/lock.h"

static bool is_added_by_errand(const Options *options, const char *argument) {
    return strlist_has(options->common_flags, argument) || str_eq(argument, "--locked") ||
           str_eq(argument, "--frozen") || str_starts_with(argument, "--manifest-path=") ||
           str_starts_with(argument, "--target-dir=");
}

StrList cargo_call_arguments(Arena *arena, const Options *options) {
    StrList arguments = {0};
    VEC_EACH (const Str, argument, options->invocation.as_given) {
        if (!is_added_by_errand(options, *argument)) {
            vec_push(arena, &arguments, *argument);
        }
    }
    strlist_extend(arena, &arguments, options->invocation.trailing);
    return arguments;
}

Errand cargo_call_errand(Session *session) {
    const Options *options = session->options;
    output_flush(session->ctx, options);
    return errand_new(&session->site, options->command->name,
                      cargo_call_arguments(session->ctx->arena, options));
}

int cargo_call_finish(Errand *errand) {
    Arena *arena = errand->relay.site->ctx->arena;
    Buf out = {.arena = arena};
    errand->relay.out = &out;
    int status = errand_run(errand);
    Buf shown = {.arena = arena};
    buf_add(&shown,
            errand->replica ? replica_unmap(errand->replica, buf_text(&out)) : buf_text(&out));
    errand->relay.out = NULL;
    status = errand_finish(errand, status);
    int printed = output_print(&shown);
    return status ? status : printed;
}

bool cargo_call_survey(Session *session, bool all_features, Plan **plan) {
    Context *ctx = session->ctx;
    const Manifest *only = session->site.locks.only;
    Request *request = arena_copy(ctx->arena, &session->request, sizeof(Request));
    request->mode = MODE_CHECK;
    request->filter.all_targets = true;
    request->workspace = !only;
    request->partial |= only != NULL;
    request->all_features |= all_features;
    request->lenient = true;
    request->rustc = NULL;
    if (only) {
        vec_push(ctx->arena, &request->packages, only->name.name);
    } else {
        request->unify = UNIFY_SELECTED;
        session->isolate_versions = false;
    }
    output_flush(ctx, session->options);
    session->graph = NULL;
    *plan = planning_request(session, request);
    if (*plan && !request->partial && !plan_check_settings(ctx, (PlanList){plan, 1})) {
        return false;
    }
    bool unplannable = !*plan && session->graph && session->graph->gap == GAP_NONE;
    if (*plan || (unplannable && !request->settings[LEVEL_COMMAND_LINE].len)) {
        ctx->diags.len = 0; // they are about a build that nobody asked for
        return true;
    }
    return false;
}

bool cargo_call_lock_values(Session *session, StrList update, bool afresh) {
    Plan *plan = NULL;
    return cargo_call_survey(session, true, &plan) &&
           (session->site.locked ||
            lock_renew_extra(&session->site, session->graph, update, afresh));
}
