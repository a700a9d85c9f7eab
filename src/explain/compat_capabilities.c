// Capabilities are judged by what they refuse, so renaming one, or moving it to a feature that the
// old one now turns on, is compatible. The solver looks for features that a dependent may have
// asked for, which the old release accepts and the new one does not.
#include "explain/compat.h"

#include "base/logic.h"

// A release under the features that a dependent asks for.
typedef struct Model {
    const Release *release;
    Lit *enabled; // for each of its features
} Model;

typedef struct Judge {
    Comparison *comparison;
    Arena *arena;
    Logic *logic;
    Model old;
    Model new;
    StrList askable; // the features that both have
    LitList unasked; // for each of those
    Lit accepted;    // by the old release
} Judge;

// The state of one capability.
typedef struct Standing {
    Lit provided;
    Lit contested;
    Lit lacking;
} Standing;

static Lit enabled(const Model *model, const char *name) {
    const ReleaseFeature *feature = release_feature(model->release, name);
    return feature ? model->enabled[feature - model->release->features.items] : LIT_FALSE;
}

static Model make_model(const Judge *judge, const Release *release) {
    Model model = {release, NEW_ARRAY(judge->arena, Lit, release->features.len)};
    for (uint32_t i = 0; i < release->features.len; i++) {
        model.enabled[i] = logic_derived(judge->logic);
    }
    for (uint32_t i = 0; i < judge->askable.len; i++) {
        logic_rule(judge->logic, enabled(&model, judge->askable.items[i]),
                   LITS(-judge->unasked.items[i]));
    }
    VEC_EACH (const ReleaseFeature, feature, release->features) {
        VEC_EACH (const Str, implied, feature->implies) {
            if (release_feature(release, *implied)) {
                logic_rule(judge->logic, enabled(&model, *implied),
                           LITS(enabled(&model, feature->name)));
            }
        }
    }
    return model;
}

// The features with such a claim; "" stands for the package itself.
static StrList claimants(Arena *arena, const Release *release, Name capability, bool provides) {
    StrList features = {0};
    VEC_EACH (const Claim, claim, release->declarations.claims) {
        if (claim->capability.name == capability && claim->provides == provides) {
            strlist_add(arena, &features, claim->feature ? claim->feature : "");
        }
    }
    return features;
}

static LitList claim_lits(const Judge *judge, const Model *model, Name capability, bool provides) {
    StrList features = claimants(judge->arena, model->release, capability, provides);
    LitList lits = {0};
    VEC_EACH (const Str, feature, features) {
        vec_push(judge->arena, &lits, **feature ? enabled(model, *feature) : LIT_TRUE);
    }
    return lits;
}

static Standing standing_of(const Judge *judge, const Model *model, Name capability) {
    Logic *logic = judge->logic;
    LitList providers = claim_lits(judge, model, capability, true);
    Lit provided = logic_any(logic, providers);
    Lit required = logic_any(logic, claim_lits(judge, model, capability, false));
    return (Standing){provided, logic_at_least(logic, providers, 2),
                      logic_and(logic, required, -provided)};
}

// Flags under which the old release is accepted and `event` happens, or NULL if there are none.
static const char *find_witness(const Judge *judge, Lit event) {
    if (!logic_solve(judge->logic, LITS(judge->accepted, event), judge->unasked)) {
        return NULL;
    }
    StrList asked = {0};
    for (uint32_t i = 0; i < judge->askable.len; i++) {
        if (!logic_value(judge->logic, judge->unasked.items[i])) {
            vec_push(judge->arena, &asked, judge->askable.items[i]);
        }
    }
    return str_format(judge->arena, "`--no-default-features%s%s`", asked.len ? " --features " : "",
                      str_join(judge->arena, asked, ","));
}

// Adds "is now provided by `a`, `b`" for those in `these` and not in `those`.
static void describe_claimants(Arena *arena, StrList these, StrList those, const char *phrase,
                               StrList *parts) {
    StrList names = {0};
    VEC_EACH (const Str, feature, these) {
        if (!strlist_has(those, *feature)) {
            vec_push(arena, &names,
                     **feature ? str_format(arena, "`%s`", *feature) : "the package");
        }
    }
    if (names.len) {
        vec_push(arena, parts, str_format(arena, "%s by %s", phrase, str_join(arena, names, ", ")));
    }
}

static const char *describe_change(const Judge *judge, Name capability) {
    StrList parts = {0};
    for (int provides = 1; provides >= 0; provides--) {
        StrList before = claimants(judge->arena, judge->old.release, capability, provides);
        StrList after = claimants(judge->arena, judge->new.release, capability, provides);
        describe_claimants(judge->arena, after, before, provides ? "now provided" : "now required",
                           &parts);
        describe_claimants(judge->arena, before, after,
                           provides ? "no longer provided" : "no longer required", &parts);
    }
    return str_join(judge->arena, parts, ", and ");
}

static const char *find_lost_provider(const Judge *judge, Name capability) {
    StrList providers = claimants(judge->arena, judge->old.release, capability, true);
    VEC_EACH (const Str, feature, providers) {
        if (**feature && !release_feature(judge->new.release, *feature)) {
            return *feature;
        }
    }
    return NULL;
}

static void judge_capability(const Judge *judge, Word capability, const char *kind) {
    Logic *logic = judge->logic;
    Standing old = standing_of(judge, &judge->old, capability.name);
    Standing new = standing_of(judge, &judge->new, capability.name);
    bool shared = capability_is_global(capability.name);
    const char *change = describe_change(judge, capability.name);
    const char *lost = find_lost_provider(judge, capability.name);
    const char *witness = NULL;
    const char *outcome = NULL;
    Impact impact = IMPACT_BREAKING;
    if ((witness = find_witness(judge, new.contested))) {
        outcome = "now has several providers";
    } else if ((witness = find_witness(judge, logic_and(logic, new.lacking, -old.lacking)))) {
        outcome = shared ? "now needs a provider from elsewhere" : "now lacks a provider";
    } else if (lost) {
        witness = str_format(judge->arena, "`--features %s`", lost);
        outcome = "now names no feature";
    } else if (shared &&
               (witness = find_witness(judge, logic_and(logic, old.provided, -new.provided)))) {
        outcome = "no longer serves those who require it";
        impact = IMPACT_CONTEXT;
    } else if (shared &&
               (witness = find_witness(judge, logic_and(logic, new.provided, -old.provided)))) {
        outcome = "now clashes with any other provider";
        impact = IMPACT_CONTEXT;
    }
    if (outcome) {
        compat_add(judge->comparison, impact, kind, capability, "capability `%s`%s%s: %s %s",
                   capability.name, *change ? " is " : "", change, witness, outcome);
    } else if (*change) {
        compat_add(judge->comparison, IMPACT_COMPATIBLE, kind, capability, "capability `%s` is %s",
                   capability.name, change);
    }
}

// Each once, where it is first written.
static WordList capabilities_of(Arena *arena, const Release *release, StrList *names) {
    WordList words = {0};
    VEC_EACH (const Claim, claim, release->declarations.claims) {
        if (!strlist_has(*names, claim->capability.name)) {
            vec_push(arena, names, claim->capability.name);
            vec_push(arena, &words, claim->capability);
        }
    }
    return words;
}

void compat_compare_capabilities(Comparison *comparison) {
    Arena *arena = comparison->ctx->arena;
    Judge judge = {
        .comparison = comparison, .arena = arena, .logic = logic_new(arena), .accepted = LIT_TRUE};
    VEC_EACH (const ReleaseFeature, feature, comparison->old->features) {
        if (release_feature(comparison->new, feature->name)) {
            vec_push(arena, &judge.askable, feature->name);
            vec_push(arena, &judge.unasked, -logic_choice(judge.logic));
        }
    }
    judge.old = make_model(&judge, comparison->old);
    judge.new = make_model(&judge, comparison->new);
    StrList old_names = {0};
    StrList new_names = {0};
    WordList before = capabilities_of(arena, comparison->old, &old_names);
    WordList after = capabilities_of(arena, comparison->new, &new_names);
    VEC_EACH (const Str, name, old_names) {
        Standing standing = standing_of(&judge, &judge.old, *name);
        // A library may leave a `global:` requirement to the program.
        Lit lacking = capability_is_global(*name) ? LIT_FALSE : standing.lacking;
        judge.accepted =
            logic_all(judge.logic, LITS(judge.accepted, -standing.contested, -lacking));
    }
    VEC_EACH (const Word, capability, after) {
        judge_capability(&judge, *capability,
                         strlist_has(old_names, capability->name) ? "capability-changed"
                                                                  : "capability-added");
    }
    VEC_EACH (const Word, capability, before) {
        if (!strlist_has(new_names, capability->name)) {
            judge_capability(&judge, *capability, "capability-removed");
        }
    }
    logic_free(judge.logic);
}
