// What is worth saying about a plan that works: unused settings, and requests that were overruled.
#include "resolve/chain.h"
#include "resolve/choose.h"
#include "resolve/overlay.h"
#include "resolve/report.h"

// A global of a unit that is built.
typedef struct Subscription {
    const Unit *unit;
    const Global *global;
} Subscription;
typedef VEC(Subscription) SubscriptionList;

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
        StrList names = {0};
        bool used = false;
        VEC_EACH (const PackageRef, member, plan->graph->members) {
            vec_push(ctx->arena, &names, (*member)->name);
            used |= str_glob_match(*pattern, (*member)->name);
        }
        if (!used) {
            Diag *diag = diag_warning(
                ctx, NO_SPAN, "`unify-exclude` names `%s`, which is not a member", *pattern);
            diag_suggest(diag, *pattern, names);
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

static void explain_unused(Context *ctx, Diag *diag, const Setting *setting, SubscriptionList all) {
    Arena *arena = ctx->arena;
    StrList names = {0};
    StrList packages = {0};
    StrList values = {0};
    StrList descriptions = {0};
    VEC_EACH (const Subscription, subscription, all) {
        const Global *global = subscription->global;
        strlist_add(arena, &names, global->name.name);
        if (global->name.name == setting->global.name) {
            Name package = subscription->unit->node->package->name;
            strlist_add(arena, &packages, package);
            strlist_extend(arena, &values, global_finite_values(ctx, global, 0));
            strlist_add(arena, &descriptions,
                        str_format(arena, "`%s` takes: %s", package,
                                   global_describe_values(arena, global)));
        }
    }
    if (!packages.len) {
        diag_label(diag, setting->global.span, "no package in this build subscribes to it");
        diag_suggest(diag, setting->global.name, names);
        return;
    }
    diag_note(diag, "%s", str_join(arena, descriptions, "\n"));
    if (setting->package && !strlist_has(packages, setting->package)) {
        diag_label(diag, setting->global.span, "no subscriber is called `%s`", setting->package);
        diag_suggest(diag, setting->package, packages);
    } else if (setting->values.len && !strlist_has(values, setting->values.items[0].name)) {
        diag_label(diag, setting->global.span, "no subscriber has such a value");
        diag_suggest(diag, setting->values.items[0].name, values);
    } else {
        diag_label(diag, setting->global.span, "no subscriber takes it on that side or platform");
    }
}

static bool is_used(const Setting *setting, SubscriptionList all) {
    VEC_EACH (const Subscription, subscription, all) {
        const Global *global = subscription->global;
        const Node *node = subscription->unit->node;
        Side side = global->target_scope ? SIDE_TARGET : node->side;
        if (setting->global.name == global->name.name &&
            (!setting->package || setting->package == node->package->name) &&
            (!setting->one_side || setting->side == side) &&
            (setting_first_valid(setting, global) || (global->multi && !setting->values.len))) {
            return true;
        }
    }
    return false;
}

static bool check_setting(Context *ctx, const Setting *setting, DiagLevel level,
                          SubscriptionList all) {
    if (is_used(setting, all)) {
        return true;
    }
    StrList values = {0};
    VEC_EACH (const Word, value, setting->values) {
        vec_push(ctx->arena, &values, value->name);
    }
    Diag *diag = diag_add(ctx, level, setting->global.span, "unused setting `%s=%s`",
                          setting_key(ctx->arena, setting), str_join(ctx->arena, values, ","));
    explain_unused(ctx, diag, setting, all);
    return false;
}

// A table for another platform or profile is not unused, only idle.
static bool is_in_force(const Request *request, const Setting *setting) {
    if (setting->profile) {
        return strlist_has(request->profiles, setting->profile);
    }
    bool matches =
        platform_matches(request->host, setting->condition, (CfgSet){0}) && setting->one_side;
    VEC_EACH (const PlatformRef, platform, request->targets) {
        matches |= platform_matches(*platform, setting->condition, (CfgSet){0});
    }
    return matches;
}

static void warn_unused(Context *ctx, const Request *request, SettingList settings,
                        SubscriptionList all) {
    VEC_EACH (const Setting, setting, settings) {
        if (is_in_force(request, setting)) {
            check_setting(ctx, setting, DIAG_WARNING, all);
        }
    }
}

bool plan_check_settings(Context *ctx, PlanList plans) {
    const Request *request = plans.items[0]->request;
    SubscriptionList all = {0};
    VEC_EACH (const PlanRef, plan, plans) {
        VEC_EACH (const UnitRef, unit, (*plan)->units) {
            VEC_EACH (const Choice, choice, (*unit)->node->choices) {
                vec_push(ctx->arena, &all, (Subscription){*unit, choice->global});
            }
        }
    }
    bool ok = true;
    VEC_EACH (const Setting, setting, request->settings[LEVEL_COMMAND_LINE]) {
        ok &= check_setting(ctx, setting, DIAG_ERROR, all);
    }
    if (request->terse) {
        return ok;
    }
    warn_unused(ctx, request, request->settings[LEVEL_ENVIRONMENT], all);
    warn_unused(ctx, request, request->settings[LEVEL_CONFIG], all);
    warn_unused(ctx, request, plans.items[0]->graph->declarations.profile_settings, all);
    VEC_EACH (const PlanRef, plan, plans) {
        VEC_EACH (const UnitRef, root, (*plan)->roots) {
            const Node *node = (*root)->node;
            if (node->package->member) {
                warn_unused(ctx, request, node->manifest->declarations.settings, all);
            }
        }
    }
    return ok;
}
