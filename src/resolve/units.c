#include "resolve/units.h"

#include "resolve/coarse.h"

typedef struct Maker {
    const Resolver *resolver;
    const Scope *scope;
    const Resolution *resolution;
    Build *build;
    UnitRef *table; // by node index, then by target platform
    Coarse coarse;
} Maker;

static Unit *unit_for(Maker *maker, const Node *node, uint32_t platform) {
    const Resolver *resolver = maker->resolver;
    PlatformList targets = maker->scope->targets;
    bool on_host = node->side == SIDE_HOST;
    UnitRef *slot = &maker->table[node->index * targets.len + (on_host ? 0 : platform)];
    if (!*slot) {
        Unit *unit = NEW(resolver->arena, Unit);
        unit->index = maker->build->units.len;
        unit->node = node;
        unit->platform = on_host ? resolver->request->host : targets.items[platform];
        unit->runs_build_script = node_runs_build_script(node, unit->platform);
        vec_push(resolver->arena, &maker->build->units, unit);
        *slot = unit;
    }
    return *slot;
}

static bool could_be_built(const Maker *maker, const Node *node, const Dep *dep) {
    const Request *request = maker->resolver->request;
    bool on_platform = platform_matches(request->host, dep->condition, node->cfgs);
    VEC_EACH (const PlatformRef, platform, maker->scope->targets) {
        on_platform |= platform_matches(*platform, dep->condition, node->cfgs);
    }
    return on_platform && (dep->kind != DEP_DEV || targets_need_dev(request));
}

// Whether a line's package has a feature on the side that the line leads to.
static bool has_feature_there(const Maker *maker, const Dep *dep, const Package *package,
                              Name feature) {
    bool shared = maker->resolver->graph->resolver == 1;
    for (int side = 0; side < SIDE_COUNT; side++) {
        const Node *node = resolution_node(maker->resolution, package, (Side)side);
        if (node && node_feature(node, feature) &&
            (shared || (side == SIDE_HOST) ==
                           (dep->kind == DEP_BUILD || manifest_has_proc_macro(node->manifest)))) {
            return true;
        }
    }
    return false;
}

// Sets `*holds` for `d/f`. It does if the dependency has the feature, whoever turned it on, even
// where the line that names it is not built. False after an error.
static bool check_dep_feature(Maker *maker, const Node *node, const Enable *item, bool *holds) {
    VEC_EACH (const Dep, dep, node->manifest->deps) {
        uint32_t line = (uint32_t)(dep - node->manifest->deps.items);
        const Package *to = dep->key == item->dep && !*holds
                                ? graph_dependency(maker->resolver->graph, node->package, line)
                                : NULL;
        if (!to || !has_feature_there(maker, dep, to, item->feature)) {
            continue;
        }
        LineList lines = {0};
        if (!coarse_lines(&maker->coarse, node->package, to, &lines)) {
            return false;
        }
        bool listed = false;
        bool built = false;
        for (uint32_t i = 0; i < lines.len; i++) {
            listed |= lines.items[i] == dep;
            built |= could_be_built(maker, node, lines.items[i]);
        }
        *holds = listed && built;
    }
    return true;
}

// Sets `*met`. False after an error.
static bool check_required_features(Maker *maker, const Node *node, const Wanted *wanted,
                                    bool *met) {
    Context *ctx = maker->resolver->ctx;
    Arena *arena = maker->resolver->arena;
    const Target *target = wanted->target;
    StrList missing = {0};
    Span span = target->span;
    VEC_EACH (const Word, word, target->required_features) {
        Enable item = enable_parse(ctx, word->name, word->span);
        if (item.kind == ENABLE_DEP || item.weak) {
            diag_error(ctx, word->span,
                       "`required-features` cannot have `dep:` or `?/`, as in `%s`", word->name);
            return false;
        }
        bool holds = item.kind == ENABLE_FEATURE && node_feature(node, item.feature);
        if (item.kind != ENABLE_FEATURE && !check_dep_feature(maker, node, &item, &holds)) {
            return false;
        }
        if (!holds) {
            span = missing.len ? span : word->span;
            vec_push(arena, &missing, word->name);
        }
    }
    *met = !missing.len || target->kind == TARGET_LIB;
    if (!*met && wanted->named) {
        Diag *diag = diag_error(ctx, span, "%s of `%s` requires the features %s",
                                target_display(arena, target), node->package->name,
                                str_join_quoted(arena, missing));
        diag_help(diag, "pass `--features %s`", str_join(arena, missing, ","));
    }
    return *met || !wanted->named;
}

static void add_root_target(Maker *maker, Unit *unit, const Wanted *wanted) {
    Arena *arena = maker->resolver->arena;
    const Target *target = wanted->target;
    if (!unit->targets.len) {
        vec_push(arena, &maker->build->roots, unit);
    }
    bool known = false;
    VEC_EACH (const TargetRef, other, unit->targets) {
        known |= *other == target;
    }
    if (!known) {
        vec_push(arena, &unit->targets, target);
    }
    if (wanted->dev && !unit->test) {
        unit->test = target;
    } else if (!wanted->dev && target->final && !unit->program) {
        unit->program = target;
    }
}

static bool add_root(Maker *maker, const Package *package) {
    const Resolver *resolver = maker->resolver;
    const Node *on_target = resolution_node(maker->resolution, package, SIDE_TARGET);
    VEC_EACH (const Wanted, wanted, resolver->wanted[package->index]) {
        const Node *node = resolution_node(maker->resolution, package, target_side(wanted->target));
        if (!node) {
            Diag *diag =
                diag_error(resolver->ctx, NO_SPAN,
                           "`%s v%s` is not among the dependencies that are built for the target",
                           package->name, package->version_text);
            diag_help(diag, "select the member that depends on it too, with the features that do");
            return false;
        }
        bool met;
        if (!check_required_features(maker, on_target ? on_target : node, wanted, &met)) {
            return false;
        }
        for (uint32_t i = 0; met && i < maker->scope->targets.len; i++) {
            add_root_target(maker, unit_for(maker, node, i), wanted);
        }
    }
    return true;
}

// `doc` resolves no dev-dependencies, yet gives them to an example with `doc = true`, as they
// happen to be built for others.
static void add_unresolved_dev_edges(Maker *maker, Unit *unit, uint32_t platform) {
    const Resolver *resolver = maker->resolver;
    const Node *node = unit->node;
    for (uint32_t i = 0; i < node->manifest->deps.len; i++) {
        const Dep *dep = &node->manifest->deps.items[i];
        const Package *package =
            dep->kind == DEP_DEV ? graph_dependency(resolver->graph, node->package, i) : NULL;
        const Target *lib = package && package->manifest ? manifest_lib(package->manifest) : NULL;
        Side side = lib && lib->proc_macro ? SIDE_HOST : node->side;
        Link link = {dep, lib ? resolution_node(maker->resolution, package, side) : NULL};
        if (link.to && link_is_built(resolver, node, &link, unit->platform)) {
            UnitEdge edge = {dep, unit_for(maker, link.to, platform)};
            vec_push(resolver->arena, &unit->edges, edge);
        }
    }
}

static void add_edges(Maker *maker, Unit *unit) {
    const Resolver *resolver = maker->resolver;
    const Node *node = unit->node;
    uint32_t platform = 0;
    while (node->side == SIDE_TARGET && maker->scope->targets.items[platform] != unit->platform) {
        platform++;
    }
    vec_reserve(resolver->arena, &unit->edges, node->links.len);
    VEC_EACH (const Link, link, node->links) {
        if ((link->dep->kind != DEP_DEV || unit->test) &&
            link_is_built(resolver, node, link, unit->platform)) {
            UnitEdge edge = {link->dep, unit_for(maker, link->to, platform)};
            vec_push(resolver->arena, &unit->edges, edge);
        }
    }
    if (unit->test && !resolver->dev_features) {
        add_unresolved_dev_edges(maker, unit, platform);
    }
    const Node *own = manifest_is_proc_macro(node->manifest) && node->side == SIDE_TARGET
                          ? resolution_node(maker->resolution, node->package, SIDE_HOST)
                          : NULL;
    if (own) {
        UnitEdge edge = {NULL, unit_for(maker, own, 0)};
        vec_push(resolver->arena, &unit->edges, edge);
    }
}

typedef struct Visit {
    Unit *unit;
    uint32_t edge; // the next one to follow
} Visit;
typedef VEC(Visit) VisitStack;

static void report_cycle(const Resolver *resolver, VisitStack stack, const Unit *start) {
    Diag *diag =
        diag_error(resolver->ctx, NO_SPAN, "cyclic package dependency: `%s` depends on itself",
                   start->node->package->name);
    bool in_cycle = false;
    VEC_EACH (const Visit, visit, stack) {
        in_cycle |= visit->unit == start;
        const UnitEdge *edge = &visit->unit->edges.items[visit->edge - 1];
        if (in_cycle && edge->dep) {
            diag_label(diag, edge->dep->span, "`%s` depends on `%s`",
                       visit->unit->node->package->name, edge->to->node->package->name);
        }
    }
}

static bool sort_by_dependency(const Resolver *resolver, UnitList *units) {
    enum { UNSEEN, OPEN, DONE };
    uint8_t *states = NEW_ARRAY(resolver->arena, uint8_t, units->len);
    UnitList sorted = {0};
    VisitStack stack = {0};
    vec_reserve(resolver->arena, &sorted, units->len);
    VEC_EACH (const UnitRef, start, *units) {
        if (states[(*start)->index] == UNSEEN) {
            states[(*start)->index] = OPEN;
            vec_push(resolver->arena, &stack, (Visit){*start});
        }
        while (stack.len) {
            Visit *top = vec_last(&stack);
            if (top->edge == top->unit->edges.len) {
                states[top->unit->index] = DONE;
                vec_push(resolver->arena, &sorted, top->unit);
                stack.len--;
                continue;
            }
            const UnitEdge *edge = &top->unit->edges.items[top->edge++];
            if ((edge->dep && edge->dep->kind == DEP_DEV) || states[edge->to->index] == DONE) {
                continue;
            }
            if (states[edge->to->index] == OPEN) {
                report_cycle(resolver, stack, edge->to);
                return false;
            }
            states[edge->to->index] = OPEN;
            vec_push(resolver->arena, &stack, (Visit){edge->to});
        }
    }
    for (uint32_t i = 0; i < sorted.len; i++) {
        sorted.items[i]->index = i;
    }
    *units = sorted;
    return true;
}

bool units_make(const Resolver *resolver, const Scope *scope, const Resolution *resolution,
                Build *build) {
    *build = (Build){.selected = scope->roots, .targets = scope->targets};
    vec_push(resolver->arena, &build->resolutions, resolution);
    Maker maker = {resolver,
                   scope,
                   resolution,
                   build,
                   NEW_ARRAY(resolver->arena, UnitRef, resolution->nodes.len * scope->targets.len),
                   {resolver, scope->seeds}};
    if (!coarse_check_flags(&maker.coarse)) {
        return false;
    }
    VEC_EACH (const PackageRef, root, scope->roots) {
        if (!add_root(&maker, *root)) {
            return false;
        }
    }
    bool at_hand = true;
    for (uint32_t i = 0; i < build->units.len; i++) {
        Unit *unit = build->units.items[i];
        if (unit->node->manifest->summary && !resolver->trial) {
            graph_miss(resolver->graph, unit->node->package, GAP_DOWNLOAD);
            at_hand = false;
        }
        add_edges(&maker, unit);
        if (at_hand && !coarse_check_names(&maker.coarse, unit)) {
            return false;
        }
    }
    return at_hand && sort_by_dependency(resolver, &build->units);
}
