#include "prove/encoding.h"

Lit encoder_add_switch(Encoder *encoder, SwitchKind kind, const char *text, Lit lit, bool held) {
    vec_push(encoder->arena, &encoder->model->switches, (Switch){kind, text, lit, held});
    return lit;
}

void encoder_add_fault(Encoder *encoder, LitList parts) {
    Lit fault = logic_all(encoder->logic, parts);
    if (fault != LIT_FALSE) {
        vec_push(encoder->arena, &encoder->model->faults, fault);
    }
}

bool model_allows(const Model *model, Lit lit) {
    return lit != LIT_FALSE && logic_solve(model->logic, LITS(lit), (LitList){0});
}

// Says which values Cargo has to lock the packages of, as the resolver does for those it chooses.
static void note_applied(Encoder *encoder, Subscriber *subscriber) {
    const Instance *instance = subscriber->instance;
    VEC_EACH (const Effect, effect, subscriber->global->effects) {
        Lit value = subscriber_value(encoder, subscriber, effect->value.name);
        if (effect->features.len &&
            model_allows(encoder->model, logic_and(encoder->logic, instance->active, value))) {
            vec_push(encoder->arena, &instance->node.package->applied, effect);
        }
    }
}

// The lockfiles hold more than any flags can bring in, and only what can come need be at hand.
static Gap find_gap(Encoder *encoder) {
    Model *model = encoder->model;
    Lit unlocked = logic_any(encoder->logic, encoder->unlocked);
    if (model->breadth == BREADTH_LOCKED) {
        logic_require(encoder->logic, LITS(-unlocked));
    } else if (model_allows(model, unlocked)) {
        VEC_EACH (const DialRef, dial, model->dials) {
            VEC_EACH (const SubscriberRef, subscriber, (*dial)->subscribers) {
                note_applied(encoder, *subscriber);
            }
        }
        return GAP_LOCKFILE;
    }
    if (!model_allows(model, logic_any(encoder->logic, encoder->absent))) {
        return GAP_NONE;
    }
    VEC_EACH (const InstanceRef, each, model->instances) {
        const Instance *instance = *each;
        if (instance->node.manifest->summary && model_allows(model, instance->built)) {
            graph_miss(model->graph, instance->node.package, GAP_DOWNLOAD);
        }
    }
    return GAP_DOWNLOAD;
}

static bool encode(Model *model) {
    Encoder encoder = {model, model->arena, model->logic};
    if (!encode_switches(&encoder) || !encode_instances(&encoder)) {
        return false;
    }
    encode_dials(&encoder);
    encode_activation(&encoder);
    encode_built(&encoder);
    encode_values(&encoder);
    encode_faults(&encoder);
    // The choice leaves room for what only the resolver knows to be wrong.
    model->valid = logic_and(model->logic, -logic_any(model->logic, model->faults),
                             logic_choice(model->logic));
    VEC_EACH (const Switch, toggle, model->switches) {
        logic_watch(model->logic, toggle->lit);
    }
    model->graph->gap = find_gap(&encoder);
    return model->graph->gap == GAP_NONE;
}

Model *model_new(Context *ctx, Graph *graph, const Request *request, Breadth breadth) {
    Model *model = NEW(ctx->arena, Model);
    *model = (Model){ctx, ctx->arena, graph, request, breadth, logic_new(ctx->arena)};
    if (!encode(model)) {
        model_free(model);
        return NULL;
    }
    return model;
}

void model_free(Model *model) {
    logic_free(model->logic);
    arena_free(&model->scratch);
}

Lit model_member_feature(const Model *model, const Member *member, uint32_t feature) {
    return instance_find(model, member->package, member->side)->features[feature];
}

Lit model_builds(const Model *model, const Package *package, Side side, Name feature) {
    const Instance *instance = instance_find(model, package, side);
    return instance ? logic_and(model->logic, instance->built, instance_feature(instance, feature))
                    : LIT_FALSE;
}

Lit model_subscribes(const Model *model, const Dial *dial, Name value, bool with_it) {
    LitList ways = {0};
    VEC_EACH (const SubscriberRef, subscriber, dial->subscribers) {
        const Lit *has = map_get(&(*subscriber)->values, value);
        if (has) {
            vec_push(
                model->arena, &ways,
                logic_and(model->logic, (*subscriber)->instance->built, with_it ? *has : LIT_TRUE));
        }
    }
    return logic_any(model->logic, ways);
}

bool model_check_settings(const Model *model) {
    SubscriptionList possible = {0};
    VEC_EACH (const DialRef, dial, model->dials) {
        VEC_EACH (const SubscriberRef, subscriber, (*dial)->subscribers) {
            if (model_allows(model, (*subscriber)->instance->built)) {
                vec_push(model->arena, &possible, subscriber_subscription(*subscriber));
            }
        }
    }
    PackageList roots = {0};
    VEC_EACH (const Member, member, model->members) {
        vec_push(model->arena, &roots, member->package);
    }
    return unused_check(model->ctx, model->graph, model->request, roots, possible);
}
