#include "explain/why.h"

#include "base/diag.h"
#include "explain/form.h"
#include "explain/inquiry.h"

#include <string.h>

static const char *global_named(const char *text) {
    const char *name = str_after(text, CFG_GLOBAL_NATIVE);
    return name ? name : str_after(text, CFG_GLOBAL_PORTABLE);
}

bool why_parse(Context *ctx, const char *text, Query *query) {
    const char *rest = side_parse_prefix(text, &query->side);
    query->one_side = rest != NULL;
    rest = rest ? rest : text;
    const char *slash = package_spec_end(rest);
    const char *last = slash ? slash + 1 : rest;
    query->global = global_named(last);
    query->feature = slash && !query->global ? last : NULL;
    if (slash == rest || !*(query->global ? query->global : last)) {
        Diag *diag = diag_error(ctx, NO_SPAN, "a name is missing in `%s`", text);
        diag_help(diag, "ask about `PKG`, `PKG/FEATURE` or `global::NAME`");
        return false;
    }
    if (query->global && !slash) {
        return true;
    }
    const char *spec = slash ? str_slice(ctx->arena, rest, (size_t)(slash - rest)) : rest;
    return package_spec_parse(ctx, spec, &query->package);
}

static void gather_presences(Inquiry *inquiry, const Build *build) {
    Arena *arena = inquiry->ctx->arena;
    Map units = {0};
    VEC_EACH (const UnitRef, unit, build->units) {
        map_put_int(arena, &units, node_slot((*unit)->node->package, (*unit)->node->side), *unit);
        vec_push(arena, &inquiry->presences, (Presence){(*unit)->node, (*unit)->platform, true});
    }
    // Members that were resolved apart may share a unit, each for reasons of its own.
    VEC_EACH (const ResolutionRef, resolution, build->resolutions) {
        VEC_EACH (const NodeRef, node, (*resolution)->nodes) {
            const Unit *unit = map_get_int(&units, node_slot((*node)->package, (*node)->side));
            const Platform *platform =
                (*node)->side == SIDE_HOST ? inquiry->plan->request->host : build->targets.items[0];
            if (!unit || unit->node != *node) {
                vec_push(arena, &inquiry->presences, (Presence){*node, platform, unit != NULL});
            }
        }
    }
}

static bool passes_through(Chain chain, const Fact *fact) {
    for (uint32_t i = 0; i + 1 < chain.len; i++) {
        if (chain.items[i].fact == fact) {
            return true;
        }
    }
    return false;
}

static bool names_cfg(const CfgExpr *expr, Name cfg) {
    bool found = expr->op == CFG_ATOM && expr->atom.name == cfg;
    VEC_EACH (const CfgExpr, operand, expr->operands) {
        found |= names_cfg(operand, cfg);
    }
    return found;
}

// A chain passes a `[target]` table without saying who chose the values that it depends on.
static void add_switches(Inquiry *inquiry, Answer *answer, Step step) {
    Arena *arena = inquiry->ctx->arena;
    const Condition *condition = step.cause->dep ? step.cause->dep->condition : NULL;
    if (!condition || !condition->names_global || !step.cause->from) {
        return;
    }
    const Node *node = step.cause->from->node;
    VEC_EACH (const Choice, choice, node->choices) {
        if (choice->values.len && names_cfg(condition->expr, choice->global->cfg_name)) {
            const char *text = str_format(arena, "`%s` has %s from %s", node->package->name,
                                          str_join_quoted(arena, form_choice_values(arena, choice)),
                                          choice_origin(arena, choice));
            inquiry_add_ground(inquiry, answer, (Ground){.text = text, .span = choice->span});
        }
    }
}

// One chain for each cause, but for those that hold only because the fact itself does.
static void add_causes(Inquiry *inquiry, Answer *answer, const Fact *fact) {
    for (const Cause *cause = fact->causes; cause; cause = cause->next) {
        Chain chain = chain_to(inquiry->ctx->arena, fact, cause);
        if (passes_through(chain, fact)) {
            continue;
        }
        inquiry_add_ground(inquiry, answer, (Ground){.chain = chain});
        VEC_EACH (const Step, step, chain) {
            add_switches(inquiry, answer, *step);
        }
    }
}

static void explain_package(Inquiry *inquiry, const Node *node) {
    Arena *arena = inquiry->ctx->arena;
    StrList features = node_features(arena, node);
    strlist_extend(arena, &features, form_values(arena, node));
    const char *statement = str_format(
        arena, "%s is built for the %s%s%s", form_package(arena, node->package),
        side_name(node->side), features.len ? ", with " : "", str_join_quoted(arena, features));
    Answer answer = {node->package, node, .holds = true, .statement = statement};
    add_causes(inquiry, inquiry_answer(inquiry, answer), &node->fact);
}

static const Fact *feature_fact(const Node *node, const char *feature) {
    const char *key = str_after(feature, "dep:");
    return key ? node_dep(node, key) : node_feature(node, feature);
}

static void add_feature_names(Arena *arena, const Manifest *manifest, StrList *names) {
    strlist_extend(arena, names, manifest_feature_names(arena, manifest));
    VEC_EACH (const Dep, dep, manifest->deps) {
        if (dep->optional) {
            vec_push(arena, names, str_format(arena, "dep:%s", dep->key));
        }
    }
}

static void explain_feature(Inquiry *inquiry, const Node *node) {
    Arena *arena = inquiry->ctx->arena;
    const char *name = inquiry->query->feature;
    const Fact *fact = feature_fact(node, name);
    const char *statement =
        str_format(arena, "`%s` is %s in %s for the %s", name, fact ? "on" : "off",
                   form_package(arena, node->package), side_name(node->side));
    Answer *answer = inquiry_answer(
        inquiry, (Answer){node->package, node, .holds = fact != NULL, .statement = statement});
    if (fact) {
        add_causes(inquiry, answer, fact);
    }
    inquiry_add_overruled(inquiry, answer, node, name);
}

// A feature that only some of the versions have is no error.
static bool check_feature(Inquiry *inquiry) {
    Context *ctx = inquiry->ctx;
    const Query *query = inquiry->query;
    StrList names = {0};
    bool read = false;
    VEC_EACH (const Answer, answer, inquiry->explanation->answers) {
        if (answer->package->manifest) {
            read = true;
            add_feature_names(ctx->arena, answer->package->manifest, &names);
        }
    }
    if (!read || strlist_has(names, query->feature)) {
        return true;
    }
    Diag *diag = diag_error(ctx, NO_SPAN, "package `%s` does not have the feature `%s`",
                            query->package.text, query->feature);
    if (!diag_suggest(diag, query->feature, names) && names.len) {
        StrList distinct = {0};
        VEC_EACH (const Str, name, names) {
            strlist_add(ctx->arena, &distinct, *name);
        }
        diag_note(diag, "it has %s", str_join_quoted(ctx->arena, distinct));
    }
    return false;
}

static void suggest_global(const Inquiry *inquiry, Diag *diag) {
    const char *name = inquiry->query->package.text;
    VEC_EACH (const Presence, presence, inquiry->presences) {
        if (form_choice(presence->node, name)) {
            diag_help(diag, "for the global, ask about `global::%s`", name);
            return;
        }
    }
}

static bool explain_packages(Inquiry *inquiry) {
    const Query *query = inquiry->query;
    VEC_EACH (const Presence, presence, inquiry->presences) {
        if (presence->built && inquiry_covers(inquiry, presence->node)) {
            (query->feature ? explain_feature : explain_package)(inquiry, presence->node);
        }
    }
    if (!inquiry->explanation->answers.len) {
        PackageList locked = form_find_locked(inquiry->ctx, inquiry->plan->graph, &query->package);
        if (!locked.len) {
            suggest_global(inquiry, *vec_last(&inquiry->ctx->diags));
            return false;
        }
        VEC_EACH (const PackageRef, package, locked) {
            inquiry_explain_absence(inquiry, *package);
        }
    }
    return !query->feature || check_feature(inquiry);
}

static int compare_answers(const void *a, const void *b) {
    const Answer *first = a;
    const Answer *second = b;
    int order = form_compare_packages(first->package, second->package);
    if (!order && first->node && second->node) {
        order = (int)first->node->side - (int)second->node->side;
    }
    return order ? order : strcmp(first->statement, second->statement);
}

bool why_explain(Context *ctx, const Plan *plan, const Query *query, Explanation *explanation) {
    Inquiry inquiry = {ctx, plan, query, explanation};
    VEC_EACH (const Build, build, plan->builds) {
        gather_presences(&inquiry, build);
    }
    bool ok = query->global ? inquiry_explain_global(&inquiry) : explain_packages(&inquiry);
    vec_sort(&explanation->answers, compare_answers);
    return ok;
}
