#include "resolve/globals.h"

#include "resolve/features.h"

// Far more rounds than any chain of values that people write takes.
#define MAX_ROUNDS 1000

typedef struct Search {
    const Resolver *resolver;
    const Scope *scope;
    Map memory; // Recollections
    Map states; // the hashes of the states that were tried
    Map tried;  // the hashes of the values that stood in where proposals differ
    bool one_at_a_time;

    // Of the current round:
    Outcome outcome;
    uint64_t state;
    uint32_t changes;
    Problem first_change;
} Search;

static Recollection *recall(Search *search, const Node *node) {
    Arena *arena = search->resolver->arena;
    uint32_t slot = node_slot(node->package, node->side);
    Recollection *recollection = map_get_int(&search->memory, slot);
    if (!recollection) {
        recollection = NEW(arena, Recollection);
        map_put_int(arena, &search->memory, slot, recollection);
    }
    return recollection;
}

static uint64_t hash_value(const Node *node, const Global *global, Name value) {
    return hash_text(pin_key(node->package, node->side, global), value);
}

// Proposals that differ may do so only because of the value that stood in. Each is tried once, and
// then the present one is kept, so that the search can end.
static Choice stand_in(Search *search, const Problem *problem, const Choice *present) {
    Arena *arena = search->resolver->arena;
    Name value = present->values.len ? present->values.items[0] : NULL;
    map_put_int(arena, &search->tried, hash_value(problem->node, present->global, value), present);
    Choice choice = problem->choice;
    VEC_EACH (const Party, party, problem->parties) {
        if (!map_get_int(&search->tried,
                         hash_value(problem->node, present->global, party->value))) {
            choice.values = (StrList){0};
            vec_push(arena, &choice.values, party->value);
            return choice;
        }
    }
    choice.values = present->values;
    return choice;
}

// A pinned choice was made in another resolution, so its author is looked up in this one.
static const Fact *author_of(const Resolution *resolution, const Opinion *pin) {
    const Node *node =
        pin->by_package ? resolution_node(resolution, pin->by_package, pin->by_side) : NULL;
    return node ? node_fact(node, pin->by_feature) : NULL;
}

static Choice choose_again(Search *search, Audience *audience, const Node *node,
                           const Choice *present) {
    ProblemList *problems = &search->outcome.problems;
    uint32_t before = problems->len;
    Ballot ballot = audience_ballot(audience, node, present->global);
    Choice choice = choose(search->resolver, &ballot, problems);
    if (ballot.pin && !choice.by) {
        choice.by = author_of(search->outcome.resolution, ballot.pin);
    }
    if (problems->len > before && vec_last(problems)->kind == PROBLEM_PROPOSALS) {
        choice = stand_in(search, vec_last(problems), present);
    }
    return choice;
}

static void note_change(Search *search, const Node *node, const Choice *from, const Choice *to) {
    if (search->changes++) {
        return;
    }
    Problem *change = &search->first_change;
    *change = (Problem){PROBLEM_LOOP, to->global->name.name, node, .choice = *to};
    for (int i = 0; i < 2; i++) {
        const Choice *choice = i == 0 ? from : to;
        Opinion *opinion = NEW(search->resolver->arena, Opinion);
        opinion->choice = *choice;
        vec_push(search->resolver->arena, &change->parties,
                 (Party){.fact = choice->by, .opinion = opinion});
    }
}

static void review_node(Search *search, Audience *audience, Node *node) {
    Choice *next = NEW_ARRAY(search->resolver->arena, Choice, node->choices.len);
    for (uint32_t i = 0; i < node->choices.len; i++) {
        Choice *present = &node->choices.items[i];
        next[i] = choose_again(search, audience, node, present);
        if (choice_eq(present, &next[i])) {
            *present = next[i];
        } else if (search->one_at_a_time && search->changes) {
            next[i] = *present;
        } else {
            note_change(search, node, present, &next[i]);
        }
        VEC_EACH (const Str, value, next[i].values) {
            search->state += hash_value(node, present->global, *value);
        }
        VEC_EACH (const FactRef, fact, node->values) {
            if ((*fact)->name == present->global->name.name) {
                (*fact)->causes->span = present->span;
            }
        }
    }
    recall(search, node)->choices = next;
}

// An exclusive global that names `d/f` keeps `f` off in `d`, which is known only once `d` is found.
static void pass_bans_down(const Resolver *resolver, const Node *node, BanList *by_index) {
    BanList bans = {0};
    VEC_EACH (const Choice, choice, node->choices) {
        exclusive_bans(resolver, choice, &bans);
    }
    VEC_EACH (const Ban, ban, bans) {
        VEC_EACH (const Link, link, node->links) {
            if (ban->item.kind == ENABLE_DEP_FEATURE && ban->item.dep == link->dep->key) {
                Ban passed = {{.kind = ENABLE_FEATURE, .feature = ban->item.feature}, ban->by};
                vec_push(resolver->arena, &by_index[link->to->index], passed);
            }
        }
    }
}

static uint64_t hash_bans(const Node *node, BanList bans) {
    uint64_t hash = 0;
    VEC_EACH (const Ban, ban, bans) {
        hash += hash_text(node_slot(node->package, node->side), ban->item.feature);
    }
    return hash;
}

static void review_bans(Search *search) {
    NodeList nodes = search->outcome.resolution->nodes;
    BanList *bans = NEW_ARRAY(search->resolver->arena, BanList, nodes.len);
    VEC_EACH (const NodeRef, node, nodes) {
        pass_bans_down(search->resolver, *node, bans);
    }
    VEC_EACH (const NodeRef, item, nodes) {
        const Node *node = *item;
        const Recollection *known =
            map_get_int(&search->memory, node_slot(node->package, node->side));
        BanList before = known ? known->bans : (BanList){0};
        BanList now = bans[node->index];
        search->state += hash_bans(node, now);
        const Ban *any = now.len ? now.items : before.items;
        if (any && hash_bans(node, now) != hash_bans(node, before)) {
            note_change(search, node, any->by, any->by);
            recall(search, node)->bans = now;
        }
    }
}

// Chooses all values anew in the light of the latest resolution, and counts what changed.
static void review(Search *search) {
    const Resolution *resolution = search->outcome.resolution;
    Audience *audience = NULL;
    search->state = 0;
    search->changes = 0;
    VEC_EACH (const NodeRef, node, resolution->nodes) {
        if ((*node)->choices.len) {
            audience =
                audience ? audience : audience_gather(search->resolver, search->scope, resolution);
            review_node(search, audience, *node);
        }
    }
    if (audience) {
        review_bans(search);
    }
    search->outcome.audience = audience;
}

// Two values that each undo the other's cause can still come to rest if they take turns.
static bool is_stuck(Search *search) {
    bool seen = map_get_int(&search->states, search->state) != NULL;
    if (seen && !search->one_at_a_time) {
        search->one_at_a_time = true;
        search->states = (Map){0};
        return false;
    }
    map_put_int(search->resolver->arena, &search->states, search->state, search);
    return seen;
}

bool globals_resolve(const Resolver *resolver, const Scope *scope, Outcome *outcome) {
    Graph *graph = resolver->graph;
    Search search = {.resolver = resolver, .scope = scope};
    for (int round = 1; graph->gap != GAP_BROKEN; round++) {
        // What only a passing value brought in need not be downloaded.
        graph->gap = GAP_NONE;
        search.outcome = (Outcome){features_resolve(resolver, scope, &search.memory)};
        if (!search.outcome.resolution) {
            return false;
        }
        review(&search);
        if (search.changes && (is_stuck(&search) || round == MAX_ROUNDS)) {
            // Values that are still moving make problems of their own, which say nothing.
            if (audience_is_needed(search.outcome.audience, search.first_change.node)) {
                search.outcome.problems.len = 0;
            }
            vec_push(resolver->arena, &search.outcome.problems, search.first_change);
            break;
        }
        if (!search.changes) {
            break;
        }
    }
    *outcome = search.outcome;
    return graph->gap == GAP_NONE || (resolver->trial && graph->gap != GAP_BROKEN);
}
