// Follows every dependency line that could apply, whether or not anything turns it on.
#include "prove/encoding.h"

#include "resolve/overlay.h"
#include "resolve/unify.h"

const Platform *encoder_platform(const Encoder *encoder, Side side) {
    const Request *request = encoder->model->request;
    return side == SIDE_HOST ? request->host : request->targets.items[0];
}

Instance *instance_find(const Model *model, const Package *package, Side side) {
    return model->slots[node_slot(package, side)];
}

Lit instance_feature(const Instance *instance, Name name) {
    const Manifest *manifest = instance->node.manifest;
    const Feature *feature = name ? manifest_feature(manifest, name) : NULL;
    return feature ? instance->features[feature - manifest->features.items]
           : name  ? LIT_FALSE
                   : instance->active;
}

static Lit cfg_from_values(Encoder *encoder, Instance *author, Cfg atom) {
    LitList ways = {0};
    for (uint32_t i = 0; author && i < author->declarations->globals.len; i++) {
        Subscriber *subscriber = &author->subscribers[i];
        if (subscriber->global->cfg_name == atom.name && atom.value) {
            vec_push(encoder->arena, &ways, subscriber_value(encoder, subscriber, atom.value));
        }
        VEC_EACH (const Effect, effect, subscriber->global->effects) {
            if (cfg_set_has(effect->cfgs, atom)) {
                vec_push(encoder->arena, &ways,
                         subscriber_value(encoder, subscriber, effect->value.name));
            }
        }
    }
    return logic_any(encoder->logic, ways);
}

static Lit encode_cfg(Encoder *encoder, Instance *author, const CfgExpr *expr,
                      const Platform *platform) {
    if (expr->op == CFG_ATOM) {
        return cfg_set_has(platform->cfgs, expr->atom)
                   ? LIT_TRUE
                   : cfg_from_values(encoder, author, expr->atom);
    }
    LitList operands = {0};
    VEC_EACH (const CfgExpr, operand, expr->operands) {
        vec_push(encoder->arena, &operands, encode_cfg(encoder, author, operand, platform));
    }
    Lit lit = (expr->op == CFG_ANY ? logic_any : logic_all)(encoder->logic, operands);
    return expr->op == CFG_NOT ? -lit : lit;
}

Lit encoder_condition(Encoder *encoder, Instance *author, const Condition *condition,
                      const Platform *platform) {
    if (condition && condition->expr) {
        return encode_cfg(encoder, author, condition->expr, platform);
    }
    return platform_matches(platform, condition, (CfgSet){0}) ? LIT_TRUE : LIT_FALSE;
}

static void subscribe(Encoder *encoder, Instance *instance) {
    uint32_t count = instance->declarations->globals.len;
    instance->subscribers = NEW_ARRAY(encoder->arena, Subscriber, count);
    for (uint32_t i = 0; i < count; i++) {
        const Global *global = &instance->declarations->globals.items[i];
        Dial *dial = dial_get(encoder->model, global->name.name);
        instance->subscribers[i] =
            (Subscriber){instance, global, dial, .chosen = logic_derived(encoder->logic)};
        vec_push(encoder->arena, &dial->subscribers, &instance->subscribers[i]);
        if (!dial->declaration && !global->from_catalog) {
            dial->declaration = global;
        }
    }
}

static Instance *add_instance(Encoder *encoder, Package *package, const Manifest *manifest,
                              Side side) {
    static const Declarations none;
    Model *model = encoder->model;
    Instance *instance = instance_find(model, package, side);
    if (instance) {
        return instance;
    }
    const Declarations *declarations =
        manifest->summary ? NULL : overlay_apply(model->ctx, model->graph, package);
    instance = NEW(encoder->arena, Instance);
    *instance = (Instance){
        .index = model->instances.len,
        .node = {.package = package, .manifest = manifest, .side = side},
        .declarations = declarations ? declarations : &none,
        .active = logic_derived(encoder->logic),
        .features = NEW_ARRAY(encoder->arena, Lit, manifest->features.len),
        .built = logic_derived(encoder->logic),
        .program = LIT_FALSE,
        .tested = LIT_FALSE,
    };
    for (uint32_t i = 0; i < manifest->features.len; i++) {
        instance->features[i] = logic_derived(encoder->logic);
    }
    if (manifest->summary) {
        vec_push(encoder->arena, &encoder->absent, instance->built);
    }
    subscribe(encoder, instance);
    model->slots[node_slot(package, side)] = instance;
    vec_push(encoder->arena, &model->instances, instance);
    return instance;
}

static Lit line_applies(Encoder *encoder, Instance *instance, const Dep *dep) {
    const Model *model = encoder->model;
    Lit applies = dep->kind == DEP_DEV ? LIT_FALSE : LIT_TRUE;
    if (dep->kind == DEP_DEV && encoder->dev_features) {
        VEC_EACH (const Start, start, encoder->starts) {
            applies = start->package == instance->node.package ? start->present : applies;
        }
    }
    if (dep->condition && (model->graph->resolver > 1 || dep->condition->names_global)) {
        Side side = dep->kind == DEP_BUILD ? SIDE_HOST : instance->node.side;
        Lit matches =
            encoder_condition(encoder, instance, dep->condition, encoder_platform(encoder, side));
        applies = logic_and(encoder->logic, applies, matches);
    }
    return applies;
}

static void add_line(Encoder *encoder, Instance *instance, uint32_t index) {
    Graph *graph = encoder->model->graph;
    const Dep *dep = &instance->node.manifest->deps.items[index];
    Line line = {dep, NULL, line_applies(encoder, instance, dep), .compiled = LIT_FALSE};
    if (line.applies == LIT_FALSE) {
        return;
    }
    line.followed = logic_derived(encoder->logic);
    Package *package = graph_dependency(graph, instance->node.package, index);
    const Manifest *manifest = !package              ? NULL
                               : graph->resolver > 1 ? graph_manifest(graph, package)
                                                     : graph_summary(graph, package);
    if (manifest) {
        bool on_host = dep->kind == DEP_BUILD || manifest_is_proc_macro(manifest);
        line.to =
            add_instance(encoder, package, manifest, on_host ? SIDE_HOST : instance->node.side);
    } else {
        LitList *missing = package ? &encoder->absent : &encoder->unlocked;
        vec_push(encoder->arena, missing, line.followed);
    }
    vec_push(encoder->arena, &instance->lines, line);
}

bool encode_instances(Encoder *encoder) {
    Model *model = encoder->model;
    Graph *graph = model->graph;
    model->slots = NEW_ARRAY(encoder->arena, InstanceRef, graph->packages.len * SIDE_COUNT);
    VEC_EACH (const Start, start, encoder->starts) {
        add_instance(encoder, start->package, start->package->manifest, SIDE_TARGET);
        if (manifest_has_proc_macro(start->package->manifest)) {
            add_instance(encoder, start->package, start->package->manifest, SIDE_HOST);
        }
    }
    bool replicate = unify_replicates(graph, model->request);
    for (uint32_t i = 0; i < model->instances.len && graph->gap != GAP_BROKEN; i++) {
        Instance *instance = model->instances.items[i];
        for (uint32_t line = 0; line < instance->node.manifest->deps.len; line++) {
            add_line(encoder, instance, line);
        }
        if (replicate) {
            add_instance(encoder, instance->node.package, instance->node.manifest, SIDE_HOST);
        }
    }
    return graph->gap != GAP_BROKEN;
}

Reach reach_new(Encoder *encoder, bool linked) {
    uint32_t count = encoder->model->instances.len;
    Reach reach = {encoder, linked, NEW_ARRAY(encoder->arena, Lit, count)};
    for (uint32_t i = 0; i < count; i++) {
        reach.at[i] = LIT_FALSE;
    }
    return reach;
}

void reach_enter(Reach *reach, Instance *instance, LitList when) {
    Lit *at = &reach->at[instance->index];
    if (*at == LIT_FALSE) {
        *at = logic_derived(reach->encoder->logic);
        vec_push(reach->encoder->arena, &reach->found, instance);
    }
    logic_rule(reach->encoder->logic, *at, when);
}

void reach_follow(Reach *reach, const Instance *instance, DepKind kind, Lit when) {
    VEC_EACH (const Line, line, instance->lines) {
        if (line->dep->kind == kind && line->compiled != LIT_FALSE && when != LIT_FALSE) {
            if (!(reach->linked && manifest_is_proc_macro(line->to->node.manifest))) {
                reach_enter(reach, line->to, LITS(when, line->compiled));
            }
        }
    }
}
