#include "resolve/capability.h"

#include "base/process.h"

#include <string.h>

typedef struct Checker {
    const Resolver *resolver;
    const Build *build;
    ProblemList *problems;
    uint32_t first_problem;
    bool *visited; // by unit index
    UnitList queue;
} Checker;

bool capability_waived_by_environment(const Request *request, const Leniency *leniency) {
    VEC_EACH (const Word, name, leniency->unless_env) {
        if (environment_get(request->environment, name->name)) {
            return true;
        }
    }
    return false;
}

static bool is_waived(const Resolver *resolver, const Node *node, const Leniency *leniency) {
    VEC_EACH (const Word, feature, leniency->unless_features) {
        if (node_feature(node, feature->name)) {
            return true;
        }
    }
    return capability_waived_by_environment(resolver->request, leniency);
}

// Adds the node's claims that are in force: its `global:` ones, or its local ones.
static void gather(const Resolver *resolver, const Node *node, bool global, PartyList *claims) {
    const Declarations *declarations = node->package->declarations;
    for (uint32_t i = 0; declarations && i < declarations->claims.len; i++) {
        const Claim *claim = &declarations->claims.items[i];
        const Fact *fact = node_fact(node, claim->feature);
        if (fact && capability_is_global(claim->capability.name) == global &&
            !(claim->leniency && is_waived(resolver, node, claim->leniency))) {
            vec_push(resolver->arena, claims, (Party){.fact = fact, .claim = claim});
        }
    }
}

static PartyList filter(Arena *arena, PartyList claims, Name capability, bool provides) {
    PartyList found = {0};
    VEC_EACH (const Party, party, claims) {
        bool fits =
            party->claim->capability.name == capability && party->claim->provides == provides;
        VEC_EACH (const Party, earlier, found) {
            fits &= earlier->fact != party->fact;
        }
        if (fits) {
            vec_push(arena, &found, *party);
        }
    }
    return found;
}

// A breach only warns unless the claims that are not advisory make it by themselves.
static const char *advisory_of(PartyList parties, uint32_t needed) {
    const char *note = NULL;
    uint32_t firm = 0;
    VEC_EACH (const Party, party, parties) {
        note = note ? note : party->claim->advisory;
        firm += !party->claim->advisory;
    }
    return firm < needed ? note : NULL;
}

static bool depends_on(const Node *node, const Node *other) {
    VEC_EACH (const Link, link, node->links) {
        if (link->to == other) {
            return true;
        }
    }
    return false;
}

static bool is_from_overlay(const Problem *problem) {
    bool all = true;
    VEC_EACH (const Party, party, problem->parties) {
        all &= party->claim->from_overlay;
    }
    return all;
}

// One fault shows on both sides, in each artifact, and in a wrapper as well as the crate it wraps.
static bool repeats(const Problem *earlier, const Problem *problem) {
    if (earlier->kind != problem->kind || earlier->name != problem->name) {
        return false;
    }
    if (!problem->artifact && depends_on(earlier->node, problem->node)) {
        return is_from_overlay(earlier) && is_from_overlay(problem) &&
               (!earlier->advisory || problem->advisory);
    }
    bool same = earlier->parties.len == problem->parties.len;
    for (uint32_t i = 0; same && i < problem->parties.len; i++) {
        same = earlier->parties.items[i].claim == problem->parties.items[i].claim;
    }
    return same;
}

static void add_problem(const Checker *checker, Problem problem) {
    ProblemList *problems = checker->problems;
    for (uint32_t i = checker->first_problem; i < problems->len; i++) {
        if (repeats(&problems->items[i], &problem)) {
            return;
        }
    }
    vec_push(checker->resolver->arena, problems, problem);
}

// `place` has the node, the artifact and the reach.
static void judge(const Checker *checker, PartyList claims, Problem place) {
    Arena *arena = checker->resolver->arena;
    StrList judged = {0};
    VEC_EACH (const Party, party, claims) {
        Problem problem = place;
        problem.name = party->claim->capability.name;
        if (strlist_has(judged, problem.name)) {
            continue;
        }
        vec_push(arena, &judged, problem.name);
        PartyList providers = filter(arena, claims, problem.name, true);
        if (providers.len != 1) {
            problem.kind = providers.len ? PROBLEM_RIVALS : PROBLEM_MISSING;
            problem.parties =
                providers.len ? providers : filter(arena, claims, problem.name, false);
            problem.advisory = advisory_of(problem.parties, providers.len ? 2 : 1);
            add_problem(checker, problem);
        }
    }
}

static void visit_dependencies(Checker *checker, const Unit *unit, DepKind kind) {
    VEC_EACH (const UnitEdge, edge, unit->edges) {
        if (edge->dep && edge->dep->kind == kind &&
            !manifest_is_proc_macro(edge->to->node->manifest) &&
            !checker->visited[edge->to->index]) {
            checker->visited[edge->to->index] = true;
            vec_push(checker->resolver->arena, &checker->queue, edge->to);
        }
    }
}

// A build script links its build-dependencies, and not the package that it belongs to.
static void check_artifact(Checker *checker, Unit *unit, DepKind kind, const char *artifact) {
    Arena *arena = checker->resolver->arena;
    memset(checker->visited, 0, checker->build->units.len);
    checker->queue.len = 0;
    if (kind != DEP_BUILD) {
        checker->visited[unit->index] = true;
        vec_push(arena, &checker->queue, unit);
    }
    visit_dependencies(checker, unit, kind);
    PartyList claims = {0};
    Problem place = {.node = unit->node, .artifact = artifact, .artifact_kind = kind};
    for (uint32_t i = 0; i < checker->queue.len; i++) {
        const Unit *linked = checker->queue.items[i];
        visit_dependencies(checker, linked, DEP_NORMAL);
        gather(checker->resolver, linked->node, true, &claims);
    }
    for (uint32_t i = 0; claims.len && i < checker->queue.len; i++) {
        const Node *node = checker->queue.items[i]->node;
        vec_push(arena, &place.reach, node->fact.node);
    }
    judge(checker, claims, place);
}

static void check_artifacts(Checker *checker, Unit *unit) {
    Arena *arena = checker->resolver->arena;
    const Target *lib = manifest_lib(unit->node->manifest);
    const Target *program = unit->program;
    if (!program && lib && lib->final && (!lib->proc_macro || unit->node->side == SIDE_HOST)) {
        program = lib;
    }
    if (program) {
        check_artifact(checker, unit, DEP_NORMAL, target_display(arena, program));
    }
    if (unit->test) {
        const char *target = target_display(arena, unit->test);
        bool own = unit->test->kind >= TARGET_EXAMPLE;
        check_artifact(checker, unit, DEP_DEV,
                       own ? target : str_format(arena, "the test of %s", target));
    }
    if (unit->runs_build_script) {
        check_artifact(checker, unit, DEP_BUILD,
                       str_format(arena, "the build script of `%s`", unit->node->package->name));
    }
}

static void check_links(const Checker *checker) {
    Arena *arena = checker->resolver->arena;
    Map linkers = {0};
    VEC_EACH (const UnitRef, unit, checker->build->units) {
        const Node *node = (*unit)->node;
        Name library = node->manifest->links.name;
        const Node *other = library ? map_get(&linkers, library) : node;
        if (!other) {
            map_put(arena, &linkers, library, node);
        } else if (other->package != node->package) {
            Problem problem = {PROBLEM_LINKS, library, node};
            vec_push(arena, &problem.parties, (Party){.fact = &other->fact});
            vec_push(arena, &problem.parties, (Party){.fact = &node->fact});
            vec_push(arena, checker->problems, problem);
        }
    }
}

void capability_check(const Resolver *resolver, const Build *build, ProblemList *problems) {
    Checker checker = {resolver, build, problems, problems->len};
    PartyList global_claims = {0};
    // Dependents go first, so that a wrapper's problem stands for that of the crate inside it.
    for (uint32_t i = build->units.len; i-- > 0;) {
        const Node *node = build->units.items[i]->node;
        PartyList claims = {0};
        gather(resolver, node, false, &claims);
        gather(resolver, node, true, &global_claims);
        if (claims.len) {
            Problem place = {.node = node};
            vec_push(resolver->arena, &place.reach, node->fact.node);
            judge(&checker, claims, place);
        }
    }
    if (global_claims.len > 1 || (global_claims.len && !global_claims.items[0].claim->provides)) {
        checker.visited = NEW_ARRAY(resolver->arena, bool, build->units.len);
        for (uint32_t i = build->units.len; i-- > 0;) {
            check_artifacts(&checker, build->units.items[i]);
        }
    }
    check_links(&checker);
}

PartyList capability_candidates(Arena *arena, const Problem *problem) {
    PartyList candidates = {0};
    VEC_EACH (const NodeRef, node, problem->reach) {
        const Declarations *declarations = (*node)->package->declarations;
        for (uint32_t i = 0; declarations && i < declarations->claims.len; i++) {
            const Claim *claim = &declarations->claims.items[i];
            if (claim->provides && claim->feature && claim->capability.name == problem->name) {
                vec_push(arena, &candidates, (Party){.fact = &(*node)->fact, .claim = claim});
            }
        }
    }
    return candidates;
}

PackageList capability_packages(Arena *arena, const Graph *graph, Name capability) {
    PackageList providers = {0};
    VEC_EACH (const PackageRef, package, graph->packages) {
        const Manifest *manifest = (*package)->manifest;
        const Declarations *declarations = (*package)->declarations;
        declarations = declarations || !manifest ? declarations : &manifest->declarations;
        for (uint32_t i = 0; declarations && i < declarations->claims.len; i++) {
            const Claim *claim = &declarations->claims.items[i];
            if (claim->provides && !claim->feature && claim->capability.name == capability) {
                vec_push(arena, &providers, *package);
                break;
            }
        }
    }
    return providers;
}
