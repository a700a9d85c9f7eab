#include "resolve/unused.h"

#include "resolve/choose.h"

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
            Name package = subscription->package->name;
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

bool subscription_takes(Subscription subscription, const Setting *setting) {
    const Global *global = subscription.global;
    Side side = global->target_scope ? SIDE_TARGET : subscription.side;
    return setting->global.name == global->name.name &&
           (!setting->package || setting->package == subscription.package->name) &&
           (!setting->one_side || setting->side == side) &&
           (setting_first_valid(setting, global) || (global->multi && !setting->values.len));
}

static bool check_setting(Context *ctx, const Setting *setting, DiagLevel level,
                          SubscriptionList all) {
    VEC_EACH (const Subscription, subscription, all) {
        if (subscription_takes(*subscription, setting)) {
            return true;
        }
    }
    StrList values = word_names(ctx->arena, setting->values);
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

bool unused_check(Context *ctx, const Graph *graph, const Request *request, PackageList roots,
                  SubscriptionList all) {
    bool ok = true;
    VEC_EACH (const Setting, setting, request->settings[LEVEL_COMMAND_LINE]) {
        ok &= check_setting(ctx, setting, DIAG_ERROR, all);
    }
    if (request->terse) {
        return ok;
    }
    warn_unused(ctx, request, request->settings[LEVEL_ENVIRONMENT], all);
    warn_unused(ctx, request, request->settings[LEVEL_CONFIG], all);
    warn_unused(ctx, request, graph->declarations.profile_settings, all);
    VEC_EACH (const PackageRef, root, roots) {
        if ((*root)->member) {
            warn_unused(ctx, request, (*root)->manifest->declarations.settings, all);
        }
    }
    return ok;
}

bool plan_check_settings(Context *ctx, PlanList plans) {
    SubscriptionList all = {0};
    PackageList roots = {0};
    VEC_EACH (const PlanRef, plan, plans) {
        VEC_EACH (const UnitRef, unit, (*plan)->units) {
            const Node *node = (*unit)->node;
            VEC_EACH (const Choice, choice, node->choices) {
                vec_push(ctx->arena, &all,
                         (Subscription){node->package, node->side, choice->global});
            }
        }
        VEC_EACH (const UnitRef, root, (*plan)->roots) {
            vec_push(ctx->arena, &roots, (*root)->node->package);
        }
    }
    return unused_check(ctx, plans.items[0]->graph, plans.items[0]->request, roots, all);
}
