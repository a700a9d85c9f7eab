#include "prove/matrix.h"

#include "base/diag.h"
#include "base/map.h"
#include "prove/cover.h"

typedef struct Choices {
    Model *model;
    OptionList options;
    uint32_t count;
} Choices;

static void add_option(Choices *choices, Property property) {
    vec_push(choices->model->arena, &choices->options, (Option){property, choices->count});
}

// False if it has no named feature.
static bool add_features(Choices *choices, const Member *member) {
    const Manifest *manifest = member->package->manifest;
    uint32_t before = choices->count;
    for (uint32_t i = 0; i < manifest->features.len; i++) {
        if (!manifest->features.items[i].implicit) {
            add_option(choices, property_feature(choices->model, member, i, false));
            add_option(choices, property_feature(choices->model, member, i, true));
            choices->count++;
        }
    }
    return choices->count > before;
}

// Each value of a `multi` global is on or off by itself, as a feature is.
static void add_dial(Choices *choices, const Dial *dial) {
    bool multi = dial->declaration->multi;
    uint32_t before = choices->options.len;
    VEC_EACH (const DialValue, value, dial->values) {
        if (value->declared) {
            if (multi) {
                add_option(choices, property_value(choices->model, dial, value->name, false));
            }
            add_option(choices, property_value(choices->model, dial, value->name, true));
            choices->count += multi;
        }
    }
    choices->count += !multi && choices->options.len > before;
}

static bool check_members(Model *model) {
    bool ok = true;
    VEC_EACH (const Member, member, model->members) {
        Property selected = property_selected(member);
        Finding finding =
            search_find(model, (PropertyList){&selected, 1}, search_fewest_switches(model));
        const Word *name = &member->package->manifest->name;
        if (finding.answer == ANSWER_UNKNOWN) {
            search_report_unknown(model, finding,
                                  str_format(model->arena, "`%s` can be built", name->name));
            return false;
        }
        if (finding.answer == ANSWER_NONE) {
            Diag *diag = diag_error(model->ctx, name->span,
                                    "no valid configuration has the package `%s`", name->name);
            search_explain(model, member->selected, diag);
            if (model->members.len > 1) {
                diag_help(diag, "leave it out, as with `--workspace --exclude %s`", name->name);
            }
            ok = false;
        }
    }
    return ok;
}

// Covers the features of some members, and the globals.
static bool add_rows(Matrix *matrix, const Member *members, uint32_t count, Coverage coverage) {
    Model *model = matrix->model;
    Choices choices = {model};
    for (const Member *member = members; member < members + count; member++) {
        if (!add_features(&choices, member)) {
            add_option(&choices, property_selected(member));
            choices.count++;
        }
    }
    VEC_EACH (const DialRef, dial, model->dials) {
        if ((*dial)->declaration) {
            add_dial(&choices, *dial);
            vec_push(model->arena, &coverage.wishes, (*dial)->spelled);
        }
    }
    coverage.options = choices.options;
    lits_extend(model->arena, &coverage.wishes, search_fewest_switches(model));
    return cover_build(model, &coverage, &matrix->rows);
}

typedef VEC(uint64_t) HashList;

// One number for each unit, equal in two rows if Cargo could keep its build.
static HashList unit_hashes(Model *model, Configuration row) {
    Arena *arena = model->arena;
    HashList hashes = {0};
    const Plan *plan = configuration_plan(model, row, NULL);
    VEC_EACH (const UnitRef, unit, plan->units) {
        const Node *node = (*unit)->node;
        vec_push(arena, &hashes,
                 hash_int(node_signature(node), node_slot(node->package, node->side)));
    }
    return hashes;
}

static void order_rows(Model *model, ConfigurationList list) {
    Arena *arena = model->arena;
    Configuration *rows = list.items;
    HashList *units = NEW_ARRAY(arena, HashList, list.len);
    for (uint32_t i = 0; i < list.len; i++) {
        units[i] = unit_hashes(model, rows[i]);
    }
    Map built = {0};
    for (uint32_t place = 0; place < list.len; place++) {
        uint32_t best = place;
        uint32_t fewest = UINT32_MAX;
        for (uint32_t i = place; i < list.len; i++) {
            uint32_t fresh = 0;
            VEC_EACH (const uint64_t, hash, units[i]) {
                fresh += !map_get_int(&built, *hash);
            }
            best = fresh < fewest ? i : best;
            fewest = fresh < fewest ? fresh : fewest;
        }
        VEC_EACH (const uint64_t, hash, units[best]) {
            map_put_int(arena, &built, *hash, hash);
        }
        Configuration chosen = rows[best];
        rows[best] = rows[place];
        units[best] = units[place];
        rows[place] = chosen;
    }
}

bool matrix_make(Context *ctx, Graph *graph, const Request *request, uint32_t strength,
                 Matrix *matrix) {
    Model *model = model_new(ctx, graph, request, BREADTH_NAMED);
    *matrix = (Matrix){model};
    if (!model) {
        return false;
    }
    bool ok = model_check_settings(model) && check_members(model);
    Coverage coverage = {.strength = strength};
    if (model->apart) {
        VEC_EACH (const Member, member, model->members) {
            Property selected = property_selected(member);
            coverage.within = (PropertyList){&selected, 1};
            ok = ok && add_rows(matrix, member, 1, coverage);
        }
    } else {
        ok = ok && add_rows(matrix, model->members.items, model->members.len, coverage);
    }
    if (ok) {
        order_rows(model, matrix->rows);
    } else {
        model_free(model);
    }
    return ok;
}
