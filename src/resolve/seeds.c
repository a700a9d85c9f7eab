// Shares `--features` and its kin out among the members, by Cargo's two sets of rules.
#include "resolve/select.h"

#include "base/diag.h"

#include <string.h>

bool select_favours_current(const Graph *graph) {
    return graph->resolver == 1 && graph->current;
}

static bool has_dependency(const Manifest *manifest, Name key) {
    VEC_EACH (const Dep, dep, manifest->deps) {
        if (dep->key == key) {
            return true;
        }
    }
    return false;
}

static bool understands(const Manifest *manifest, const Enable *flag) {
    return flag->kind == ENABLE_FEATURE ? manifest_feature(manifest, flag->feature) != NULL
                                        : has_dependency(manifest, flag->dep);
}

static Enable own_feature(const Enable *flag) {
    return (Enable){.kind = ENABLE_FEATURE, .feature = flag->feature};
}

static void report_unknown(Context *ctx, Arena *arena, SeedList seeds, const Enable *flag) {
    const char *text = enable_display(arena, flag);
    Diag *diag =
        seeds.len == 1
            ? diag_error(ctx, NO_SPAN, "the package `%s` does not have the feature `%s`",
                         seeds.items[0].package->name, text)
            : diag_error(ctx, NO_SPAN, "none of the selected packages has the feature `%s`", text);
    StrList known = {0};
    VEC_EACH (const Seed, seed, seeds) {
        const Manifest *manifest = seed->package->manifest;
        VEC_EACH (const Feature, feature, manifest->features) {
            vec_push(arena, &known,
                     flag->kind == ENABLE_FEATURE
                         ? feature->name
                         : str_format(arena, "%s/%s", seed->package->name, feature->name));
        }
        VEC_EACH (const Dep, dep, manifest->deps) {
            if (flag->kind != ENABLE_FEATURE) {
                vec_push(arena, &known, str_format(arena, "%s/%s", dep->key, flag->feature));
            } else if (dep->key == flag->feature) {
                diag_label(diag, dep->span, "this dependency has no feature of its own name");
            }
        }
    }
    diag_suggest(diag, text, known);
}

// Cargo's order of dependency lines: the plain tables, then those of each platform by its name.
static bool comes_later(const Dep *a, const Dep *b) {
    static const int plain[] = {[DEP_NORMAL] = 0, [DEP_DEV] = 1, [DEP_BUILD] = 2};
    int order =
        strcmp(a->condition ? a->condition->text : "", b->condition ? b->condition->text : "");
    return order ? order > 0 : a->condition ? a->kind > b->kind : plain[a->kind] > plain[b->kind];
}

// A member takes the name of an optional dependency for a feature even where `dep:` hides it, and
// then fails. Of several lines with that name, Cargo looks at the last.
static bool mistakes_for_feature(const Package *member, const Enable *flag) {
    const Dep *last = NULL;
    VEC_EACH (const Dep, dep, member->manifest->deps) {
        last = dep->key == flag->feature && (!last || comes_later(dep, last)) ? dep : last;
    }
    return last && last->optional && (flag->kind == ENABLE_FEATURE || flag->dep == member->name);
}

// Each selected member takes the flags that mean something to it.
static bool share_among_all(Context *ctx, Arena *arena, SeedList seeds, const Enable *flag) {
    bool taken = false;
    VEC_EACH (Seed, seed, seeds) {
        const Manifest *manifest = seed->package->manifest;
        if (understands(manifest, flag)) {
            vec_push(arena, &seed->features, *flag);
            taken = true;
        } else if (flag->kind == ENABLE_DEP_FEATURE && flag->dep == seed->package->name &&
                   manifest_feature(manifest, flag->feature)) {
            vec_push(arena, &seed->features, own_feature(flag));
            taken = true;
        } else if (mistakes_for_feature(seed->package, flag)) {
            Enable own = own_feature(flag);
            report_unknown(ctx, arena, (SeedList){seed, 1}, &own);
            return false;
        }
    }
    if (!taken) {
        report_unknown(ctx, arena, seeds, flag);
    }
    return taken;
}

// The current package takes all but `member/feature` for another selected member.
static bool give_to_current(Context *ctx, Arena *arena, const Graph *graph, SeedList seeds,
                            Enable flag) {
    Seed *taker = NULL;
    VEC_EACH (Seed, seed, seeds) {
        if (seed->package == graph->current) {
            taker = seed;
        } else if (flag.kind == ENABLE_DEP_FEATURE && flag.dep == seed->package->name) {
            taker = seed;
            flag = own_feature(&flag);
            break;
        }
    }
    if (taker && !understands(taker->package->manifest, &flag)) {
        report_unknown(ctx, arena, (SeedList){taker, 1}, &flag);
        return false;
    }
    if (taker) {
        vec_push(arena, &taker->features, flag);
    }
    return true;
}

static bool share_flag(Context *ctx, Arena *arena, const Graph *graph, SeedList seeds,
                       const char *text) {
    if (str_starts_with(text, "dep:")) {
        diag_error(ctx, NO_SPAN, "`--features` does not take the `dep:` syntax, as in `%s`", text);
        return false;
    }
    if (strchr(text, '/') != strrchr(text, '/')) {
        diag_error(ctx, NO_SPAN, "the feature `%s` has more than one slash", text);
        return false;
    }
    Enable flag = enable_parse(ctx, text, NO_SPAN);
    return select_favours_current(graph) ? give_to_current(ctx, arena, graph, seeds, flag)
                                         : share_among_all(ctx, arena, seeds, &flag);
}

bool select_seeds(Context *ctx, Arena *arena, const Graph *graph, const Request *request,
                  PackageList packages, SeedList *seeds) {
    bool favours_current = select_favours_current(graph);
    bool *chosen = NEW_ARRAY(arena, bool, graph->packages.len + 1);
    VEC_EACH (const PackageRef, package, packages) {
        chosen[(*package)->index] = true;
    }
    VEC_EACH (const PackageRef, member, graph->members) {
        bool takes_flags = !favours_current || *member == graph->current;
        if (chosen[(*member)->index] || (favours_current && takes_flags)) {
            vec_push(arena, seeds,
                     (Seed){.package = *member,
                            .all_features = request->all_features,
                            .default_features = !(takes_flags && request->no_default_features),
                            .selected = chosen[(*member)->index]});
        }
    }
    if (!seeds->len) {
        if (request->features.len || request->all_features || request->no_default_features) {
            diag_error(ctx, NO_SPAN,
                       "cannot specify features for packages outside of the workspace");
            return false;
        }
        VEC_EACH (const PackageRef, member, graph->members) {
            vec_push(arena, seeds, (Seed){.package = *member, .default_features = true});
        }
    }
    bool ok = true;
    VEC_EACH (const Str, text, request->features) {
        ok &= share_flag(ctx, arena, graph, *seeds, *text);
    }
    return ok;
}

static void add_own_feature(Arena *arena, const Manifest *manifest, const Enable *item,
                            StrList *names) {
    bool optional = false;
    VEC_EACH (const Dep, dep, manifest->deps) {
        optional |= dep->optional && dep->key == item->dep;
    }
    if (item->kind == ENABLE_FEATURE) {
        strlist_add(arena, names, item->feature);
    } else if (item->kind == ENABLE_DEP_FEATURE && optional && !item->weak) {
        strlist_add(arena, names, item->dep);
    }
}

bool select_turns_on(Arena *arena, const Seed *seed, Name feature) {
    const Manifest *manifest = seed->package->manifest;
    StrList names = {0};
    if (seed->default_features) {
        vec_push(arena, &names, "default");
    }
    VEC_EACH (const Enable, flag, seed->features) {
        add_own_feature(arena, manifest, flag, &names);
    }
    for (uint32_t i = 0; !seed->all_features && i < names.len; i++) {
        const Feature *own = manifest_feature(manifest, names.items[i]);
        for (uint32_t j = 0; own && j < own->enables.len; j++) {
            add_own_feature(arena, manifest, &own->enables.items[j], &names);
        }
    }
    return seed->all_features || strlist_has(names, feature);
}
