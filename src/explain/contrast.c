#include "explain/contrast.h"

#include "explain/form.h"

static Difference *add_once(Arena *arena, DifferenceList *differences, Difference difference) {
    VEC_EACH (Difference, known, *differences) {
        if (known->kind == difference.kind && known->name == difference.name) {
            return known;
        }
    }
    vec_push(arena, differences, difference);
    return vec_last(differences);
}

// Follows a feature back to the first of its package's features that `other` lacks too.
static const Fact *first_lacking(const Fact *feature, const Node *other) {
    for (const Fact *from = feature->causes->from;
         from && from->kind == FACT_FEATURE && from->node == feature->node &&
         !node_feature(other, from->name);
         from = from->causes->from) {
        feature = from;
    }
    return feature;
}

static void add_features(Arena *arena, const Node *one, const Node *other,
                         DifferenceList *differences) {
    for (uint32_t i = 0; i < one->manifest->features.len; i++) {
        const Fact *feature = one->features[i];
        if (!feature || node_feature(other, feature->name)) {
            continue;
        }
        const Fact *first = first_lacking(feature, other);
        Difference *difference =
            add_once(arena, differences,
                     (Difference){DIFFERENCE_FEATURE, first->name, .step = {first, first->causes}});
        if (first != feature) {
            strlist_add(arena, &difference->brings, feature->name);
        }
    }
}

static bool same_values(const Choice *choice, const Choice *other) {
    if (!other || other->values.len != choice->values.len) {
        return false;
    }
    VEC_EACH (const Str, value, choice->values) {
        if (!strlist_has(other->values, *value)) {
            return false;
        }
    }
    return true;
}

static void add_values(Arena *arena, const Node *one, const Node *other,
                       DifferenceList *differences) {
    VEC_EACH (const Choice, choice, one->choices) {
        Name name = choice->global->name.name;
        if (choice->values.len && !same_values(choice, form_choice(other, name))) {
            Step by = {choice->by, choice->by ? choice->by->causes : NULL};
            add_once(arena, differences,
                     (Difference){DIFFERENCE_VALUE, name, .choice = choice, .step = by});
        }
    }
}

static Step step_along(const UnitEdge *edge) {
    const Fact *fact = &edge->to->node->fact;
    for (const Cause *cause = fact->causes; cause; cause = cause->next) {
        if (cause->dep == edge->dep) {
            return (Step){fact, cause};
        }
    }
    return (Step){fact, fact->causes};
}

static void add_dependency(Arena *arena, const UnitEdge *edge, uint64_t hash, Hashed other,
                           DifferenceList *differences) {
    Name name = edge->to->node->package->name;
    Difference difference = {DIFFERENCE_DEPENDENCY, name, .step = step_along(edge)};
    VEC_EACH (const UnitEdge, theirs, other.unit->edges) {
        if (!theirs->dep || theirs->dep->kind != edge->dep->kind ||
            theirs->dep->key != edge->dep->key) {
            continue;
        }
        if (other.hashes[theirs->to->index] == hash) {
            return;
        }
        difference = (Difference){DIFFERENCE_BENEATH, name};
    }
    add_once(arena, differences, difference);
}

void contrast_add(Arena *arena, Hashed one, Hashed other, DifferenceList *differences) {
    add_values(arena, one.unit->node, other.unit->node, differences);
    add_features(arena, one.unit->node, other.unit->node, differences);
    VEC_EACH (const UnitEdge, edge, one.unit->edges) {
        if (edge->dep && edge->dep->kind != DEP_DEV) {
            add_dependency(arena, edge, one.hashes[edge->to->index], other, differences);
        }
    }
}

const char *contrast_display(Context *ctx, const Difference *difference) {
    Arena *arena = ctx->arena;
    if (difference->kind == DIFFERENCE_BENEATH) {
        return str_format(arena, "a different build of `%s`", difference->name);
    }
    if (difference->kind == DIFFERENCE_VALUE) {
        const Choice *choice = difference->choice;
        const char *values = str_join(arena, form_choice_values(arena, choice), ",");
        return chain_place(ctx,
                           str_format(arena, "`%s`, from %s", values, choice_origin(arena, choice)),
                           choice->span);
    }
    Buf text = {.arena = arena};
    buf_format(&text, "the %s `%s`",
               difference->kind == DIFFERENCE_FEATURE ? "feature" : "dependency", difference->name);
    if (difference->brings.len) {
        buf_format(&text, " (and with it %s)", str_join_quoted(arena, difference->brings));
    }
    buf_format(&text, ": %s", step_display(arena, difference->step));
    return chain_place(ctx, buf_text(&text), difference->step.cause->span);
}

json_t *contrast_record(Context *ctx, const Difference *difference) {
    static const char *const kinds[] = {
        [DIFFERENCE_FEATURE] = "feature",
        [DIFFERENCE_VALUE] = "global",
        [DIFFERENCE_DEPENDENCY] = "dependency",
        [DIFFERENCE_BENEATH] = "beneath",
    };
    Arena *arena = ctx->arena;
    Step step = difference->step;
    Chain chain = step.fact ? chain_to(arena, step.fact, step.cause) : (Chain){0};
    json_t *record = json_pack(
        "{ss ss so so}", "kind", kinds[difference->kind], "name", difference->name, "text",
        record_text(arena, contrast_display(ctx, difference)), "chain", record_chain(ctx, chain));
    if (difference->kind == DIFFERENCE_FEATURE) {
        json_object_set_new(record, "brings", record_texts(arena, difference->brings));
    }
    return difference->choice ? record_merge(record, record_choice(ctx, difference->choice))
                              : record;
}
