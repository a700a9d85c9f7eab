// Grouping is graph colouring, where the only test of a group is to resolve it. The search puts
// each root in the first group that takes it, and then backtracks for fewer while a budget lasts.
#include "resolve/split.h"

#include "resolve/audience.h"

#include <string.h>

#define BACKTRACKING_STEPS 2000

typedef struct Splitter {
    const Resolver *resolver;
    const Scope *scope;
    PackageList roots; // programs first, since libraries yield to them
    uint32_t *groups;  // parallel to `roots`
    uint32_t *best;
    uint32_t best_count;
    uint32_t budget;
    Map verdicts; // by the hash of a set of roots
    Arena scratch;
    bool failed;
} Splitter;

// A member that only `workspace` mode brings in, and that a group can do without.
static bool is_bystander(const Splitter *splitter, const Seed *seed) {
    const Request *request = splitter->resolver->request;
    return !seed->selected && request->unify == UNIFY_WORKSPACE && !request->as_dependency_of;
}

// The scope of the first `count` roots that are in `group`.
static Scope scope_of_group(const Splitter *splitter, Arena *arena, const uint32_t *groups,
                            uint32_t count, uint32_t group) {
    const Scope *whole = splitter->scope;
    Scope scope = {.targets = whole->targets, .pins = whole->pins};
    bool *inside = NEW_ARRAY(arena, bool, splitter->resolver->graph->packages.len);
    for (uint32_t i = 0; i < count; i++) {
        inside[splitter->roots.items[i]->index] = groups[i] == group;
    }
    VEC_EACH (const PackageRef, root, whole->roots) {
        // A package from outside the workspace goes with the first group.
        if ((*root)->member ? inside[(*root)->index] : group == 0) {
            vec_push(arena, &scope.roots, *root);
        }
    }
    VEC_EACH (const Seed, seed, whole->seeds) {
        if (seed->selected ? inside[seed->package->index] : !is_bystander(splitter, seed)) {
            vec_push(arena, &scope.seeds, *seed);
        }
    }
    return scope;
}

// Whether the scope resolves without an error. Empties the scratch arena.
static bool try_scope(Splitter *splitter, const Scope *scope) {
    Resolver trial = *splitter->resolver;
    trial.arena = &splitter->scratch;
    Draft draft = {0};
    uint32_t diags = trial.ctx->diags.len;
    bool made = draft_add_scope(&trial, scope, &draft);
    splitter->failed |= !made && trial.graph->gap != GAP_NONE;
    trial.ctx->diags.len = splitter->failed ? trial.ctx->diags.len : diags;
    bool sound = made && !draft_has_errors(&draft);
    arena_reset(&splitter->scratch);
    return sound;
}

static bool is_sound(Splitter *splitter, uint32_t count, uint32_t group) {
    static const bool verdicts[] = {false, true};
    uint64_t key = 0;
    for (uint32_t i = 0; i < count; i++) {
        key = splitter->groups[i] == group ? hash_int(key, i) : key;
    }
    const bool *verdict = map_get_int(&splitter->verdicts, key);
    if (!verdict) {
        Scope scope = scope_of_group(splitter, &splitter->scratch, splitter->groups, count, group);
        verdict = &verdicts[try_scope(splitter, &scope)];
        map_put_int(splitter->resolver->arena, &splitter->verdicts, key, verdict);
    }
    return *verdict;
}

static bool is_over(const Splitter *splitter) {
    bool has_answer = splitter->best_count <= splitter->roots.len;
    return splitter->failed || (has_answer && (splitter->best_count <= 2 || !splitter->budget));
}

// A root may always have a group of its own: if it fails there, that is the error to report.
static void place(Splitter *splitter, uint32_t root, uint32_t used) {
    if (root == splitter->roots.len) {
        memcpy(splitter->best, splitter->groups, root * sizeof *splitter->best);
        splitter->best_count = used;
        return;
    }
    for (uint32_t group = 0; group <= used && !is_over(splitter); group++) {
        uint32_t now_used = used + (group == used);
        if (now_used >= splitter->best_count) {
            return;
        }
        splitter->budget -= splitter->best_count <= splitter->roots.len;
        splitter->groups[root] = group;
        if (group == used || is_sound(splitter, root + 1, group)) {
            place(splitter, root + 1, now_used);
        }
    }
}

// Unifies a group with each bystander that it can go together with.
static void add_bystanders(Splitter *splitter, Scope *group) {
    VEC_EACH (const Seed, seed, splitter->scope->seeds) {
        if (is_bystander(splitter, seed) && !splitter->failed) {
            vec_push(splitter->resolver->arena, &group->seeds, *seed);
            group->seeds.len -= !try_scope(splitter, group);
        }
    }
}

bool split_add_scope(const Resolver *resolver, const Scope *scope, Draft *draft) {
    Arena *arena = resolver->arena;
    Splitter splitter = {.resolver = resolver, .scope = scope, .budget = BACKTRACKING_STEPS};
    for (int pass = 0; pass < 2; pass++) {
        VEC_EACH (const Seed, seed, scope->seeds) {
            if (seed->selected && package_is_final(seed->package) == (pass == 0)) {
                vec_push(arena, &splitter.roots, seed->package);
            }
        }
    }
    uint32_t count = splitter.roots.len;
    splitter.groups = NEW_ARRAY(arena, uint32_t, count);
    splitter.best = NEW_ARRAY(arena, uint32_t, count);
    splitter.best_count = count + 1;
    if (!count || scope->seeds.len < 2 || try_scope(&splitter, scope)) {
        arena_free(&splitter.scratch);
        return draft_add_scope(resolver, scope, draft);
    }
    if (is_sound(&splitter, count, 0)) {
        splitter.best_count = 1;
    } else {
        place(&splitter, 0, 0);
    }
    for (uint32_t group = 0; !splitter.failed && group < splitter.best_count; group++) {
        Scope part = scope_of_group(&splitter, arena, splitter.best, count, group);
        add_bystanders(&splitter, &part);
        splitter.failed = splitter.failed || !draft_add_scope(resolver, &part, draft);
    }
    arena_free(&splitter.scratch);
    return !splitter.failed;
}
