// The rules by which features, dependency lines and units follow from each other.
#include "prove/encoding.h"

#include "resolve/exclusive.h"
#include "resolve/unify.h"

// What an instance needs only while its rules are written.
typedef struct Gates {
    Lit *allowed;      // for each feature: no exclusive global keeps it off
    Lit *deps;         // for the first line of each key: that optional dependency is on
    Lit *deps_allowed; // likewise
} Gates;

typedef struct Activator {
    Encoder *encoder;
    Logic *logic;
    Gates *gates; // by instance index
} Activator;

static Lit *all_true(Arena *arena, uint32_t count) {
    Lit *lits = NEW_ARRAY(arena, Lit, count);
    for (uint32_t i = 0; i < count; i++) {
        lits[i] = LIT_TRUE;
    }
    return lits;
}

// The place of the key's first line in the manifest; past the last if it has none.
static uint32_t key_index(const Instance *instance, Name key) {
    uint32_t index = 0;
    const Manifest *manifest = instance->node.manifest;
    while (index < manifest->deps.len && manifest->deps.items[index].key != key) {
        index++;
    }
    return index;
}

static Lit dep_is_on(const Activator *activator, const Instance *instance, Name key) {
    Lit *lit = &activator->gates[instance->index].deps[key_index(instance, key)];
    *lit = *lit ? *lit : logic_derived(activator->logic);
    return *lit;
}

// NULL if there is no such feature.
static Lit *feature_gate(const Activator *activator, const Instance *instance, Name name) {
    const Manifest *manifest = instance->node.manifest;
    const Feature *feature = manifest_feature(manifest, name);
    return feature ? &activator->gates[instance->index].allowed[feature - manifest->features.items]
                   : NULL;
}

static Lit *dep_gate(const Activator *activator, const Instance *instance, Name key) {
    return &activator->gates[instance->index].deps_allowed[key_index(instance, key)];
}

static void close_gate(const Activator *activator, Lit *gate, Lit when) {
    if (gate) {
        *gate = logic_and(activator->logic, *gate, -when);
    }
}

static void ban_item(const Activator *activator, Subscriber *subscriber, Word word) {
    Encoder *encoder = activator->encoder;
    const Instance *instance = subscriber->instance;
    Lit banned = subscriber->chosen;
    VEC_EACH (const Effect, effect, subscriber->global->effects) {
        if (exclusive_spares(effect, word.name)) {
            Lit spared = subscriber_value(encoder, subscriber, effect->value.name);
            banned = logic_and(activator->logic, banned, -spared);
        }
    }
    Enable item = enable_parse(encoder->model->ctx, word.name, word.span);
    if (item.kind == ENABLE_FEATURE) {
        close_gate(activator, feature_gate(activator, instance, item.feature), banned);
    } else if (item.kind == ENABLE_DEP) {
        close_gate(activator, dep_gate(activator, instance, item.dep), banned);
    }
    VEC_EACH (const Line, line, instance->lines) {
        if (item.kind == ENABLE_DEP_FEATURE && line->dep->key == item.dep && line->to) {
            close_gate(activator, feature_gate(activator, line->to, item.feature),
                       logic_and(activator->logic, banned, line->followed));
        }
    }
}

static void add_bans(const Activator *activator, Subscriber *subscriber) {
    VEC_EACH (const Effect, effect, subscriber->global->effects) {
        VEC_EACH (const Word, word, effect->features) {
            ban_item(activator, subscriber, *word);
        }
        VEC_EACH (const Word, word, effect->keeps) {
            ban_item(activator, subscriber, *word);
        }
    }
}

// A cause comes in three parts and not as their conjunction, which would hide cycles through it.
typedef struct When {
    Lit cause;
    Lit also;
    Lit provided;
} When;

static void enable_feature(const Activator *activator, const Instance *instance, Name name,
                           When when) {
    const Lit *allowed = feature_gate(activator, instance, name);
    if (allowed) {
        logic_rule(activator->logic, instance_feature(instance, name),
                   LITS(when.cause, when.also, when.provided, *allowed));
    }
}

static void enable_dep(const Activator *activator, const Instance *instance, Name key, When when) {
    logic_rule(activator->logic, dep_is_on(activator, instance, key),
               LITS(when.cause, when.also, when.provided, *dep_gate(activator, instance, key)));
}

static void enable_dep_feature(const Activator *activator, const Instance *instance,
                               const Line *line, const Enable *item, When when) {
    Logic *logic = activator->logic;
    if (line->dep->optional && !item->weak) {
        const Lit *allowed = feature_gate(activator, instance, item->dep);
        when.provided = logic_all(logic, LITS(line->applies, allowed ? *allowed : LIT_TRUE,
                                              *dep_gate(activator, instance, item->dep)));
        enable_dep(activator, instance, item->dep, when);
        enable_feature(activator, instance, item->dep, when);
    }
    const Lit *allowed = line->to ? feature_gate(activator, line->to, item->feature) : NULL;
    if (allowed) {
        logic_rule(logic, instance_feature(line->to, item->feature),
                   LITS(when.cause, when.also, when.provided, line->followed, *allowed));
    }
}

static void enable_item(const Activator *activator, const Instance *instance, const Enable *item,
                        Lit cause, Lit also) {
    When when = {cause, also, LIT_TRUE};
    if (item->kind == ENABLE_FEATURE) {
        if (!str_eq(item->feature, DEFAULT_VALUES_FEATURE)) {
            enable_feature(activator, instance, item->feature, when);
        }
    } else if (item->kind == ENABLE_DEP) {
        enable_dep(activator, instance, item->dep, when);
    } else {
        VEC_EACH (const Line, line, instance->lines) {
            if (line->dep->key == item->dep) {
                enable_dep_feature(activator, instance, line, item, when);
            }
        }
    }
}

static void add_line_rules(const Activator *activator, const Instance *instance, const Line *line) {
    const Dep *dep = line->dep;
    Lit cause = dep->optional ? dep_is_on(activator, instance, dep->key) : instance->active;
    logic_rule(activator->logic, line->followed, LITS(cause, line->applies));
    if (!line->to) {
        return;
    }
    When followed = {line->followed, LIT_TRUE, LIT_TRUE};
    logic_rule(activator->logic, line->to->active, LITS(line->followed));
    VEC_EACH (const Word, feature, dep->features) {
        enable_feature(activator, line->to, feature->name, followed);
    }
    if (dep->default_features) {
        enable_feature(activator, line->to, "default", followed);
    }
}

static void add_effect_rules(const Activator *activator, Subscriber *subscriber) {
    Encoder *encoder = activator->encoder;
    VEC_EACH (const Effect, effect, subscriber->global->effects) {
        Lit value = subscriber_value(encoder, subscriber, effect->value.name);
        VEC_EACH (const Word, word, effect->features) {
            Enable item = enable_parse(encoder->model->ctx, word->name, word->span);
            enable_item(activator, subscriber->instance, &item, subscriber->instance->active,
                        value);
        }
    }
}

static void mirror(const Activator *activator, const Instance *instance, const Instance *twin) {
    const Manifest *manifest = instance->node.manifest;
    for (uint32_t i = 0; i < manifest->features.len; i++) {
        enable_feature(activator, instance, manifest->features.items[i].name,
                       (When){twin->features[i], instance->active, LIT_TRUE});
    }
    VEC_EACH (const Dep, dep, manifest->deps) {
        if (dep->optional) {
            enable_dep(activator, instance, dep->key,
                       (When){dep_is_on(activator, twin, dep->key), instance->active, LIT_TRUE});
        }
    }
}

static void add_instance_rules(const Activator *activator, Instance *instance, bool replicate) {
    const Model *model = activator->encoder->model;
    const Node *node = &instance->node;
    VEC_EACH (const Line, line, instance->lines) {
        add_line_rules(activator, instance, line);
    }
    for (uint32_t i = 0; i < node->manifest->features.len; i++) {
        VEC_EACH (const Enable, item, node->manifest->features.items[i].enables) {
            enable_item(activator, instance, item, instance->features[i], LIT_TRUE);
        }
    }
    for (uint32_t i = 0; i < instance->declarations->globals.len; i++) {
        add_effect_rules(activator, &instance->subscribers[i]);
    }
    const Instance *twin = instance_find(model, node->package, side_other(node->side));
    if (twin && unify_shares_sides(model->graph, model->request)) {
        mirror(activator, instance, twin);
        if (replicate && node->side == SIDE_HOST) {
            logic_rule(activator->logic, instance->active, LITS(twin->active));
        }
    }
}

static void plant(const Activator *activator, const Start *start, Side side) {
    const Instance *instance = instance_find(activator->encoder->model, start->package, side);
    logic_rule(activator->logic, instance->active, LITS(start->present));
    VEC_EACH (const Ask, ask, start->asks) {
        enable_item(activator, instance, &ask->item, start->present, ask->flag);
    }
}

void encode_activation(Encoder *encoder) {
    Model *model = encoder->model;
    Activator activator = {encoder, encoder->logic,
                           NEW_ARRAY(encoder->arena, Gates, model->instances.len)};
    VEC_EACH (const InstanceRef, instance, model->instances) {
        const Manifest *manifest = (*instance)->node.manifest;
        activator.gates[(*instance)->index] =
            (Gates){all_true(encoder->arena, manifest->features.len),
                    NEW_ARRAY(encoder->arena, Lit, manifest->deps.len + 1),
                    all_true(encoder->arena, manifest->deps.len + 1)};
    }
    VEC_EACH (const DialRef, dial, model->dials) {
        VEC_EACH (const SubscriberRef, subscriber, (*dial)->subscribers) {
            if ((*subscriber)->global->exclusive) {
                add_bans(&activator, *subscriber);
            }
        }
    }
    VEC_EACH (const Start, start, encoder->starts) {
        plant(&activator, start, SIDE_TARGET);
        if (manifest_has_proc_macro(start->package->manifest)) {
            plant(&activator, start, SIDE_HOST);
        }
    }
    bool replicate = unify_replicates(model->graph, model->request);
    VEC_EACH (const InstanceRef, instance, model->instances) {
        add_instance_rules(&activator, *instance, replicate);
    }
}
