// Each member, each of its features and each value of each global has some valid configuration.
#include "prove/claims.h"

#include "base/diag.h"

typedef struct Usable {
    Property property;
    const char *name;
    Span span;
    Lit flag;             // the switch that asks for it
    const Member *member; // NULL for a value
    bool seen;            // in a valid configuration
} Usable;
typedef VEC(Usable) UsableList;

static void add_member(Model *model, const Member *member, UsableList *all, Proof *proof) {
    const Manifest *manifest = member->package->manifest;
    vec_push(model->arena, all,
             (Usable){property_selected(member), manifest->name.name, manifest->name.span,
                      member->selected, member});
    for (uint32_t i = 0; i < manifest->features.len; i++) {
        const Feature *feature = &manifest->features.items[i];
        if (member->flags[i] != LIT_FALSE) {
            const char *name =
                str_format(model->arena, "%s/%s", manifest->name.name, feature->name);
            vec_push(model->arena, all,
                     (Usable){property_feature(model, member, i, true), name, feature->span,
                              logic_and(model->logic, member->selected, member->flags[i]), member});
            proof->features++;
        }
    }
}

static Span span_of_value(const Global *global, Name value) {
    VEC_EACH (const Word, listed, global->values) {
        if (listed->name == value) {
            return listed->span;
        }
    }
    return global->name.span;
}

static void add_dial(Model *model, const Dial *dial, UsableList *all, Proof *proof) {
    VEC_EACH (const DialValue, tried, dial->values) {
        Name value = tried->name;
        Lit flag = tried->flag;
        // No claim is made of a subscriber that no flags bring in, valid or not.
        if (tried->declared && !dial->held && model_allows(model, flag)) {
            vec_push(model->arena, all,
                     (Usable){property_value(model, dial, value, true),
                              str_format(model->arena, "%s=%s", dial->name, value),
                              span_of_value(dial->declaration, value), flag});
            proof->values++;
        }
    }
}

// Looks for a configuration with `wanted`, and with as many of those after it as go with it.
static Finding look_for(Model *model, Usable *wanted, const Usable *end) {
    LitList wishes = {0};
    for (const Usable *other = wanted; other < end; other++) {
        if (!other->seen) {
            vec_push(model->arena, &wishes, other->property.lit);
        }
    }
    Finding finding = search_find(model, (PropertyList){&wanted->property, 1}, wishes);
    for (Usable *other = wanted; finding.answer == ANSWER_FOUND && other < end; other++) {
        other->seen = other->seen || property_holds(&other->property, finding.plan);
    }
    return finding;
}

static void refute(Model *model, const Usable *usable, const char *claim, bool explain,
                   Proof *proof) {
    logic_solve(model->logic, LITS(usable->flag), search_fewest_switches(model));
    const char *args = configuration_args(model, configuration_solved(model));
    vec_push(model->ctx->arena, &proof->counterexamples, (Counterexample){claim, args});
    if (explain) {
        const char *kind = usable->property.kind == PROPERTY_VALUE     ? "the value"
                           : usable->property.kind == PROPERTY_FEATURE ? "the feature"
                                                                       : "the package";
        Diag *diag = diag_error(model->ctx, usable->span, "no valid configuration has %s `%s`",
                                kind, usable->name);
        search_explain(model, usable->flag, diag);
    }
}

Answer claims_check_usable(Model *model, Proof *proof) {
    UsableList all = {0};
    VEC_EACH (const Member, member, model->members) {
        add_member(model, member, &all, proof);
    }
    VEC_EACH (const DialRef, dial, model->dials) {
        add_dial(model, *dial, &all, proof);
    }
    const Member *broken = NULL; // one error says it all, without one for each of its features
    bool any_seen = false;
    VEC_EACH (Usable, usable, all) {
        Finding finding = {ANSWER_FOUND};
        if (!usable->seen) {
            finding = look_for(model, usable, all.items + all.len);
        }
        any_seen |= usable->seen;
        const char *claim = str_format(model->ctx->arena, "`%s` is usable", usable->name);
        if (finding.answer == ANSWER_UNKNOWN) {
            search_report_unknown(model, finding, claim);
            return ANSWER_UNKNOWN;
        }
        if (finding.answer == ANSWER_NONE) {
            refute(model, usable, claim, usable->member ? usable->member != broken : any_seen,
                   proof);
            broken = usable->property.kind == PROPERTY_SELECTED ? usable->member : broken;
        }
    }
    return proof->counterexamples.len ? ANSWER_NONE : ANSWER_FOUND;
}
