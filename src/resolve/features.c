// Facts wait in a queue until their consequences are drawn, so nothing here recurses along the
// graph, and the first cause of each fact lies on a shortest chain.
#include "resolve/features.h"

#include "resolve/audience.h"
#include "resolve/overlay.h"
#include "resolve/unify.h"

// `d?/f`, waiting for something else to turn `d` on.
typedef struct Deferred {
    Enable item;
    Cause cause;
} Deferred;

// A node, with what is needed only while it grows.
typedef struct Growing {
    Node node;
    NodeRef *followed; // parallel to the manifest's dependencies
    VEC(Deferred) deferred;
    BanList bans;
} Growing;

typedef struct Run {
    const Resolver *resolver;
    const Scope *scope;
    const Map *memory;
    Arena *arena;
    Resolution *resolution;
    const Seed **seeds; // by package index
    FactList queue;
    uint32_t next;
    Name default_name;
    Name for_plain_cargo; // the feature that stands in for the default values
    bool any_platform;    // resolver 1 takes no notice of platforms
    bool share_sides;
    bool replicate;
    bool coarse;
    const Resolution *limit; // if set, only the lines that this coarse pass has count
    bool beyond_coarse;      // a request has been followed that the coarse pass does not follow
    bool failed;
} Run;

static Growing *growing(Node *node) {
    return (Growing *)node;
}

static bool has_span(SpanList spans, Span span) {
    VEC_EACH (const Span, other, spans) {
        if (span_eq(*other, span)) {
            return true;
        }
    }
    return false;
}

static bool is_deleted(const Run *run, Span span) {
    return has_span(run->resolver->request->supposed.deleted, span);
}

static void add_cause(Run *run, Fact *fact, Cause cause) {
    Cause *added = arena_copy(run->arena, &cause, sizeof cause);
    if (fact->causes) {
        fact->last_cause->next = added;
    } else {
        fact->causes = added;
        vec_push(run->arena, &run->queue, fact);
    }
    fact->last_cause = added;
}

static Fact *new_fact(Run *run, FactKind kind, Node *node, Name name) {
    Fact *fact = NEW(run->arena, Fact);
    *fact = (Fact){.kind = kind, .node = node, .name = name};
    return fact;
}

// If an exclusive global keeps this off, records that the request was dropped.
static bool overrule(Run *run, Node *node, EnableKind kind, Name name, Cause cause) {
    VEC_EACH (const Ban, ban, growing(node)->bans) {
        if (ban->item.kind == kind &&
            (kind == ENABLE_DEP ? ban->item.dep : ban->item.feature) == name) {
            Name shown = intern(run->resolver->ctx, enable_display(run->arena, &ban->item));
            vec_push(run->arena, &node->overruled, (Overruled){shown, ban->by, cause});
            return true;
        }
    }
    return false;
}

// False if the package has no such feature.
static bool enable_feature(Run *run, Node *node, Name name, Cause cause) {
    const Feature *feature = manifest_feature(node->manifest, name);
    if (feature && !overrule(run, node, ENABLE_FEATURE, name, cause)) {
        FactRef *fact = &node->features[feature - node->manifest->features.items];
        *fact = *fact ? *fact : new_fact(run, FACT_FEATURE, node, name);
        add_cause(run, *fact, cause);
    }
    return feature != NULL;
}

static void request_feature(Run *run, Node *node, Name name, Cause cause) {
    if (!enable_feature(run, node, name, cause)) {
        manifest_refuse_feature(run->resolver->ctx, node->manifest, (Word){name, cause.span});
        run->failed = true;
    }
}

// NULL if it is overruled.
static Fact *enable_dep(Run *run, Node *node, Name key, Cause cause) {
    if (overrule(run, node, ENABLE_DEP, key, cause)) {
        return NULL;
    }
    Fact *fact = node_dep(node, key);
    if (!fact) {
        fact = new_fact(run, FACT_DEP, node, key);
        vec_push(run->arena, &node->deps, fact);
    }
    add_cause(run, fact, cause);
    return fact;
}

static void take_values(Run *run, Node *node) {
    const Resolver *resolver = run->resolver;
    const Recollection *recalled = map_get_int(run->memory, node_slot(node->package, node->side));
    const Declarations *declarations = node->package->declarations;
    BanList *bans = &growing(node)->bans;
    vec_reserve(run->arena, &node->choices, declarations->globals.len);
    for (uint32_t i = 0; i < declarations->globals.len; i++) {
        const Global *global = &declarations->globals.items[i];
        Choice choice = recalled && recalled->choices
                            ? recalled->choices[i]
                            : audience_guess(resolver, run->scope, node, global);
        vec_push(run->arena, &node->choices, choice);
        exclusive_bans(resolver, vec_last(&node->choices), bans);
        VEC_EACH (const Str, value, choice.values) {
            const Effect *effect = global_effect(global, *value);
            vec_push(run->arena, &node->cfgs, (Cfg){global->cfg_name, *value});
            for (uint32_t j = 0; effect && j < effect->cfgs.len; j++) {
                vec_push(run->arena, &node->cfgs, effect->cfgs.items[j]);
            }
            Fact *fact = new_fact(run, FACT_VALUE, node, global->name.name);
            fact->value = *value;
            vec_push(run->arena, &node->values, fact);
            add_cause(run, fact, (Cause){CAUSE_SETTING, &node->fact, NULL, choice.span});
        }
    }
    for (uint32_t i = 0; recalled && i < recalled->bans.len; i++) {
        vec_push(run->arena, bans, recalled->bans.items[i]);
    }
}

static const Manifest *load(Run *run, Package *package) {
    Graph *graph = run->resolver->graph;
    bool summary_will_do = run->any_platform && !run->resolver->request->all_platforms;
    const Manifest *manifest =
        summary_will_do ? graph_summary(graph, package) : graph_manifest(graph, package);
    if (manifest && !manifest->summary) {
        overlay_apply(run->resolver->ctx, graph, package);
    }
    run->failed |= graph->gap == GAP_BROKEN;
    return run->failed ? NULL : manifest;
}

static Node *reach(Run *run, Package *package, const Manifest *manifest, Side side, Cause cause) {
    Resolution *resolution = run->resolution;
    NodeRef *slot = &resolution->table[node_slot(package, side)];
    if (*slot) {
        add_cause(run, &(*slot)->fact, cause);
        return *slot;
    }
    Growing *grown = NEW(run->arena, Growing);
    Node *node = &grown->node;
    *node = (Node){
        .index = resolution->nodes.len, .package = package, .manifest = manifest, .side = side};
    node->fact = (Fact){.kind = FACT_PACKAGE, .node = node, .name = package->name};
    node->features = NEW_ARRAY(run->arena, FactRef, manifest->features.len);
    grown->followed = NEW_ARRAY(run->arena, NodeRef, manifest->deps.len);
    *slot = node;
    vec_push(run->arena, &resolution->nodes, node);
    add_cause(run, &node->fact, cause);
    if (!manifest->summary && package->declarations->globals.len) {
        take_values(run, node);
    } else {
        const Recollection *recalled = map_get_int(run->memory, node_slot(package, side));
        grown->bans = recalled ? recalled->bans : (BanList){0};
    }
    return node;
}

static bool matches_platform(const Run *run, const Node *node, const Dep *dep) {
    const Condition *condition = dep->condition;
    if (!condition || (run->any_platform && !condition->names_global)) {
        return true;
    }
    if (dep->kind == DEP_BUILD || node->side == SIDE_HOST) {
        return platform_matches(run->resolver->request->host, condition, node->cfgs);
    }
    VEC_EACH (const PlatformRef, platform, run->scope->targets) {
        if (platform_matches(*platform, condition, node->cfgs)) {
            return true;
        }
    }
    return false;
}

static bool within_limit(const Run *run, const Node *node, const Dep *dep) {
    Node *coarse = run->limit ? resolution_either_node(run->limit, node->package) : NULL;
    return !run->limit || (coarse && growing(coarse)->followed[dep - node->manifest->deps.items]);
}

// Whether a dependency line counts at all, optional or not.
static bool line_applies(const Run *run, const Node *node, const Dep *dep) {
    if (dep->kind == DEP_DEV) {
        const Seed *seed = run->seeds[node->package->index];
        if (!(run->resolver->dev_features || run->coarse) || !seed || seed->without_dev) {
            return false;
        }
    }
    return matches_platform(run, node, dep) && !is_deleted(run, dep->span) &&
           within_limit(run, node, dep);
}

static void request_listed(Run *run, Node *to, const Dep *dep, const Fact *from) {
    const Supposition *supposed = &run->resolver->request->supposed;
    VEC_EACH (const Word, feature, dep->features) {
        if (!is_deleted(run, feature->span)) {
            request_feature(run, to, feature->name,
                            (Cause){CAUSE_REQUEST, from, dep, feature->span});
        }
    }
    VEC_EACH (const Grant, grant, supposed->grants) {
        if (grant->dep == dep) {
            enable_feature(run, to, grant->feature, (Cause){CAUSE_REQUEST, from, dep, NO_SPAN});
        }
    }
    if (dep->default_features && !has_span(supposed->no_defaults, dep->defaults_span)) {
        enable_feature(run, to, run->default_name, (Cause){CAUSE_DEFAULTS, from, dep, dep->span});
    }
}

// Puts a dependency line in force. NULL if its package cannot be had.
static Node *link_to(Run *run, Node *node, const Dep *dep, Package *package, const Fact *from) {
    const Manifest *manifest = load(run, package);
    if (!manifest) {
        return NULL;
    }
    Side side = dep->kind == DEP_BUILD || manifest_is_proc_macro(manifest) ? SIDE_HOST : node->side;
    Node *to = reach(run, package, manifest, side, (Cause){CAUSE_DEPENDENCY, from, dep, dep->span});
    vec_push(run->arena, &node->links, (Link){dep, to});
    request_listed(run, to, dep, from);
    return to;
}

// The same for a line of the node's manifest, once.
static Node *follow(Run *run, Node *node, const Dep *dep, const Fact *from) {
    Graph *graph = run->resolver->graph;
    uint32_t line = (uint32_t)(dep - node->manifest->deps.items);
    NodeRef *followed = &growing(node)->followed[line];
    if (*followed) {
        return *followed;
    }
    Package *package = graph_dependency(graph, node->package, line);
    if (!package) {
        graph->gap = graph->gap > GAP_LOCKFILE ? graph->gap : GAP_LOCKFILE;
        return NULL;
    }
    *followed = link_to(run, node, dep, package, from);
    return *followed;
}

// What `d/f` does for an optional `d`: the dependency comes on, and so does a feature of its name
// if there is one. NULL if the request has to wait, or is dropped.
static const Fact *open_optional(Run *run, Node *node, const Enable *item, Cause cause) {
    if (item->weak && run->coarse) {
        return enable_dep(run, node, item->dep, cause);
    }
    if (item->weak) {
        const Fact *fact = node_dep(node, item->dep);
        if (!fact) {
            vec_push(run->arena, &growing(node)->deferred, (Deferred){*item, cause});
        }
        return fact;
    }
    if (overrule(run, node, ENABLE_FEATURE, item->dep, cause)) {
        return NULL;
    }
    const Fact *fact = enable_dep(run, node, item->dep, cause);
    if (fact) {
        enable_feature(run, node, item->dep, cause);
    }
    return fact;
}

// In the coarse pass a member has its dev-dependencies only for the features that the command line
// turns on. So if `f = ["dev/x"]` is on only because another package asks for it, Cargo turns `x`
// on in the build, but none of the optional dependencies that `x` alone would bring.
static bool escapes_coarse(const Run *run, const Node *node, const Dep *dep, Cause cause) {
    return dep->kind == DEP_DEV && cause.kind == CAUSE_FEATURE &&
           !select_turns_on(run->arena, run->seeds[node->package->index], cause.from->name);
}

// This acts line by line, so a dependency for another platform turns nothing on.
static void enable_dep_feature(Run *run, Node *node, const Enable *item, Cause cause,
                               bool resumed) {
    bool opened = false;
    const Fact *optional = NULL;
    VEC_EACH (const Dep, dep, node->manifest->deps) {
        if (dep->key != item->dep || !line_applies(run, node, dep) || (resumed && !dep->optional)) {
            continue;
        }
        if (escapes_coarse(run, node, dep, cause)) {
            run->beyond_coarse = true;
            if (run->coarse) {
                continue;
            }
        }
        if (dep->optional && !opened) {
            optional = open_optional(run, node, item, cause);
            opened = true;
        }
        const Fact *from = dep->optional ? optional : &node->fact;
        Node *to = from ? follow(run, node, dep, from) : NULL;
        if (to) {
            cause.dep = dep;
            request_feature(run, to, item->feature, cause);
        }
    }
}

static void enable_item(Run *run, Node *node, const Enable *item, Cause cause) {
    if ((item->span.file && is_deleted(run, item->span)) ||
        (item->kind == ENABLE_FEATURE && item->feature == run->for_plain_cargo)) {
        return;
    }
    if (item->kind == ENABLE_FEATURE) {
        request_feature(run, node, item->feature, cause);
    } else if (item->kind == ENABLE_DEP) {
        enable_dep(run, node, item->dep, cause);
    } else {
        enable_dep_feature(run, node, item, cause, false);
    }
}

// Makes a fact hold for the package's copy on the other side too.
static void mirror(Run *run, const Fact *fact, Node *twin) {
    Cause cause = {CAUSE_OTHER_SIDE, fact};
    if (fact->kind == FACT_FEATURE && !node_feature(twin, fact->name)) {
        enable_feature(run, twin, fact->name, cause);
    } else if (fact->kind == FACT_DEP && !fact->causes->from && !node_dep(twin, fact->name)) {
        // A flag asked for it. Any other comes with its feature, unless that is overruled here.
        enable_dep(run, twin, fact->name, cause);
    }
}

static Node *twin_of(const Run *run, const Node *node) {

    return run->share_sides
               ? resolution_node(run->resolution, node->package, side_other(node->side))
               : NULL;
}

static void expand_package(Run *run, Node *node) {
    VEC_EACH (const Dep, dep, node->manifest->deps) {
        if (!dep->optional && line_applies(run, node, dep)) {
            follow(run, node, dep, &node->fact);
        }
    }
    VEC_EACH (const Addition, added, run->resolver->request->supposed.additions) {
        if (added->owner == node->package && line_applies(run, node, added->dep)) {
            link_to(run, node, added->dep, added->package, &node->fact);
        }
    }
    const Node *twin = twin_of(run, node);
    if (!twin && run->replicate && node->side == SIDE_TARGET) {
        reach(run, node->package, node->manifest, SIDE_HOST,
              (Cause){CAUSE_OTHER_SIDE, &node->fact});
    }
    for (uint32_t i = 0; twin && i < node->manifest->features.len; i++) {
        if (twin->features[i]) {
            mirror(run, twin->features[i], node);
        }
    }
    for (uint32_t i = 0; twin && i < twin->deps.len; i++) {
        mirror(run, twin->deps.items[i], node);
    }
}

static void expand_dep(Run *run, Node *node, const Fact *fact) {
    VEC_EACH (const Dep, dep, node->manifest->deps) {
        if (dep->key == fact->name && dep->optional && line_applies(run, node, dep)) {
            follow(run, node, dep, fact);
        }
    }
    for (uint32_t i = 0; i < growing(node)->deferred.len; i++) {
        Deferred deferred = growing(node)->deferred.items[i];
        if (deferred.item.dep == fact->name) {
            enable_dep_feature(run, node, &deferred.item, deferred.cause, true);
        }
    }
}

static void note_applied(const Run *run, Package *package, const Effect *effect) {
    VEC_EACH (const EffectRef, known, package->applied) {
        if (*known == effect) {
            return;
        }
    }
    vec_push(run->resolver->ctx->arena, &package->applied, effect);
}

static void expand_value(Run *run, Node *node, const Fact *fact) {
    VEC_EACH (const Choice, choice, node->choices) {
        const Global *global = choice->global;
        const Effect *effect =
            global->name.name == fact->name ? global_effect(global, fact->value) : NULL;
        for (uint32_t i = 0; effect && i < effect->features.len; i++) {
            Word word = effect->features.items[i];
            note_applied(run, node->package, effect);
            Enable item = enable_parse(run->resolver->ctx, word.name, word.span);
            enable_item(run, node, &item, (Cause){CAUSE_VALUE, fact, NULL, word.span});
        }
    }
}

static void expand(Run *run, const Fact *fact) {
    Node *node = fact->node;
    if (fact->kind == FACT_PACKAGE) {
        expand_package(run, node);
    } else if (fact->kind == FACT_DEP) {
        expand_dep(run, node, fact);
    } else if (fact->kind == FACT_VALUE) {
        expand_value(run, node, fact);
    } else {
        const Feature *feature = manifest_feature(node->manifest, fact->name);
        VEC_EACH (const Enable, item, feature->enables) {
            enable_item(run, node, item, (Cause){CAUSE_FEATURE, fact, NULL, item->span});
        }
    }
    Node *twin = twin_of(run, node);
    if (twin) {
        mirror(run, fact, twin);
    }
}

static void drain(Run *run) {
    while (!run->failed && run->next < run->queue.len) {
        expand(run, run->queue.items[run->next++]);
    }
}

static void plant(Run *run, const Seed *seed, Side side) {
    const Manifest *manifest = load(run, seed->package);
    if (!manifest) {
        return;
    }
    Cause cause = {seed->selected ? CAUSE_SELECTED : CAUSE_UNIFIED};
    Cause flag = {seed->selected ? CAUSE_FLAG : CAUSE_UNIFIED};
    Node *node = reach(run, seed->package, manifest, side, cause);
    VEC_EACH (const Enable, item, seed->features) {
        enable_item(run, node, item, flag);
    }
    for (uint32_t i = 0; seed->all_features && i < manifest->features.len; i++) {
        enable_item(run, node, &(Enable){.feature = manifest->features.items[i].name}, flag);
    }
    if (seed->default_features) {
        enable_feature(run, node, run->default_name, cause);
    }
}

// A proc macro is planted on both sides, since its package's tests and binaries are the target's.
static void grow_from(Run *run, bool selected) {
    VEC_EACH (const Seed, seed, run->scope->seeds) {
        if (seed->selected == selected) {
            plant(run, seed, SIDE_TARGET);
            if (manifest_has_proc_macro(seed->package->manifest)) {
                plant(run, seed, SIDE_HOST);
            }
        }
    }
    drain(run);
}

// Where the sides share their features, a dependency of the host can be selected for the target.
static void grow_selected_dependencies(Run *run) {
    VEC_EACH (const PackageRef, root, run->scope->roots) {
        const Node *node = resolution_node(run->resolution, *root, SIDE_HOST);
        if (run->share_sides && node && !twin_of(run, node)) {
            reach(run, *root, node->manifest, SIDE_TARGET, (Cause){CAUSE_SELECTED});
        }
    }
    drain(run);
}

static Run start(const Resolver *resolver, const Scope *scope, const Map *memory) {
    Arena *arena = resolver->arena;
    Graph *graph = resolver->graph;
    Run run = {
        .resolver = resolver,
        .scope = scope,
        .memory = memory,
        .arena = arena,
        .resolution = NEW(arena, Resolution),
        .seeds = (const Seed **)arena_alloc(arena, graph->packages.len, sizeof(const Seed *)),
        .default_name = intern(resolver->ctx, "default"),
        .for_plain_cargo = intern(resolver->ctx, DEFAULT_VALUES_FEATURE),
        .any_platform = graph->resolver == 1 || resolver->request->all_platforms,
        .share_sides = unify_shares_sides(graph, resolver->request),
        .replicate = unify_replicates(graph, resolver->request),
    };
    run.resolution->seeds = scope->seeds;
    run.resolution->table = NEW_ARRAY(arena, NodeRef, graph->packages.len * SIDE_COUNT);
    VEC_EACH (const Seed, seed, scope->seeds) {
        run.seeds[seed->package->index] = seed;
    }
    return run;
}

// The selection goes first, so that a chain leads to it whenever one can.
static Resolution *grow(Run *run) {
    grow_from(run, true);
    grow_from(run, false);
    grow_selected_dependencies(run);
    return run->failed ? NULL : run->resolution;
}

Resolution *features_resolve_coarsely(const Resolver *resolver, SeedList seeds) {
    Scope scope = {.seeds = seeds, .targets = resolver->request->targets};
    Map memory = {0};
    Run run = start(resolver, &scope, &memory);
    run.coarse = run.any_platform = run.share_sides = true;
    return grow(&run);
}

static bool has_values(const Resolution *resolution) {
    VEC_EACH (const NodeRef, node, resolution->nodes) {
        if ((*node)->values.len) {
            return true;
        }
    }
    return false;
}

Resolution *features_resolve(const Resolver *resolver, const Scope *scope, const Map *memory) {
    Run run = start(resolver, scope, memory);
    Resolution *resolution = grow(&run);
    if (!resolution || !run.beyond_coarse || has_values(resolution)) {
        return resolution;
    }
    run = start(resolver, scope, memory);
    run.limit = features_resolve_coarsely(resolver, scope->seeds);
    return run.limit ? grow(&run) : NULL;
}
