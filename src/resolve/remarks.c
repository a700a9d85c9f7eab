// What is worth saying about a plan that works, such as requests that were overruled.
#include "resolve/chain.h"
#include "resolve/overlay.h"
#include "resolve/report.h"

static void note_loose_values(Context *ctx, const Node *node, const Choice *choice) {
    Global strict = *choice->global;
    strict.any = false;
    VEC_EACH (const Str, value, choice->values) {
        if (choice->global->any && !global_accepts(&strict, *value)) {
            diag_add(ctx, DIAG_NOTE, choice->span,
                     "`%s` takes `%s` for the global `%s` only because of `values.any`",
                     node->package->name, *value, strict.name.name);
        }
    }
}

static void warn_overruled(Context *ctx, const Node *node, const Overruled *overruled) {
    const Cause *cause = &overruled->cause;
    const Choice *by = overruled->by;
    bool own = cause->from && cause->from->node->package == node->package;
    // Where both have an overlay, the one value has moved the wrapper along with what it wraps.
    if (own || cause->kind == CAUSE_OTHER_SIDE || cause->kind == CAUSE_VALUE ||
        cause->kind == CAUSE_SELECTED || cause->kind == CAUSE_UNIFIED) {
        return;
    }
    const char *asker = cause->from
                            ? str_format(ctx->arena, "`%s`", fact_display(ctx->arena, cause->from))
                            : "the command line";
    Diag *diag = diag_warning(ctx, cause->span, "`%s=%s` overrules the request of %s for `%s/%s`",
                              by->global->name.name, str_join(ctx->arena, by->values, ","), asker,
                              node->package->name, overruled->feature);
    diag_note(diag, "the global is exclusive, and its value is chosen by %s",
              choice_origin(ctx->arena, by));
}

static void check_exclusions(Context *ctx, const Plan *plan) {
    VEC_EACH (const Str, pattern, plan->request->unify_exclude) {

        bool used = false;
        VEC_EACH (const PackageRef, member, plan->graph->members) {

            used |= str_glob_match(*pattern, (*member)->name);
        }
        if (!used) {
            Diag *diag = diag_warning(
                ctx, NO_SPAN, "`unify-exclude` names `%s`, which is not a member", *pattern);
            diag_suggest(diag, *pattern, package_names(ctx->arena, plan->graph->members));
        }
    }
}

void report_remarks(Context *ctx, const Plan *plan) {
    VEC_EACH (const UnitRef, unit, plan->units) {
        const Node *node = (*unit)->node;
        VEC_EACH (const Overruled, overruled, node->overruled) {
            warn_overruled(ctx, node, overruled);
        }
        VEC_EACH (const Choice, choice, node->choices) {
            note_loose_values(ctx, node, choice);
        }
    }
    if (!plan->request->partial) {
        check_exclusions(ctx, plan);
        overlay_check_unused(ctx, plan->graph);
    }
}
