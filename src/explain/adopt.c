// Guards are compared by meaning, since a crate may spell one rule in many ways. The solver is
// asked for a choice of features that a guard refuses and the capabilities so far accept. That
// choice is cut down to its cause, which becomes a capability if it has the right shape, and so on
// until there is none.
#include "explain/adopt.h"

#include "base/logic.h"
#include "explain/adopt_guards.h"
#include "explain/adopt_names.h"

// For each guard, how many causes of the wrong shape are passed over before giving up on it.
#define MAX_MISFITS 32

// A feature or another cfg that some guard names.
typedef struct Atom {
    Cfg cfg;
    Lit lit;
    uint32_t implied; // how many atoms it turns on; 0 unless it is a feature
} Atom;
typedef const Atom *AtomRef;
typedef VEC(AtomRef) AtomRefList;

// Some atoms that hold and some that do not.
typedef struct Cause {
    AtomRefList on;
    AtomRefList off;
} Cause;

typedef struct Study {
    Context *ctx;
    const Manifest *manifest;
    Logic *logic;
    Lit *features;   // as in the manifest
    VEC(Atom) atoms; // the features come last, each after those that it implies
    Lit accepted;    // no guard fires
    Lit declared;    // the capabilities hold, if this is assumed
    CapabilityList capabilities;
} Study;

static Lit feature_lit(const Study *study, const char *name) {
    const Feature *feature = manifest_feature(study->manifest, name);
    return feature ? study->features[feature - study->manifest->features.items] : LIT_FALSE;
}

// `d/f` also turns on the feature `d`, unless the dependency is only for some platforms.
static Name implied_feature(const Manifest *manifest, const Enable *enable) {
    if (enable->kind == ENABLE_FEATURE) {
        return enable->feature;
    }
    VEC_EACH (const Dep, dep, manifest->deps) {
        if (enable->kind == ENABLE_DEP_FEATURE && !enable->weak && dep->key == enable->dep &&
            dep->optional && !dep->condition && manifest_feature(manifest, dep->key)) {
            return dep->key;
        }
    }
    return NULL;
}

static void add_features(Study *study) {
    const Manifest *manifest = study->manifest;
    study->features = NEW_ARRAY(study->ctx->arena, Lit, manifest->features.len);
    for (uint32_t i = 0; i < manifest->features.len; i++) {
        study->features[i] = logic_choice(study->logic);
    }
    VEC_EACH (const Feature, feature, manifest->features) {
        VEC_EACH (const Enable, enable, feature->enables) {
            Name implied = implied_feature(manifest, enable);
            if (implied) {
                logic_require(study->logic, LITS(-feature_lit(study, feature->name),
                                                 feature_lit(study, implied)));
            }
        }
    }
}

// Crates switch their guards off under these, so that tools can use `--all-features`.
static bool is_off_in_a_build(Cfg cfg) {
    return !cfg.value &&
           str_has_word("test doc doctest docsrs clippy miri rust_analyzer", cfg.name);
}

static Lit atom_lit(Study *study, Cfg cfg) {
    VEC_EACH (const Atom, atom, study->atoms) {
        if (atom->cfg.name == cfg.name && atom->cfg.value == cfg.value) {
            return atom->lit;
        }
    }
    Lit lit = guard_feature(cfg) ? feature_lit(study, cfg.value) : logic_choice(study->logic);
    if (lit == LIT_FALSE || is_off_in_a_build(cfg)) {
        return LIT_FALSE;
    }
    logic_watch(study->logic, lit);
    vec_push(study->ctx->arena, &study->atoms, (Atom){cfg, lit});
    return lit;
}

static Lit encode(Study *study, const CfgExpr *expr) {
    if (expr->op == CFG_ATOM) {
        return atom_lit(study, expr->atom);
    }
    LitList operands = {0};
    VEC_EACH (const CfgExpr, operand, expr->operands) {
        Lit lit = encode(study, operand);
        vec_push(study->ctx->arena, &operands, lit);
    }
    Lit joined =
        expr->op == CFG_ALL ? logic_all(study->logic, operands) : logic_any(study->logic, operands);
    return expr->op == CFG_NOT ? -joined : joined;
}

static bool possible(const Study *study, LitList goal) {
    return logic_solve(study->logic, goal, (LitList){0});
}

static int compare_atoms(const void *a, const void *b) {
    const Atom *left = a;
    const Atom *right = b;
    if (left->implied != right->implied) {
        return left->implied < right->implied ? -1 : 1;
    }
    return left->lit - right->lit;
}

// Features sort by how many of the atoms they turn on, and the other cfgs before them all.
static void sort_atoms(Study *study) {
    VEC_EACH (Atom, atom, study->atoms) {
        if (!guard_feature(atom->cfg) || !possible(study, LITS(atom->lit))) {
            continue;
        }
        // What is off in a solution with the feature on needs no question of its own.
        VEC_EACH (const Atom, other, study->atoms) {
            atom->implied += logic_value(study->logic, other->lit) &&
                             !possible(study, LITS(atom->lit, -other->lit));
        }
    }
    vec_sort(&study->atoms, compare_atoms);
}

static LitList literals_of(const Study *study, Cause cause, Lit also) {
    Arena *arena = study->ctx->arena;
    LitList lits = {0};
    vec_push(arena, &lits, also);
    VEC_EACH (const AtomRef, atom, cause.on) {
        vec_push(arena, &lits, (*atom)->lit);
    }
    VEC_EACH (const AtomRef, atom, cause.off) {
        vec_push(arena, &lits, -(*atom)->lit);
    }
    return lits;
}

// Drops from one of the cause's lists each feature, or each other cfg, that it does not need in
// order to rule out `escape`. An alias goes before the feature that it stands for.
static void trim(const Study *study, Cause *cause, AtomRefList *list, bool features, Lit escape) {
    for (uint32_t i = list->len; i-- > 0;) {
        AtomRef atom = list->items[i];
        if ((guard_feature(atom->cfg) != NULL) != features) {
            continue;
        }
        list->items[i] = list->items[--list->len];
        if (possible(study, literals_of(study, *cause, escape))) {
            list->items[list->len++] = list->items[i];
            list->items[i] = atom;
        }
    }
}

// The part of the latest solution that rules out `escape`.
static Cause find_cause(const Study *study, Lit escape) {
    Cause cause = {0};
    VEC_EACH (const Atom, atom, study->atoms) {
        AtomRefList *list = logic_value(study->logic, atom->lit) ? &cause.on : &cause.off;
        vec_push(study->ctx->arena, list, atom);
    }
    trim(study, &cause, &cause.on, false, escape);
    trim(study, &cause, &cause.off, false, escape);
    if (!possible(study, literals_of(study, (Cause){.on = cause.on}, escape))) {
        cause.off.len = 0;
    }
    trim(study, &cause, &cause.on, true, escape);
    trim(study, &cause, &cause.off, true, escape);
    return cause;
}

// The first atom that is no feature, or NULL.
static const Atom *find_other_cfg(AtomRefList atoms) {
    VEC_EACH (const AtomRef, atom, atoms) {
        if (!guard_feature((*atom)->cfg)) {
            return *atom;
        }
    }
    return NULL;
}

// Whether the feature can be on, but never beside one of the first `count` in `group`.
static bool rivals(const Study *study, const Atom *atom, AtomRefList group, uint32_t count) {
    LitList others = {0};
    for (uint32_t i = 0; i < count; i++) {
        vec_push(study->ctx->arena, &others, group.items[i]->lit);
    }
    return possible(study, LITS(study->accepted, atom->lit)) &&
           !possible(study, LITS(study->accepted, atom->lit, logic_any(study->logic, others)));
}

static bool are_rivals(const Study *study, AtomRefList group) {
    for (uint32_t i = 0; i < group.len; i++) {
        if (!rivals(study, group.items[i], group, i)) {
            return false;
        }
    }
    return true;
}

static int compare_by_place(const void *a, const void *b) {
    const Feature *left = *(const Feature *const *)a;
    const Feature *right = *(const Feature *const *)b;
    return (left->span.start > right->span.start) - (left->span.start < right->span.start);
}

// In the manifest's order.
static StrList names_of(const Study *study, AtomRefList atoms) {
    Arena *arena = study->ctx->arena;
    const Feature **features = NEW_ARRAY(arena, const Feature *, atoms.len);
    for (uint32_t i = 0; i < atoms.len; i++) {
        features[i] = manifest_feature(study->manifest, atoms.items[i]->cfg.value);
    }
    qsort((void *)features, atoms.len, sizeof *features, compare_by_place);
    StrList names = {0};
    for (uint32_t i = 0; i < atoms.len; i++) {
        vec_push(arena, &names, features[i]->name);
    }
    return names;
}

static void assume_capability(const Study *study, LitList providers, LitList requirers) {
    Logic *logic = study->logic;
    logic_require(logic, LITS(-study->declared, -logic_at_least(logic, providers, 2)));
    logic_require(
        logic, LITS(-study->declared, -logic_any(logic, requirers), logic_any(logic, providers)));
}

// `requirer` is a feature, "" for always, or NULL for none.
static void add_capability(Study *study, AtomRefList group, const char *requirer) {
    Arena *arena = study->ctx->arena;
    StrList providers = names_of(study, group);
    Capability *capability = NULL;
    VEC_EACH (Capability, known, study->capabilities) {
        bool same = str_eq(str_join(arena, known->providers, " "), str_join(arena, providers, " "));
        capability = same ? known : capability;
    }
    if (!capability) {
        vec_push(arena, &study->capabilities, (Capability){.providers = providers});
        capability = vec_last(&study->capabilities);
    }
    Lit needed = LIT_FALSE;
    if (requirer && *requirer) {
        vec_push(arena, &capability->required_by, requirer);
        needed = feature_lit(study, requirer);
    } else if (requirer) {
        capability->required = true;
        needed = LIT_TRUE;
    }
    LitList lits = {0};
    VEC_EACH (const AtomRef, atom, group) {
        vec_push(arena, &lits, (*atom)->lit);
    }
    assume_capability(study, lits, LITS(needed));
}

// False if the cause is neither two rivals, nor the lack of one among rivals.
static bool adopt_cause(Study *study, Cause cause) {
    if (find_other_cfg(cause.on) || find_other_cfg(cause.off)) {
        return false;
    }
    if (cause.on.len == 2 && !cause.off.len) {
        VEC_EACH (const Atom, atom, study->atoms) {
            if (guard_feature(atom->cfg) && rivals(study, atom, cause.on, cause.on.len)) {
                vec_push(study->ctx->arena, &cause.on, atom);
            }
        }
        add_capability(study, cause.on, NULL);
        return true;
    }
    if (cause.on.len <= 1 && cause.off.len && are_rivals(study, cause.off)) {
        add_capability(study, cause.off, cause.on.len ? cause.on.items[0]->cfg.value : "");
        return true;
    }
    return false;
}

static void adopt_guard(Study *study, Lit fires) {
    Lit unseen = LIT_TRUE; // none of the causes that were passed over
    for (int misfits = 0;
         misfits < MAX_MISFITS && possible(study, LITS(study->declared, fires, unseen));) {
        Cause cause = find_cause(study, study->accepted);
        if (!adopt_cause(study, cause)) {
            unseen = logic_and(study->logic, unseen,
                               -logic_all(study->logic, literals_of(study, cause, LIT_TRUE)));
            misfits++;
        }
    }
}

static const char *find_obstacle(const Study *study, Lit fires) {
    Arena *arena = study->ctx->arena;
    if (!possible(study, LITS(study->declared, fires))) {
        return NULL;
    }
    Cause cause = find_cause(study, -fires);
    const Atom *other =
        find_other_cfg(cause.on) ? find_other_cfg(cause.on) : find_other_cfg(cause.off);
    if (other) {
        return str_format(arena, "it also depends on `%s`",
                          str_eq(other->cfg.name, GUARD_UNKNOWN) ? other->cfg.value
                                                                 : cfg_display(arena, other->cfg));
    }
    const char *on = str_join_quoted(arena, names_of(study, cause.on));
    const char *off = str_join_quoted(arena, names_of(study, cause.off));
    if (cause.off.len > 1 && cause.on.len <= 1) {
        return str_format(
            arena, "it asks for at least one of %s, and a capability would allow only one", off);
    }
    if (cause.off.len) {
        return str_format(arena, "it refuses %s%swithout %s", *on ? on : "a build",
                          cause.on.len > 1 ? " together, " : " ", off);
    }
    return cause.on.len > 1 ? str_format(arena, "it refuses %s only all together", on)
                            : str_format(arena, "it refuses %s outright", *on ? on : "every build");
}

// What the user has declared needs no proposal. The catalog is not theirs, and may be turned off.
static StrList assume_declared(const Study *study, const Declarations *declared) {
    Arena *arena = study->ctx->arena;
    StrList names = {0};
    VEC_EACH (const Claim, claim, declared->claims) {
        if (!claim->from_catalog) {
            strlist_add(arena, &names, claim->capability.name);
        }
    }
    VEC_EACH (const Str, name, names) {
        LitList providers = {0};
        LitList requirers = {0};
        VEC_EACH (const Claim, claim, declared->claims) {
            bool counts = !claim->from_catalog && !claim->advisory &&
                          (claim->provides || !capability_is_global(*name));
            if (counts && claim->capability.name == *name) {
                LitList *list = claim->provides ? &providers : &requirers;
                vec_push(arena, list,
                         claim->feature ? feature_lit(study, claim->feature) : LIT_TRUE);
            }
        }
        assume_capability(study, providers, requirers);
    }
    return names;
}

Adoption adopt_propose(Context *ctx, const Package *package, const Declarations *declared) {
    Adoption adoption = {.package = package};
    GuardList guards = guards_find(ctx, package->manifest);
    if (!guards.len) {
        return adoption;
    }
    Study study = {.ctx = ctx, .manifest = package->manifest, .logic = logic_new(ctx->arena)};
    add_features(&study);
    LitList fires = {0};
    VEC_EACH (const Guard, guard, guards) {
        Lit lit = encode(&study, &guard->condition);
        vec_push(ctx->arena, &fires, lit);
    }
    sort_atoms(&study);
    study.accepted = -logic_any(study.logic, fires);
    study.declared = logic_choice(study.logic);
    StrList taken = assume_declared(&study, declared);
    VEC_EACH (const Lit, lit, fires) {
        adopt_guard(&study, *lit);
    }
    VEC_EACH (const Lit, lit, fires) {
        if (possible(&study, LITS(*lit))) {
            Verdict verdict = {guards.items[lit - fires.items].span, find_obstacle(&study, *lit)};
            vec_push(ctx->arena, &adoption.verdicts, verdict);
        }
    }
    logic_free(study.logic);
    VEC_EACH (Capability, capability, study.capabilities) {
        capability->name = adopt_name(ctx->arena, capability->providers, taken);
        vec_push(ctx->arena, &taken, capability->name);
    }
    adoption.capabilities = study.capabilities;
    return adoption;
}
