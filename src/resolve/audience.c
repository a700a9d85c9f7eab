#include "resolve/audience.h"

#include <string.h>

// A seed on one side. Of the roots above a subscriber, those of the lowest rank decide.
typedef struct Root {
    const Node *node;
    int rank;
    bool selected;
    bool dev; // its dev-dependencies count
} Root;
typedef VEC(Root) RootList;

typedef struct Edge {
    const Node *node;
    bool dev;
} Edge;
typedef VEC(Edge) EdgeList;

typedef const Node *ConstNodeRef;
typedef VEC(ConstNodeRef) NodeQueue;

// How a node lies above the subscriber at hand. A path through a dev-dependency ends there.
typedef enum Above { ABOVE_NOT, ABOVE_BY_DEV, ABOVE } Above;

struct Audience {
    const Resolver *resolver;
    const Scope *scope;
    const Resolution *resolution;
    RootList roots;
    NodeQueue speakers; // the nodes with proposals or requirements
    Map mentioned;      // the names of globals that they or the roots speak of
    // By node index:
    EdgeList *children;
    EdgeList *parents;
    bool *needed;
    bool *with_dev;
    uint8_t *above;
    bool *visited;
    NodeQueue queue;
};

bool package_is_final(const Package *package) {
    VEC_EACH (const Target, target, package->manifest->targets) {
        if (target->kind <= TARGET_BIN && target->final && !target->proc_macro) {
            return true;
        }
    }
    return false;
}

static bool is_built(const Resolver *resolver, const Seed *seed) {
    return seed->selected && resolver->wanted[seed->package->index].len;
}

static int rank_of(const Resolver *resolver, const Seed *seed) {
    return (is_built(resolver, seed) ? 0 : 2) + !package_is_final(seed->package);
}

static void add_roots(Audience *audience, const Seed *seed, Side side) {
    const Resolver *resolver = audience->resolver;
    Root root = {resolution_node(audience->resolution, seed->package, side),
                 rank_of(resolver, seed)};
    VEC_EACH (const Wanted, wanted, resolver->wanted[seed->package->index]) {
        if (seed->selected && target_side(wanted->target) == side) {
            root.selected = true;
            root.dev |= wanted->dev;
        }
    }
    // A proc macro is built for its package's other targets too.
    root.selected |= is_built(resolver, seed) && manifest_is_proc_macro(seed->package->manifest) &&
                     side == SIDE_HOST;
    if (!root.selected) {
        root.rank |= 2;
        root.dev = true;
    }
    if (root.node) {
        vec_push(resolver->arena, &audience->roots, root);
    }
}

static void add_edges(Audience *audience, const Node *node) {
    const Resolver *resolver = audience->resolver;
    const Platform *platform = scope_platform(resolver, audience->scope, node->side);
    VEC_EACH (const Link, link, node->links) {
        if (link_is_built(resolver, node, link, platform)) {
            bool dev = link->dep->kind == DEP_DEV;
            vec_push(resolver->arena, &audience->children[node->index], (Edge){link->to, dev});
            vec_push(resolver->arena, &audience->parents[link->to->index], (Edge){node, dev});
        }
    }
}

static void visit(Audience *audience, const Node *node, bool *marks) {
    if (!marks[node->index]) {
        marks[node->index] = true;
        vec_push(audience->resolver->arena, &audience->queue, node);
    }
}

static void visit_children(Audience *audience, const Node *node, bool dev, bool *marks) {
    VEC_EACH (const Edge, edge, audience->children[node->index]) {
        if (!edge->dev || dev) {
            visit(audience, edge->node, marks);
        }
    }
}

static void mark_needed(Audience *audience) {
    VEC_EACH (const Root, root, audience->roots) {
        if (root->selected) {
            audience->with_dev[root->node->index] = root->dev;
            visit(audience, root->node, audience->needed);
        }
    }
    for (uint32_t i = 0; i < audience->queue.len; i++) {
        const Node *node = audience->queue.items[i];
        visit_children(audience, node, audience->with_dev[node->index], audience->needed);
    }
}

static void mention(Audience *audience, SettingList settings) {
    VEC_EACH (const Setting, setting, settings) {
        map_put(audience->resolver->arena, &audience->mentioned, setting->global.name, setting);
    }
}

Audience *audience_gather(const Resolver *resolver, const Scope *scope,
                          const Resolution *resolution) {
    Arena *arena = resolver->arena;
    uint32_t count = resolution->nodes.len;
    Audience *audience = NEW(arena, Audience);
    *audience = (Audience){
        .resolver = resolver,
        .scope = scope,
        .resolution = resolution,
        .children = NEW_ARRAY(arena, EdgeList, count),
        .parents = NEW_ARRAY(arena, EdgeList, count),
        .needed = NEW_ARRAY(arena, bool, count),
        .with_dev = NEW_ARRAY(arena, bool, count),
        .above = NEW_ARRAY(arena, uint8_t, count),
        .visited = NEW_ARRAY(arena, bool, count),
    };
    VEC_EACH (const Seed, seed, scope->seeds) {
        add_roots(audience, seed, SIDE_TARGET);
        if (manifest_is_proc_macro(seed->package->manifest)) {
            add_roots(audience, seed, SIDE_HOST);
        }
        mention(audience, seed->package->declarations->settings);
    }
    VEC_EACH (const NodeRef, node, resolution->nodes) {
        add_edges(audience, *node);
        const Declarations *declarations = (*node)->package->declarations;
        if (declarations && (declarations->proposals.len || declarations->requirements.len)) {
            vec_push(arena, &audience->speakers, *node);
            mention(audience, declarations->proposals);
            mention(audience, declarations->requirements);
        }
    }
    mark_needed(audience);
    return audience;
}

bool audience_is_needed(const Audience *audience, const Node *node) {
    return audience->needed[node->index];
}

// Adds `subscriber` and all above it to `audience->above`. What only unification brought in has no
// say over a node that is needed.
static void mark_above(Audience *audience, const Node *subscriber) {
    bool needed = audience->needed[subscriber->index];
    audience->queue.len = 0;
    audience->above[subscriber->index] = ABOVE;
    vec_push(audience->resolver->arena, &audience->queue, subscriber);
    for (uint32_t i = 0; i < audience->queue.len; i++) {
        VEC_EACH (const Edge, edge, audience->parents[audience->queue.items[i]->index]) {
            uint32_t index = edge->node->index;
            if (audience->above[index] == ABOVE ||
                (needed && !(edge->dev ? audience->with_dev : audience->needed)[index])) {
                continue;
            }
            audience->above[index] = edge->dev ? ABOVE_BY_DEV : ABOVE;
            if (!edge->dev) {
                vec_push(audience->resolver->arena, &audience->queue, edge->node);
            }
        }
    }
}

static RootList deciding_roots(const Audience *audience) {
    RootList deciding = {0};
    VEC_EACH (const Root, root, audience->roots) {
        if (!audience->above[root->node->index]) {
            continue;
        }
        if (deciding.len && root->rank < deciding.items[0].rank) {
            deciding.len = 0;
        }
        if (!deciding.len || root->rank == deciding.items[0].rank) {
            vec_push(audience->resolver->arena, &deciding, *root);
        }
    }
    return deciding;
}

// The settings of a node that are in force and apply.
static PartyList speech_of(Arena *arena, const Ballot *ballot, const Node *node,
                           SettingList settings) {
    PartyList parties = {0};
    VEC_EACH (const Setting, setting, settings) {
        const Fact *fact = node_fact(node, setting->feature);
        if (fact && ballot_admits(ballot, setting, node->cfgs)) {
            vec_push(arena, &parties, (Party){.fact = fact, .setting = setting});
        }
    }
    return parties;
}

static void append(Arena *arena, PartyList *parties, PartyList more) {
    VEC_EACH (const Party, party, more) {
        vec_push(arena, parties, *party);
    }
}

int proposal_precedence(const Setting *setting) {
    return setting_narrowness(setting) * 3 + (setting->feature ? 2 : setting->condition != NULL);
}

// Adds what the node proposes, and says whether that hides the proposals beneath it.
static bool add_proposals(Arena *arena, Ballot *ballot, const Node *node) {
    const Declarations *declarations = node->package->declarations;
    if (!declarations || !declarations->proposals.len) {
        return false;
    }
    PartyList all = speech_of(arena, ballot, node, declarations->proposals);
    PartyList best = {0};
    VEC_EACH (const Party, party, all) {
        int lead =
            best.len && !ballot->global->multi
                ? proposal_precedence(party->setting) - proposal_precedence(best.items[0].setting)
                : 0;
        if (lead >= 0 && setting_first_valid(party->setting, ballot->global)) {
            best.len = lead > 0 ? 0 : best.len;
            vec_push(arena, &best, *party);
        }
    }
    append(arena, &ballot->proposals, best);
    return best.len > 0;
}

static void gather_proposals(Audience *audience, Ballot *ballot, RootList roots) {
    memset(audience->visited, 0, audience->resolution->nodes.len);
    audience->queue.len = 0;
    VEC_EACH (const Root, root, roots) {
        visit(audience, root->node, audience->visited);
    }
    for (uint32_t i = 0; i < audience->queue.len; i++) {
        const Node *node = audience->queue.items[i];
        if (!add_proposals(audience->resolver->arena, ballot, node)) {
            visit_children(audience, node, i < roots.len && roots.items[i].dev, audience->visited);
        }
    }
}

static void gather_requirements(const Audience *audience, Ballot *ballot) {
    Arena *arena = audience->resolver->arena;
    VEC_EACH (const ConstNodeRef, speaker, audience->speakers) {
        if (audience->above[(*speaker)->index]) {
            SettingList requirements = (*speaker)->package->declarations->requirements;
            append(arena, &ballot->requirements, speech_of(arena, ballot, *speaker, requirements));
        }
    }
}

static Ballot open_ballot(const Resolver *resolver, const Scope *scope, const Node *node,
                          const Global *global) {
    Side side = global->target_scope ? SIDE_TARGET : node->side;
    Ballot ballot = {
        .node = node,
        .global = global,
        .side = side,
        .platform = scope_platform(resolver, scope, side),
        .pin = map_get_int(&scope->pins, pin_key(node->package, side, global)),
    };
    VEC_EACH (const Str, profile, resolver->request->profiles) {
        VEC_EACH (const Setting, setting, resolver->graph->declarations.profile_settings) {
            if (str_eq(setting->profile, *profile) &&
                ballot_admits(&ballot, setting, (CfgSet){0})) {
                vec_push(resolver->arena, &ballot.settings, (Party){.setting = setting});
            }
        }
    }
    return ballot;
}

Ballot audience_ballot(Audience *audience, const Node *node, const Global *global) {
    Arena *arena = audience->resolver->arena;
    Ballot ballot = open_ballot(audience->resolver, audience->scope, node, global);
    if (!map_get(&audience->mentioned, global->name.name) &&
        (global->defaults.len || global->from_overlay)) {
        return ballot;
    }
    // With `scope = "target"` both copies get one ballot: the target's, if that copy is needed.
    const Node *copies[] = {node, NULL};
    if (global->target_scope) {
        const Node *target = resolution_node(audience->resolution, node->package, SIDE_TARGET);
        const Node *host = resolution_node(audience->resolution, node->package, SIDE_HOST);
        bool host_leads =
            !target || (host && audience->needed[host->index] > audience->needed[target->index]);
        copies[0] = host_leads ? host : target;
        copies[1] = host_leads ? target : host;
    }
    memset(audience->above, ABOVE_NOT, audience->resolution->nodes.len);
    mark_above(audience, copies[0]);
    RootList roots = deciding_roots(audience);
    ballot.root = roots.len ? roots.items[0].node->package : NULL;
    VEC_EACH (const Root, root, roots) {
        SettingList settings = root->node->package->declarations->settings;
        append(arena, &ballot.settings, speech_of(arena, &ballot, root->node, settings));
    }
    if (audience->speakers.len) {
        gather_proposals(audience, &ballot, roots);
        if (copies[1] && audience->needed[copies[1]->index] == audience->needed[copies[0]->index]) {
            mark_above(audience, copies[1]);
        }
        gather_requirements(audience, &ballot);
    }
    return ballot;
}

Choice audience_guess(const Resolver *resolver, const Scope *scope, const Node *node,
                      const Global *global) {
    Ballot ballot = open_ballot(resolver, scope, node, global);
    const Seed *first = NULL;
    VEC_EACH (const Seed, seed, scope->seeds) {
        if (seed->package->manifest->declarations.settings.len && is_built(resolver, seed) &&
            (!first || rank_of(resolver, seed) < rank_of(resolver, first))) {
            first = seed;
        }
    }
    SettingList settings =
        first ? first->package->manifest->declarations.settings : (SettingList){0};
    VEC_EACH (const Setting, setting, settings) {
        if (ballot_admits(&ballot, setting, (CfgSet){0})) {
            vec_push(resolver->arena, &ballot.settings, (Party){.setting = setting});
        }
    }
    return choose(resolver, &ballot, NULL);
}
