#include "resolve/roots.h"

typedef VEC(Opinion) OpinionList;

static bool has_problem(const Outcome *outcome, const Node *node, const Global *global) {
    VEC_EACH (const Problem, problem, outcome->problems) {
        if (problem->node == node && problem->choice.global == global) {
            return true;
        }
    }
    return false;
}

// Copies the choices into `arena`. A root has no opinion on what it cannot decide alone.
static void add_opinions(Arena *arena, const Package *root, const Outcome *alone,
                         OpinionList *opinions) {
    VEC_EACH (const NodeRef, item, alone->resolution->nodes) {
        const Node *node = *item;
        VEC_EACH (const Choice, choice, node->choices) {
            if (!audience_is_needed(alone->audience, node) ||
                has_problem(alone, node, choice->global)) {
                continue;
            }
            Side side = choice->global->target_scope ? SIDE_TARGET : node->side;
            Opinion opinion = {root, node->package, side, *choice};
            opinion.choice.by = NULL;
            opinion.choice.values = (StrList){0};
            strlist_extend(arena, &opinion.choice.values, choice->values);
            if (choice->by) {
                opinion.by_package = choice->by->node->package;
                opinion.by_side = choice->by->node->side;
                opinion.by_feature = choice->by->kind == FACT_FEATURE ? choice->by->name : NULL;
            }
            vec_push(arena, opinions, opinion);
        }
    }
}

static uint64_t key_of(const Opinion *opinion) {
    return pin_key(opinion->package, opinion->side, opinion->choice.global);
}

void roots_pin(const Resolver *resolver, const Package *root, const Outcome *alone, Scope *scope) {
    OpinionList opinions = {0};
    add_opinions(resolver->arena, root, alone, &opinions);
    VEC_EACH (const Opinion, opinion, opinions) {
        map_put_int(resolver->arena, &scope->pins, key_of(opinion), opinion);
    }
}

// Resolves one root by itself, in `scratch`, and keeps only what it chose.
static bool ask_alone(const Resolver *resolver, const Scope *scope, const Seed *root,
                      Arena *scratch, OpinionList *opinions) {
    Resolver apart = *resolver;
    apart.arena = scratch;
    Scope alone = {.targets = scope->targets, .pins = scope->pins};
    bool unified = resolver->request->unify == UNIFY_WORKSPACE;
    VEC_EACH (const Seed, seed, scope->seeds) {
        if (seed == root || !seed->selected || unified) {
            vec_push(scratch, &alone.seeds, *seed);
            vec_last(&alone.seeds)->selected = seed == root;
        }
    }
    Outcome outcome;
    bool ok = globals_resolve(&apart, &alone, &outcome);
    if (ok) {
        add_opinions(resolver->arena, root->package, &outcome, opinions);
    }
    arena_reset(scratch);
    return ok;
}

static bool has_speakers(const Resolution *resolution) {
    VEC_EACH (const NodeRef, node, resolution->nodes) {
        const Declarations *declarations = (*node)->package->declarations;
        if (declarations && (declarations->proposals.len || declarations->requirements.len)) {
            return true;
        }
    }
    return false;
}

static bool have_same_settings(const Package *a, const Package *b) {
    SettingList first = a->declarations->settings;
    SettingList second = b->declarations->settings;
    bool same = first.len == second.len;
    for (uint32_t i = 0; same && i < first.len; i++) {
        same = span_eq(first.items[i].global.span, second.items[i].global.span);
    }
    return same;
}

typedef const Seed *SeedRef;
typedef VEC(SeedRef) SeedRefList;

// Adds the built roots that are final, or those that are not. Returns whether their settings
// differ.
static bool add_roots(const Resolver *resolver, const Scope *scope, bool final,
                      SeedRefList *roots) {
    uint32_t first = roots->len;
    bool differ = false;
    VEC_EACH (const Seed, seed, scope->seeds) {
        if (seed->selected && resolver->wanted[seed->package->index].len &&
            package_is_final(seed->package) == final) {
            vec_push(resolver->arena, roots, seed);
            differ |= !have_same_settings(roots->items[first]->package, seed->package);
        }
    }
    return differ;
}

// The roots that have to be resolved alone, final ones first. Without proposals and requirements,
// roots that say the same get the same values, so most workspaces need none.
static SeedRefList roots_to_ask(const Resolver *resolver, const Scope *scope, bool speakers) {
    SeedRefList asked = {0};
    bool programs_differ = add_roots(resolver, scope, true, &asked) || speakers;
    uint32_t programs = asked.len;
    bool libraries_differ = add_roots(resolver, scope, false, &asked) || speakers;
    if (asked.len < 2) {
        return (SeedRefList){0};
    }
    // Libraries that differ must still know what the programs choose, in order to yield.
    if (!libraries_differ) {
        asked.len = programs_differ ? programs : 0;
    }
    return asked;
}

static void add_disagreement(const Resolver *resolver, const Opinion *first, const Opinion *second,
                             Outcome *outcome) {
    const Global *global = first->choice.global;
    const Node *node = resolution_node(outcome->resolution, first->package, first->side);
    if (!node && global->target_scope) {
        node = resolution_node(outcome->resolution, first->package, SIDE_HOST);
    }
    if (node && !has_problem(outcome, node, global)) {
        Problem problem = {PROBLEM_DISAGREEMENT, global->name.name, node, .choice = first->choice};
        vec_push(resolver->arena, &problem.parties, (Party){.opinion = first});
        vec_push(resolver->arena, &problem.parties, (Party){.opinion = second});
        vec_push(resolver->arena, &outcome->problems, problem);
    }
}

bool roots_resolve(const Resolver *resolver, const Scope *scope, Outcome *outcome) {
    Resolver first_look = *resolver;
    first_look.trial = true;
    if (!globals_resolve(&first_look, scope, outcome)) {
        return false;
    }
    SeedRefList asked = {0};
    if (outcome->audience && !scope->pins.len) {
        asked = roots_to_ask(resolver, scope, has_speakers(outcome->resolution));
    }
    if (!asked.len) {
        return resolver->graph->gap == GAP_NONE || resolver->trial;
    }

    Arena scratch = {0};
    OpinionList opinions = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < asked.len; i++) {
        ok = ask_alone(resolver, scope, asked.items[i], &scratch, &opinions);
    }
    arena_free(&scratch);
    Scope pinned = *scope;
    VEC_EACH (const Opinion, opinion, opinions) {
        if (!map_get_int(&pinned.pins, key_of(opinion))) {
            map_put_int(resolver->arena, &pinned.pins, key_of(opinion), opinion);
        }
    }
    if (!ok || !globals_resolve(resolver, &pinned, outcome)) {
        return false;
    }
    VEC_EACH (const Opinion, opinion, opinions) {
        const Opinion *pin = map_get_int(&pinned.pins, key_of(opinion));
        if (!choice_eq(&pin->choice, &opinion->choice) &&
            package_is_final(pin->root) == package_is_final(opinion->root)) {
            add_disagreement(resolver, pin, opinion, outcome);
        }
    }
    return true;
}
