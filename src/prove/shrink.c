// Works on the features that are on, not on the flags, so that `full` gives way to the part of it
// that matters. The solver finds what else must go with a feature, such as those that enable it.
#include "prove/shrink.h"

#include "prove/search.h"

// A configuration, with what is on in it and what is off.
typedef struct State {
    Configuration configuration;
    LitList on;
    LitList off; // negated, so that they hold
} State;

typedef struct Shrinker {
    Model *model;
    LitList parts; // all that can be on or off
    Trial *fails;
    void *user;
    State state;
} Shrinker;

static LitList list_parts(const Model *model) {
    LitList parts = {0};
    VEC_EACH (const Switch, toggle, model->switches) {
        if (toggle->kind != SWITCH_FEATURE) {
            vec_push(model->arena, &parts, toggle->lit);
        }
    }
    VEC_EACH (const Member, member, model->members) {
        for (uint32_t i = 0; i < member->package->manifest->features.len; i++) {
            vec_push(model->arena, &parts, property_feature(model, member, i, true).lit);
        }
    }
    VEC_EACH (const Lit, part, parts) {
        logic_watch(model->logic, *part);
    }
    return parts;
}

static State solved_state(const Shrinker *shrinker) {
    const Model *model = shrinker->model;
    State state = {configuration_solved(model)};
    VEC_EACH (const Lit, part, shrinker->parts) {
        bool on = logic_value(model->logic, *part);
        LitList *list = on ? &state.on : &state.off;
        vec_push(model->arena, list, on ? *part : -*part);
    }
    return state;
}

static State state_of(const Shrinker *shrinker, Configuration configuration) {
    const Model *model = shrinker->model;
    if (!logic_solve(model->logic, configuration_lits(model, configuration), LITS(model->valid))) {
        return (State){configuration};
    }
    return solved_state(shrinker);
}

// Tries to do without `count` of the parts that are on, from `first`.
static bool try_without(Shrinker *shrinker, uint32_t first, uint32_t count) {
    Model *model = shrinker->model;
    const State *state = &shrinker->state;
    LitList goal = {0};
    vec_push(model->arena, &goal, model->valid);
    lits_extend(model->arena, &goal, state->off);
    LitList wishes = {0};
    for (uint32_t i = first; i < first + count && i < state->on.len; i++) {
        vec_push(model->arena, &wishes, -state->on.items[i]);
    }
    lits_extend(model->arena, &wishes, state->on);
    lits_extend(model->arena, &wishes, search_fewest_switches(model));
    if (!logic_solve(model->logic, goal, wishes)) {
        return false;
    }
    State smaller = solved_state(shrinker);
    if (smaller.on.len == state->on.len ||
        !configuration_plan(model, smaller.configuration, NULL) ||
        !shrinker->fails(shrinker->user, smaller.configuration)) {
        return false;
    }
    shrinker->state = smaller;
    return true;
}

static bool is_part_of(const State *part, const State *whole) {
    uint32_t found = 0;
    VEC_EACH (const Lit, lit, whole->on) {
        found += found < part->on.len && part->on.items[found] == *lit;
    }
    return found == part->on.len;
}

Configuration shrink_failure(Model *model, Configuration failing, ConfigurationList earlier,
                             Trial *fails, void *user) {
    Shrinker shrinker = {model, list_parts(model), fails, user};
    shrinker.state = state_of(&shrinker, failing);
    VEC_EACH (const Configuration, known, earlier) {
        State state = state_of(&shrinker, *known);
        if (is_part_of(&state, &shrinker.state)) {
            return *known;
        }
    }
    for (uint32_t count = shrinker.state.on.len; count > 0;) {
        bool shrunk = false;
        for (uint32_t first = 0; first < shrinker.state.on.len;) {
            bool dropped = try_without(&shrinker, first, count);
            first += dropped ? 0 : count;
            shrunk |= dropped;
        }
        count = count > 1 ? count / 2 : shrunk;
    }
    return shrinker.state.configuration;
}
