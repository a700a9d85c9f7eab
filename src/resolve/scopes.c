#include "resolve/scopes.h"

#include "resolve/roots.h"

static bool seed_packages(const Resolver *resolver, PackageList packages, SeedList *seeds) {
    return select_seeds(resolver->ctx, resolver->arena, resolver->graph, resolver->request,
                        packages, seeds);
}

static bool has_package(PackageList packages, const Package *package) {
    VEC_EACH (const PackageRef, other, packages) {
        if (*other == package) {
            return true;
        }
    }
    return false;
}

static Scope scope_of_one(const Resolver *resolver, const Seed *seed) {
    Scope scope = {.targets = resolver->request->targets};
    vec_push(resolver->arena, &scope.seeds, *seed);
    vec_push(resolver->arena, &scope.roots, seed->package);
    return scope;
}

bool scopes_exclude(const Request *request, const Package *member) {
    VEC_EACH (const Str, pattern, request->unify_exclude) {
        if (str_glob_match(*pattern, member->name)) {
            return true;
        }
    }
    return false;
}

// All members are seeds, selected or not. One that is excluded is built as if it were alone.
static bool unify_workspace(const Resolver *resolver, PackageList selected, ScopeList *scopes) {
    Arena *arena = resolver->arena;
    SeedList seeds = {0};
    // The flags go to all members, but each must mean something to the selection.
    if ((!select_favours_current(resolver->graph) &&
         !seed_packages(resolver, selected, &(SeedList){0})) ||
        !seed_packages(resolver, resolver->graph->members, &seeds)) {
        return false;
    }
    bool *chosen = NEW_ARRAY(arena, bool, resolver->graph->packages.len);
    Scope unified = {.targets = resolver->request->targets};
    VEC_EACH (const PackageRef, package, selected) {
        chosen[(*package)->index] = true;
        if (!(*package)->member || !scopes_exclude(resolver->request, *package)) {
            vec_push(arena, &unified.roots, *package);
        }
    }
    ScopeList apart = {0};
    VEC_EACH (Seed, seed, seeds) {
        seed->selected = chosen[seed->package->index];
        if (!scopes_exclude(resolver->request, seed->package)) {
            vec_push(arena, &unified.seeds, *seed);
        } else if (seed->selected) {
            vec_push(arena, &apart, scope_of_one(resolver, seed));
        }
    }
    if (unified.roots.len) {
        vec_push(arena, scopes, unified);
    }
    VEC_EACH (const Scope, scope, apart) {
        vec_push(arena, scopes, *scope);
    }
    return true;
}

static void add_outsider_alone(const Resolver *resolver, Package *package, const Seed *current,
                               ScopeList *scopes) {
    Scope scope = {.targets = resolver->request->targets};
    vec_push(resolver->arena, &scope.roots, package);
    VEC_EACH (const PackageRef, member, resolver->graph->members) {
        if (!current || current->package == *member) {
            Seed seed = current ? *current : (Seed){.package = *member, .default_features = true};
            seed.selected = false;
            vec_push(resolver->arena, &scope.seeds, seed);
        }
    }
    vec_push(resolver->arena, scopes, scope);
}

static bool unify_package(const Resolver *resolver, PackageList selected, ScopeList *scopes) {
    SeedList seeds = {0};
    if (!seed_packages(resolver, selected, &seeds)) {
        return false;
    }
    const Seed *current = NULL;
    bool favours_current = select_favours_current(resolver->graph);
    VEC_EACH (const Seed, seed, seeds) {
        current = favours_current && seed->package == resolver->graph->current ? seed : current;
    }
    VEC_EACH (const Seed, seed, seeds) {
        if (!seed->selected) {
            continue;
        }
        Scope scope = scope_of_one(resolver, seed);
        if (current && current != seed) {
            vec_push(resolver->arena, &scope.seeds, *current);
            vec_last(&scope.seeds)->selected = false;
        }
        vec_push(resolver->arena, scopes, scope);
    }
    VEC_EACH (const PackageRef, package, selected) {
        if (!(*package)->member) {
            add_outsider_alone(resolver, *package, current, scopes);
        }
    }
    return true;
}

// Resolves the dependent as it would be built, with all of its targets that need no dev-dependency.
static bool resolve_dependent(const Resolver *resolver, const Seed *seed, Outcome *outcome) {
    Arena *arena = resolver->arena;
    WantedList *wanted = NEW_ARRAY(arena, WantedList, resolver->graph->packages.len);
    VEC_EACH (const Target, target, seed->package->manifest->targets) {
        if (target->kind <= TARGET_BIN) {
            vec_push(arena, &wanted[seed->package->index], (Wanted){.target = target});
        }
    }
    Resolver inside = *resolver;
    inside.wanted = wanted;
    Scope scope = scope_of_one(resolver, seed);
    scope.seeds.items[0].selected = true;
    return globals_resolve(&inside, &scope, outcome);
}

// Gives a selected member the features that it has inside the dependent, in place of its defaults.
static bool take_features_inside(const Resolver *resolver, const Resolution *inside,
                                 const Package *dependent, Seed *seed) {
    const Node *node = resolution_either_node(inside, seed->package);
    if (!node) {
        diag_error(resolver->ctx, NO_SPAN, "`%s` is not a dependency of `%s` in this build",
                   seed->package->name, dependent->name);
        return false;
    }
    seed->default_features = seed->all_features = false;
    StrList features = node_features(resolver->arena, node);
    VEC_EACH (const Str, feature, features) {
        vec_push(resolver->arena, &seed->features, (Enable){.feature = *feature});
    }
    return true;
}

static bool unify_inside(const Resolver *resolver, PackageList selected, ScopeList *scopes) {
    Arena *arena = resolver->arena;
    Package *dependent =
        select_member(resolver->ctx, arena, resolver->graph, resolver->request->as_dependency_of);
    PackageList both = {0};
    vec_push(arena, &both, dependent);
    VEC_EACH (const PackageRef, package, selected) {
        vec_push(arena, &both, *package);
    }
    Scope scope = {.roots = selected, .targets = resolver->request->targets};
    if (!dependent || !seed_packages(resolver, both, &scope.seeds)) {
        return false;
    }
    Outcome inside = {0};
    VEC_EACH (Seed, seed, scope.seeds) {
        seed->selected = has_package(selected, seed->package);
        seed->without_dev = !seed->selected && resolver->graph->resolver > 1;
        Seed built = *seed;
        built.without_dev = resolver->graph->resolver > 1;
        if (seed->package == dependent && !resolve_dependent(resolver, &built, &inside)) {
            return false;
        }
    }
    VEC_EACH (Seed, seed, scope.seeds) {
        if (seed->selected && seed->package != dependent &&
            !take_features_inside(resolver, inside.resolution, dependent, seed)) {
            return false;
        }
    }
    if (inside.audience) {
        roots_pin(resolver, dependent, &inside, &scope);
    }
    vec_push(arena, scopes, scope);
    return true;
}

bool scopes_make(const Resolver *resolver, PackageList selected, ScopeList *scopes) {
    if (resolver->request->as_dependency_of) {
        return unify_inside(resolver, selected, scopes);
    }
    if (resolver->request->unify == UNIFY_WORKSPACE) {
        return unify_workspace(resolver, selected, scopes);
    }
    if (resolver->request->unify == UNIFY_PACKAGE) {
        return unify_package(resolver, selected, scopes);
    }
    vec_push(resolver->arena, scopes,
             (Scope){.roots = selected, .targets = resolver->request->targets});
    return seed_packages(resolver, selected, &vec_last(scopes)->seeds);
}
