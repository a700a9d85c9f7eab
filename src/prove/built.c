// Which of the instances that take part in feature resolution Cargo compiles.
#include "prove/encoding.h"

static Lit has_required(Encoder *encoder, Instance *instance, Word word) {
    Enable item = enable_parse(encoder->model->ctx, word.name, word.span);
    if (item.kind == ENABLE_FEATURE) {
        return instance_feature(instance, item.feature);
    }
    LitList ways = {0};
    VEC_EACH (const Line, line, instance->lines) {
        if (line->dep->key != item.dep || !line->to || !item.feature ||
            (line->dep->kind == DEP_DEV && !targets_need_dev(encoder->model->request))) {
            continue;
        }
        for (Side side = SIDE_TARGET; side < SIDE_COUNT; side++) {
            Lit matches = encoder_condition(encoder, instance, line->dep->condition,
                                            encoder_platform(encoder, side));
            LitList all = LITS(line->followed, matches, instance_feature(line->to, item.feature));
            vec_push(encoder->arena, &ways, logic_all(encoder->logic, all));
        }
    }
    return logic_any(encoder->logic, ways);
}

static void add_root(Encoder *encoder, const Member *member, const Wanted *wanted) {
    Logic *logic = encoder->logic;
    const Target *target = wanted->target;
    Lit met = member->selected;
    VEC_EACH (const Word, word, target->required_features) {
        Instance *own = instance_find(encoder->model, member->package, SIDE_TARGET);
        met = logic_and(logic, met,
                        target->kind == TARGET_LIB ? LIT_TRUE : has_required(encoder, own, *word));
    }
    Instance *root = instance_find(encoder->model, member->package, target_side(target));
    logic_rule(logic, root->built, LITS(met));
    if (wanted->dev) {
        root->tested = logic_or(logic, root->tested, met);
    } else if (target->final) {
        root->program = logic_or(logic, root->program, met);
    }
}

static void add_line(Encoder *encoder, Instance *instance, Line *line) {
    const Dep *dep = line->dep;
    const Platform *platform = encoder_platform(encoder, instance->node.side);
    const Manifest *manifest = line->to->node.manifest;
    if ((dep->kind == DEP_BUILD && !node_runs_build_script(&instance->node, platform)) ||
        !(manifest->summary || manifest_lib(manifest))) {
        return;
    }
    platform = dep->kind == DEP_BUILD ? encoder_platform(encoder, SIDE_HOST) : platform;
    Lit matches = encoder_condition(encoder, instance, dep->condition, platform);
    Lit wanted = dep->kind == DEP_DEV ? instance->tested : instance->built;
    line->compiled = logic_all(encoder->logic, LITS(wanted, line->followed, matches));
    logic_rule(encoder->logic, line->to->built, LITS(line->compiled));
}

// The tests and binaries of a proc macro's package use its library, which is on the other side.
static const Instance *own_macro(const Model *model, const Instance *instance) {
    return manifest_is_proc_macro(instance->node.manifest) && instance->node.side == SIDE_TARGET
               ? instance_find(model, instance->node.package, SIDE_HOST)
               : NULL;
}

void encode_built(Encoder *encoder) {
    const Model *model = encoder->model;
    VEC_EACH (const Member, member, model->members) {
        VEC_EACH (const Wanted, wanted, encoder->wanted[member->package->index]) {
            add_root(encoder, member, wanted);
        }
    }
    VEC_EACH (const InstanceRef, instance, model->instances) {
        VEC_EACH (Line, line, (*instance)->lines) {
            if (line->to) {
                add_line(encoder, *instance, line);
            }
        }
        const Instance *macro = own_macro(model, *instance);
        if (macro) {
            logic_rule(encoder->logic, macro->built, LITS((*instance)->built));
        }
    }
}
