#include "resolve/edit.h"

#include "resolve/capability.h"
#include "resolve/chain.h"

#include <string.h>

// Of a global's values, or a capability's providers, only so many are tried.
#define MAX_ALTERNATIVES 8

typedef struct Finder {
    const Resolver *resolver;
    const Draft *draft;
    bool may_drop;
    EditList edits;
} Finder;

bool edit_eq(const Edit *a, const Edit *b) {
    return a->kind == b->kind && str_eq(a->name, b->name) && str_eq(a->value, b->value) &&
           span_eq(a->span, b->span) && a->dep == b->dep && a->package == b->package &&
           a->dep_kind == b->dep_kind;
}

// Of two like edits, one that touches only the tests is the smaller.
static int rank_of(const Edit *edit) {
    return (int)edit->kind * 2 + !(edit->dep && edit->dep->kind == DEP_DEV);
}

// Keeps the list in the order of preference.
static void propose(Finder *finder, Edit edit) {
    EditList *edits = &finder->edits;
    VEC_EACH (const Edit, other, *edits) {
        if (edit_eq(other, &edit)) {
            return;
        }
    }
    vec_push(finder->resolver->arena, edits, edit);
    for (Edit *at = vec_last(edits); at > edits->items && rank_of(at - 1) > rank_of(&edit); at--) {
        at[0] = at[-1];
        at[-1] = edit;
    }
}

static bool is_editable(const Node *node) {
    return node->package->source.kind == SOURCE_PATH;
}

static bool is_from_flag(Arena *arena, const Fact *fact) {
    for (const Cause *cause = fact->causes; cause; cause = cause->next) {
        if (chain_to(arena, fact, cause).items[0].cause->kind == CAUSE_FLAG) {
            return true;
        }
    }
    return false;
}

static void propose_other_values(Finder *finder, const Choice *choice) {
    StrList values = global_finite_values(finder->resolver->ctx, choice->global, MAX_ALTERNATIVES);
    bool asked = choice->chosen && choice->level == LEVEL_COMMAND_LINE;
    for (uint32_t i = 0; i < values.len && i < MAX_ALTERNATIVES && (!asked || finder->may_drop);
         i++) {
        if (!strlist_has(choice->values, values.items[i])) {
            propose(finder, (Edit){EDIT_SET_GLOBAL, choice->global->name.name, values.items[i]});
        }
    }
}

// Proposes each value that turns the feature on. To beat a rival, it must be exclusive.
static void propose_values_for(Finder *finder, const Node *node, Name feature, bool exclusive) {
    VEC_EACH (const Choice, choice, node->choices) {
        const Global *global = choice->global;
        VEC_EACH (const Effect, effect, global->effects) {
            VEC_EACH (const Word, item, effect->features) {
                if (item->name == feature && (global->exclusive || !exclusive)) {
                    propose(finder, (Edit){EDIT_SET_GLOBAL, global->name.name, effect->value.name});
                }
            }
        }
    }
}

static void propose_dropping_flag(Finder *finder, const Fact *fact) {
    const Request *request = finder->resolver->request;
    if (request->all_features) {
        propose(finder, (Edit){EDIT_DROP_ALL_FEATURES});
    }
    VEC_EACH (const Str, flag, request->features) {
        Enable item = enable_parse(finder->resolver->ctx, *flag, NO_SPAN);
        if (item.feature == fact->name || item.dep == fact->name) {
            propose(finder, (Edit){EDIT_DROP_FEATURE, *flag});
        }
    }
}

static bool is_named_by_features(const Manifest *manifest, const Dep *dep) {
    VEC_EACH (const Feature, feature, manifest->features) {
        VEC_EACH (const Enable, item, feature->enables) {
            if (item->dep == dep->key) {
                return true;
            }
        }
    }
    return false;
}

static void propose_unlisting_item(Finder *finder, const Cause *cause) {
    const Feature *feature = manifest_feature(cause->from->node->manifest, cause->from->name);
    VEC_EACH (const Enable, item, feature->enables) {
        if (!feature->implicit && span_eq(item->span, cause->span)) {
            Name text =
                intern(finder->resolver->ctx, enable_display(finder->resolver->arena, item));
            propose(finder, (Edit){EDIT_UNLIST_ITEM, text, feature->name, item->span});
        }
    }
}

// Proposes changing the manifest line behind one step.
static void propose_cutting_line(Finder *finder, Step step) {
    const Cause *cause = step.cause;
    if (cause->kind == CAUSE_REQUEST && cause->span.file) {
        propose(finder, (Edit){EDIT_UNLIST_FEATURE, step.fact->name, .span = cause->span,
                               .dep = cause->dep});
    } else if (cause->kind == CAUSE_DEFAULTS && cause->span.file) {
        propose(finder, (Edit){EDIT_NO_DEFAULTS, .dep = cause->dep});
    } else if (cause->kind == CAUSE_FEATURE) {
        propose_unlisting_item(finder, cause);
    } else if (cause->kind == CAUSE_DEPENDENCY && cause->span.file &&
               !is_named_by_features(cause->from->node->manifest, cause->dep)) {
        propose(finder, (Edit){EDIT_UNDEPEND, .dep = cause->dep});
    }
}

// Proposes changing a setting behind one step.
static void propose_cutting_setting(Finder *finder, Step step) {
    const Resolver *resolver = finder->resolver;
    const Request *request = resolver->request;
    const Cause *cause = step.cause;
    if (cause->kind == CAUSE_UNIFIED && request->unify == UNIFY_WORKSPACE) {
        propose(finder, (Edit){EDIT_EXCLUDE, .package = step.fact->node->package});
    } else if (cause->kind == CAUSE_OTHER_SIDE && resolver->graph->resolver > 1) {
        propose(finder, (Edit){EDIT_KEEP_SIDES});
    } else if (cause->kind == CAUSE_SELECTED && step.fact->kind == FACT_FEATURE) {
        propose(finder, (Edit){EDIT_PASS_NO_DEFAULTS});
    }
    if (cause->dep && cause->dep->kind == DEP_DEV && request->unify_dev) {
        propose(finder, (Edit){EDIT_KEEP_DEV});
    }
    bool by_value = cause->kind == CAUSE_VALUE ||
                    (cause->dep && cause->dep->condition && cause->dep->condition->names_global);
    for (uint32_t i = 0; by_value && cause->from && i < cause->from->node->choices.len; i++) {
        const Choice *choice = &cause->from->node->choices.items[i];
        if (cause->kind != CAUSE_VALUE || choice->global->name.name == cause->from->name) {
            propose_other_values(finder, choice);
        }
    }
}

// Proposes each way of breaking the fact's first chain, nearest to the fact first. What a flag asks
// for is never emptied of its meaning by changing a manifest.
static void propose_cutting(Finder *finder, const Fact *fact) {
    Chain chain = chain_to(finder->resolver->arena, fact, fact->causes);
    if (chain.items[0].cause->kind == CAUSE_FLAG) {
        if (finder->may_drop) {
            propose_dropping_flag(finder, chain.items[0].fact);
        }
        return;
    }
    bool removable = true;
    for (uint32_t i = chain.len; i-- > 0;) {
        Step step = chain.items[i];
        propose_cutting_setting(finder, step);
        bool removal = step.cause->kind == CAUSE_DEPENDENCY;
        if (step.cause->from && is_editable(step.cause->from->node) && (removable || !removal)) {
            // Taking a whole dependency away is for when no smaller line is to be had.
            uint32_t before = finder->edits.len;
            propose_cutting_line(finder, step);
            removable &= finder->edits.len == before;
        }
    }
}

static void propose_for_rivals(Finder *finder, const Problem *problem) {
    Arena *arena = finder->resolver->arena;
    PartyList parties = problem->parties;
    uint32_t asked = 0;
    VEC_EACH (const Party, party, parties) {
        asked += is_from_flag(arena, party->fact);
    }
    for (uint32_t i = 0; i < parties.len && i < MAX_ALTERNATIVES; i++) {
        const Fact *fact = parties.items[i].fact;
        bool keeps_flags = asked == 0 || (asked == 1 && is_from_flag(arena, fact));
        if (fact->kind == FACT_FEATURE && (keeps_flags || finder->may_drop)) {
            propose_values_for(finder, fact->node, fact->name, true);
        }
    }
    // Of any two rivals, one has to go. Taking a pair that a flag did not ask for keeps the flag.
    uint32_t cut = 0;
    for (int from_flag = 0; from_flag < 2; from_flag++) {
        for (uint32_t i = parties.len; i-- > 0 && cut < 2;) {
            if (is_from_flag(arena, parties.items[i].fact) == from_flag) {
                propose_cutting(finder, parties.items[i].fact);
                cut++;
            }
        }
    }
}

static bool is_selected(const Node *node) {
    for (const Cause *cause = node->fact.causes; cause; cause = cause->next) {
        if (cause->kind == CAUSE_SELECTED) {
            return true;
        }
    }
    return false;
}

static void propose_enabling(Finder *finder, const Node *node, Name feature) {
    const Resolver *resolver = finder->resolver;
    propose_values_for(finder, node, feature, false);
    if (is_selected(node)) {
        bool alone = finder->draft->selected.len == 1 && !select_favours_current(resolver->graph);
        const char *flag = alone || node->package == resolver->graph->current
                               ? feature
                               : str_format(resolver->arena, "%s/%s", node->package->name, feature);
        propose(finder, (Edit){EDIT_PASS_FEATURE, intern(resolver->ctx, flag)});
        return;
    }
    for (const Cause *cause = node->fact.causes; cause; cause = cause->next) {
        if (cause->kind == CAUSE_DEPENDENCY && cause->span.file && is_editable(cause->from->node)) {
            propose(finder, (Edit){EDIT_LIST_FEATURE, feature, .dep = cause->dep});
            return;
        }
    }
    const Node *root =
        chain_to(resolver->arena, &node->fact, node->fact.causes).items[0].fact->node;
    propose(finder, (Edit){EDIT_DEPEND, feature, .package = node->package, .owner = root->package,
                           .dep_kind = node->side == root->side ? DEP_NORMAL : DEP_BUILD});
}

static void propose_for_missing(Finder *finder, const Problem *problem) {
    PartyList candidates = capability_candidates(finder->resolver->arena, problem);
    for (uint32_t i = 0; i < candidates.len && i < MAX_ALTERNATIVES; i++) {
        propose_enabling(finder, candidates.items[i].fact->node,
                         candidates.items[i].claim->feature);
    }
    // A feature of the artifact's own package may bring in a dependency that provides it.
    const Node *node = problem->node;
    for (uint32_t i = 0; problem->artifact && i < node->manifest->features.len; i++) {
        if (!node->features[i] && node->manifest->features.items[i].enables.len) {
            propose_enabling(finder, node, node->manifest->features.items[i].name);
        }
    }
    PackageList providers =
        problem->artifact && is_editable(node)
            ? capability_packages(finder->resolver->arena, finder->resolver->graph, problem->name)
            : (PackageList){0};
    for (uint32_t i = 0; i < providers.len && i < MAX_ALTERNATIVES; i++) {
        propose(finder, (Edit){EDIT_DEPEND, .package = providers.items[i], .owner = node->package,
                               .dep_kind = problem->artifact_kind});
    }
    propose_cutting(finder, problem->parties.items[0].fact);
}

EditList edit_candidates(const Resolver *resolver, const Draft *draft, const Problem *problem,
                         bool may_drop) {
    Finder finder = {resolver, draft, may_drop};
    if (draft->selected.len > 1 && !resolver->request->split) {
        propose(&finder, (Edit){EDIT_SPLIT});
    }
    if (problem->kind == PROBLEM_RIVALS || problem->kind == PROBLEM_LINKS) {
        propose_for_rivals(&finder, problem);
    } else if (problem->kind == PROBLEM_MISSING) {
        propose_for_missing(&finder, problem);
    } else if (problem->kind == PROBLEM_REQUIREMENTS) {
        VEC_EACH (const Party, party, problem->parties) {
            propose_cutting(&finder, party->fact);
        }
    } else {
        Choice unset = {.global = problem->choice.global};
        propose_other_values(&finder, &unset);
    }
    return finder.edits;
}

static void set_global(Arena *arena, const Edit *edit, SettingList *settings) {
    SettingList changed = {0};
    Setting setting = {.global = {edit->name}};
    vec_push(arena, &setting.values, (Word){edit->value});
    vec_push(arena, &changed, setting);
    VEC_EACH (const Setting, other, *settings) {
        if (other->global.name != edit->name) {
            vec_push(arena, &changed, *other);
        }
    }
    *settings = changed;
}

static void drop_feature(Arena *arena, const Edit *edit, StrList *features) {
    StrList kept = {0};
    VEC_EACH (const Str, feature, *features) {
        if (!str_eq(*feature, edit->name)) {
            vec_push(arena, &kept, *feature);
        }
    }
    *features = kept;
}

static const Dep *new_line(Arena *arena, const Edit *edit) {
    Dep *dep = NEW(arena, Dep);
    *dep = (Dep){edit->package->name, edit->package->name, edit->dep_kind,
                 .default_features = !edit->name};
    if (edit->name) {
        vec_push(arena, &dep->features, (Word){edit->name});
    }
    return dep;
}

// With no room left in a list, pushing moves it and leaves the original alone.
#define push_to_copy(arena, vec, ...) ((vec)->cap = (vec)->len, vec_push(arena, vec, __VA_ARGS__))

void edit_apply(Arena *arena, const Edit *edit, Request *request) {
    Supposition *supposed = &request->supposed;
    switch (edit->kind) {
    case EDIT_EXCLUDE:
        push_to_copy(arena, &request->unify_exclude, edit->package->name);
        break;
    case EDIT_KEEP_SIDES:
        request->unify_sides = UNIFY_SIDES_NONE;
        break;
    case EDIT_KEEP_DEV:
        request->unify_dev = false;
        break;
    case EDIT_SPLIT:
        request->split = true;
        break;
    case EDIT_PASS_FEATURE:
        push_to_copy(arena, &request->features, edit->name);
        break;
    case EDIT_PASS_NO_DEFAULTS:
        request->no_default_features = true;
        break;
    case EDIT_SET_GLOBAL:
        set_global(arena, edit, &request->settings[LEVEL_COMMAND_LINE]);
        break;
    case EDIT_LIST_FEATURE:
        push_to_copy(arena, &supposed->grants, (Grant){edit->dep, edit->name});
        break;
    case EDIT_DEPEND:
        push_to_copy(arena, &supposed->additions,
                     (Addition){edit->owner, new_line(arena, edit), edit->package});
        break;
    case EDIT_UNLIST_FEATURE:
    case EDIT_UNLIST_ITEM:
        push_to_copy(arena, &supposed->deleted, edit->span);
        break;
    case EDIT_UNDEPEND:
        push_to_copy(arena, &supposed->deleted, edit->dep->span);
        break;
    case EDIT_NO_DEFAULTS:
        push_to_copy(arena, &supposed->no_defaults, edit->dep->defaults_span);
        break;
    case EDIT_DROP_FEATURE:
        drop_feature(arena, edit, &request->features);
        break;
    case EDIT_DROP_ALL_FEATURES:
        request->all_features = false;
        break;
    }
}
