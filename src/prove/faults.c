// What else makes a configuration invalid: capabilities, `links` and `rust-version`.
#include "prove/encoding.h"

#include "resolve/capability.h"
#include "resolve/rust_version.h"

// A claim, and when it is in force.
typedef struct Stake {
    const Instance *instance;
    const Claim *claim;
    Lit when;
} Stake;
typedef VEC(Stake) StakeList;

static void add_stakes(Encoder *encoder, const Instance *instance, bool global, Lit present,
                       StakeList *stakes) {
    VEC_EACH (const Claim, claim, instance->declarations->claims) {
        const Leniency *leniency = claim->leniency;
        if (capability_is_global(claim->capability.name) != global ||
            (leniency && capability_waived_by_environment(encoder->model->request, leniency))) {
            continue;
        }
        Lit when = logic_and(encoder->logic, present, instance_feature(instance, claim->feature));
        for (uint32_t i = 0; leniency && i < leniency->unless_features.len; i++) {
            Lit waiver = instance_feature(instance, leniency->unless_features.items[i].name);
            when = logic_and(encoder->logic, when, -waiver);
        }
        vec_push(encoder->arena, stakes, (Stake){instance, claim, when});
    }
}

// Only claims that are not advisory can fail a build, but any provider meets a requirement.
static void judge_capability(Encoder *encoder, const Stake *first, const Stake *end) {
    LitList firm = {0};
    LitList providers = {0};
    LitList requirers = {0};
    for (const Stake *stake = first; stake < end; stake++) {
        const Claim *claim = stake->claim;
        if (claim->capability.name != first->claim->capability.name) {
            continue;
        }
        bool repeated = false;
        for (const Stake *earlier = first; earlier < stake; earlier++) {
            const Claim *other = earlier->claim;
            repeated |= earlier->instance == stake->instance && other->feature == claim->feature &&
                        other->capability.name == claim->capability.name && other->provides;
        }
        if (claim->provides) {
            vec_push(encoder->arena, &providers, stake->when);
        }
        if (!claim->advisory && !(claim->provides && repeated)) {
            LitList *list = claim->provides ? &firm : &requirers;
            vec_push(encoder->arena, list, stake->when);
        }
    }
    Logic *logic = encoder->logic;
    encoder_add_fault(encoder, LITS(logic_at_least(logic, firm, 2)));
    encoder_add_fault(encoder, LITS(logic_any(logic, requirers), -logic_any(logic, providers)));
}

static void judge(Encoder *encoder, StakeList stakes) {
    Map judged = {0};
    VEC_EACH (const Stake, stake, stakes) {
        if (!map_get(&judged, stake->claim->capability.name)) {
            map_put(encoder->arena, &judged, stake->claim->capability.name, stake);
            judge_capability(encoder, stake, stakes.items + stakes.len);
        }
    }
}

// A build script links its build-dependencies, and not the package that it belongs to.
static void judge_artifact(Encoder *encoder, Instance *instance, DepKind kind, Lit made) {
    if (made == LIT_FALSE) {
        return;
    }
    Reach reach = reach_new(encoder, true);
    if (kind != DEP_BUILD) {
        reach_enter(&reach, instance, LITS(made));
    }
    reach_follow(&reach, instance, kind, made);
    StakeList stakes = {0};
    for (uint32_t i = 0; i < reach.found.len; i++) {
        const Instance *linked = reach.found.items[i];
        reach_follow(&reach, linked, DEP_NORMAL, reach.at[linked->index]);
        add_stakes(encoder, linked, true, reach.at[linked->index], &stakes);
    }
    judge(encoder, stakes);
}

static void judge_artifacts(Encoder *encoder, Instance *instance) {
    const Node *node = &instance->node;
    const Target *lib = manifest_lib(node->manifest);
    bool final = lib && lib->final && (!lib->proc_macro || node->side == SIDE_HOST);
    judge_artifact(encoder, instance, DEP_NORMAL, final ? instance->built : instance->program);
    judge_artifact(encoder, instance, DEP_DEV, instance->tested);
    if (node_runs_build_script(node, encoder_platform(encoder, node->side))) {
        judge_artifact(encoder, instance, DEP_BUILD, instance->built);
    }
}

static void judge_links(Encoder *encoder, const Instance *instance) {
    Name library = instance->node.manifest->links.name;
    for (uint32_t i = 0; library && i < instance->index; i++) {
        const Instance *other = encoder->model->instances.items[i];
        if (other->node.manifest->links.name == library &&
            other->node.package != instance->node.package) {
            encoder_add_fault(encoder, LITS(instance->built, other->built));
        }
    }
}

void encode_faults(Encoder *encoder) {
    const Model *model = encoder->model;
    StakeList global = {0};
    VEC_EACH (const InstanceRef, item, model->instances) {
        const Instance *instance = *item;
        StakeList local = {0};
        add_stakes(encoder, instance, false, instance->built, &local);
        add_stakes(encoder, instance, true, instance->built, &global);
        judge(encoder, local);
        judge_links(encoder, instance);
        if (model->request->rustc &&
            rust_version_is_too_new(instance->node.manifest, model->request->rustc)) {
            encoder_add_fault(encoder, LITS(instance->built));
        }
    }
    for (uint32_t i = 0; global.len && i < model->instances.len; i++) {
        judge_artifacts(encoder, model->instances.items[i]);
    }
}
