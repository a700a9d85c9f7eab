// Why a locked package is not built.
#include "explain/form.h"
#include "explain/inquiry.h"

static StrList enablers_of(Arena *arena, const Manifest *manifest, const Dep *dep) {
    StrList features = {0};
    VEC_EACH (const Feature, feature, manifest->features) {
        VEC_EACH (const Enable, enable, feature->enables) {
            if (enable->kind != ENABLE_FEATURE && !enable->weak && enable->dep == dep->key) {
                strlist_add(arena, &features,
                            str_format(arena, "%s/%s", manifest->name.name, feature->name));
            }
        }
    }
    return features;
}

// The end of a sentence that starts with the dependent's name. NULL if the line is of no interest.
static const char *obstacle(const Inquiry *inquiry, const Presence *presence, const Dep *dep) {
    Arena *arena = inquiry->ctx->arena;
    const Node *node = presence->node;
    const Platform *platform =
        dep->kind == DEP_BUILD ? inquiry->plan->request->host : presence->platform;
    if (!platform_matches(platform, dep->condition, node->cfgs)) {
        return str_format(arena, "depends on it only under `%s`", dep->condition->text);
    }
    if (dep->optional && !node_dep(node, dep->key)) {
        StrList enablers = enablers_of(arena, node->manifest, dep);
        return str_format(arena, "has it as an optional dependency, which is off%s%s",
                          enablers.len ? " without " : "",
                          str_replace(arena, str_join_quoted(arena, enablers), ", ", " or "));
    }
    if (dep->kind == DEP_DEV) {
        return node->package->member ? "needs it only for its tests, examples and benchmarks"
                                     : NULL;
    }
    if (dep->kind == DEP_BUILD && !node->manifest->build_script) {
        return "has it as a build dependency, but no build script";
    }
    return inquiry->query->one_side ? "needs it on the other side" : NULL;
}

static void add_obstacles(Inquiry *inquiry, Answer *answer, const Presence *presence) {
    Arena *arena = inquiry->ctx->arena;
    const Node *node = presence->node;
    for (uint32_t i = 0; i < node->manifest->deps.len; i++) {
        const Dep *dep = &node->manifest->deps.items[i];
        const Package *locked = dep->package == answer->package->name
                                    ? graph_dependency(inquiry->plan->graph, node->package, i)
                                    : NULL;
        if (!locked || !form_same_package(locked, answer->package)) {
            continue;
        }
        const char *text = obstacle(inquiry, presence, dep);
        if (text) {
            text = str_format(arena, "`%s` %s", node->package->name, text);
            inquiry_add_ground(inquiry, answer, (Ground){.text = text, .span = dep->span});
        }
    }
}

static StrList locked_dependents(Arena *arena, const Graph *graph, const Package *package) {
    StrList names = {0};
    VEC_EACH (const PackageRef, dependent, graph->packages) {
        VEC_EACH (const PackageRef, locked, (*dependent)->locked) {
            if (form_same_package(*locked, package)) {
                strlist_add(arena, &names, (*dependent)->name);
            }
        }
    }
    return names;
}

void inquiry_explain_absence(Inquiry *inquiry, const Package *package) {
    Arena *arena = inquiry->ctx->arena;
    const Query *query = inquiry->query;
    const char *statement = str_format(arena, "%s is not built%s%s", form_package(arena, package),
                                       query->one_side ? " for the " : "",
                                       query->one_side ? side_name(query->side) : "");
    Answer *answer = inquiry_answer(inquiry, (Answer){package, .statement = statement});
    VEC_EACH (const Presence, presence, inquiry->presences) {
        if (presence->built) {
            add_obstacles(inquiry, answer, presence);
        }
    }
    if (answer->grounds.len) {
        return;
    }
    StrList dependents = locked_dependents(arena, inquiry->plan->graph, package);
    const char *text = "the command selects none of its targets, and nothing depends on it";
    if (dependents.len) {
        text = str_format(arena, "it is locked for %s, but nothing in this build needs it",
                          str_join_quoted(arena, dependents));
    }
    inquiry_add_ground(inquiry, answer, (Ground){.text = text});
}
