// Finds libraries that pick one of several rival features for all who depend on them.
#include "prove/claims.h"

#include "base/diag.h"
#include "resolve/chain.h"

static bool is_library(const Manifest *manifest) {
    VEC_EACH (const Target, target, manifest->targets) {
        if (target->final && (target->kind == TARGET_LIB || target->kind == TARGET_BIN)) {
            return false;
        }
    }
    return manifest_lib(manifest) != NULL;
}

// The other features of the package that provide the same.
static StrList rivals_of(Arena *arena, const Package *package, const Claim *claim) {
    StrList rivals = {0};
    VEC_EACH (const Claim, other, package->declarations->claims) {
        if (other->provides && other->capability.name == claim->capability.name && other->feature &&
            other->feature != claim->feature) {
            strlist_add(arena, &rivals, other->feature);
        }
    }
    return rivals;
}

// The library's own line that leads to `fact`. NULL if a dependent can choose otherwise, through a
// feature or a global, or if a member further down is to blame.
static const Cause *forcing_line(Arena *arena, const Package *library, const Fact *fact) {
    const Cause *line = NULL;
    Chain chain = chain_to(arena, fact, fact->causes);
    VEC_EACH (const Step, step, chain) {
        const Fact *from = step->cause->from;
        if (!from) {
            continue;
        }
        const Package *asker = from->node->package;
        if (from->kind == FACT_VALUE || (asker == library && from->kind != FACT_PACKAGE) ||
            (step->cause->dep && step->cause->dep->condition &&
             step->cause->dep->condition->names_global)) {
            return NULL;
        }
        if (asker == library) {
            line = step->cause;
        } else if (asker->member && from->kind == FACT_PACKAGE) {
            line = NULL;
        }
    }
    return line;
}

static void check_claim(Model *model, const Package *library, const Node *node,
                        const Claim *claim) {
    const Fact *fact = node_fact(node, claim->feature);
    StrList rivals = rivals_of(model->arena, node->package, claim);
    bool exclusive = rivals.len || capability_is_global(claim->capability.name);
    const Cause *line = fact && exclusive ? forcing_line(model->arena, library, fact) : NULL;
    if (!line) {
        return;
    }
    Diag *diag =
        diag_warning(model->ctx, line->span, "the library `%s` forces `%s` on all its dependents",
                     library->name, fact_display(model->arena, fact));
    if (rivals.len) {
        diag_note(diag, "it provides `%s`, so none of them can have %s", claim->capability.name,
                  str_join_quoted(model->arena, rivals));
    } else {
        diag_note(diag, "it provides `%s`, so none of them can have another provider",
                  claim->capability.name);
    }
    diag_help(diag,
              line->kind == CAUSE_DEFAULTS
                  ? "add `default-features = false`, and let a feature of `%s` ask for it"
                  : "let a feature of `%s` ask for it, or leave it to the final program",
              library->name);
}

// What the library brings with it when a dependent asks for nothing.
static const Plan *plan_bare(Model *model, const Package *library) {
    const Request *given = model->request;
    Request request = {
        .host = given->host,
        .targets = given->targets,
        .profiles = given->profiles,
        .environment = given->environment,
        .no_default_features = true,
        .terse = true,
        .lenient = true,
    };
    vec_push(model->arena, &request.packages, package_spec_of(model->arena, model->graph, library));
    return configuration_plan_request(model, &request, NULL);
}

static void check_library(Model *model, const Package *library) {
    const Plan *plan = plan_bare(model, library);
    for (uint32_t i = 0; plan && i < plan->units.len; i++) {
        const Node *node = plan->units.items[i]->node;
        VEC_EACH (const Claim, claim, node->package->declarations->claims) {
            if (claim->provides && node->side == SIDE_TARGET) {
                check_claim(model, library, node, claim);
            }
        }
    }
}

void claims_warn_of_forced_choices(Model *model) {
    bool claims = false;
    VEC_EACH (const PackageRef, package, model->graph->packages) {
        claims |= (*package)->declarations && (*package)->declarations->claims.len;
    }
    VEC_EACH (const PackageRef, member, model->graph->members) {
        if (claims && model_builds(model, *member, SIDE_TARGET, NULL) != LIT_FALSE &&
            is_library((*member)->manifest)) {
            check_library(model, *member);
        }
    }
}
