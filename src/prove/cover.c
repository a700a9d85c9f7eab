// Rows are made one at a time. Each grows by the option that completes the most combinations that
// no row has yet, as long as the solver finds it possible.
#include "prove/cover.h"

#include "base/diag.h"
#include "base/map.h"
#include "prove/tuples.h"

typedef struct Cover {
    Model *model;
    OptionList options;
    const Coverage *coverage;
    Lit base; // what every row has: validity, and all that it is `within`
    ConfigurationList *rows;
    VEC(IndexList) contents; // for each row, the options that hold in it
    TupleSet open;           // neither covered nor known to be impossible
    IndexList *rivals;       // for each option, those that are known not to go with it
    LitList asked;           // room for the literals of a seed
    uint64_t random;         // the same sequence in every run
    uint32_t undecided;
} Cover;

// A row in the making.
typedef struct Draft {
    IndexList taken;
    LitList goal;   // the base, then the options that are taken
    bool *settled;  // for each option: it is taken, can no longer be, or has nothing to add
    uint64_t *gain; // for each option: the open combinations that it would complete
    uint64_t *luck; // for each option: it breaks ties, which gives fewer rows than any fixed order
    uint64_t total;
} Draft;

static const Option *option_at(const Cover *cover, uint32_t index) {
    return &cover->options.items[index];
}

// Adds to `tuple` the options at the places `picks` of a list.
static Tuple with_picks(Tuple tuple, IndexList list, const Tuple *picks) {
    for (uint32_t i = 0; i < picks->len; i++) {
        tuple_insert(&tuple, list.items[picks->at[i]]);
    }
    return tuple;
}

static void take(Cover *cover, Draft *draft, uint32_t option) {
    uint32_t choice = option_at(cover, option)->choice;
    for (uint32_t i = 0; i < cover->options.len; i++) {
        draft->settled[i] |= option_at(cover, i)->choice == choice;
    }
    VEC_EACH (const uint32_t, rival, cover->rivals[option]) {
        draft->settled[*rival] = true;
    }
    draft->total += draft->gain[option];
    if (cover->open.len > 1) {
        TUPLE_EACH (picks, cover->open.len - 2, draft->taken.len) {
            Tuple known = with_picks((Tuple){1, {option}}, draft->taken, &picks);
            for (uint32_t i = 0; i < cover->options.len; i++) {
                if (!draft->settled[i]) {
                    Tuple whole = known;
                    tuple_insert(&whole, i);
                    draft->gain[i] += tuples_has(&cover->open, &whole);
                }
            }
        }
    }
    vec_push(cover->model->arena, &draft->taken, option);
    vec_push(cover->model->arena, &draft->goal, option_at(cover, option)->property.lit);
}

// After the solver has failed on these options: strikes out all that fails for the same reason.
static void strike_blamed(Cover *cover, IndexList tried) {
    Tuple blamed = {0};
    VEC_EACH (const uint32_t, option, tried) {
        if (logic_blames(cover->model->logic, option_at(cover, *option)->property.lit)) {
            if (blamed.len == cover->open.len) {
                return;
            }
            tuple_insert(&blamed, *option);
        }
    }
    for (uint32_t i = 0; blamed.len == 2 && i < 2; i++) {
        vec_push(cover->model->arena, &cover->rivals[blamed.at[i]], blamed.at[1 - i]);
    }
    tuples_remove_around(&cover->open, &blamed);
}

// Whether the options go together; `lits` are theirs, after the base.
static bool is_possible(Cover *cover, IndexList options, LitList lits) {
    bool possible = logic_solve(cover->model->logic, lits, (LitList){0});
    if (!possible) {
        strike_blamed(cover, options);
    }
    return possible;
}

// The solver's latest solution has all that the draft has taken.
static bool fits(Cover *cover, Draft *draft, uint32_t option) {
    Lit lit = option_at(cover, option)->property.lit;
    if (logic_value(cover->model->logic, lit)) {
        return true;
    }
    vec_push(cover->model->arena, &draft->taken, option);
    vec_push(cover->model->arena, &draft->goal, lit);
    bool possible = is_possible(cover, draft->taken, draft->goal);
    draft->taken.len--;
    draft->goal.len--;
    return possible;
}

// The number of options if all are settled.
static uint32_t best_option(const Cover *cover, const Draft *draft) {
    uint32_t best = cover->options.len;
    for (uint32_t i = 0; i < cover->options.len; i++) {
        if (!draft->settled[i] &&
            (best == cover->options.len || draft->gain[i] > draft->gain[best] ||
             (draft->gain[i] == draft->gain[best] && draft->luck[i] > draft->luck[best]))) {
            best = i;
        }
    }
    return best;
}

// False if the options of `seed` do not go together.
static bool draft_row(Cover *cover, IndexList seed, Draft *draft) {
    Model *model = cover->model;
    cover->asked.len = 0;
    vec_push(model->arena, &cover->asked, cover->base);
    VEC_EACH (const uint32_t, option, seed) {
        vec_push(model->arena, &cover->asked, option_at(cover, *option)->property.lit);
    }
    if (!is_possible(cover, seed, cover->asked)) {
        return false;
    }
    *draft = (Draft){.settled = NEW_ARRAY(model->arena, bool, cover->options.len),
                     .gain = NEW_ARRAY(model->arena, uint64_t, cover->options.len),
                     .luck = NEW_ARRAY(model->arena, uint64_t, cover->options.len)};
    vec_push(model->arena, &draft->goal, cover->base);
    for (uint32_t i = 0; i < cover->options.len; i++) {
        draft->luck[i] = cover->random = hash_int(cover->random, i);
        draft->settled[i] = cover->open.holding[i] == 0;
        draft->gain[i] = cover->open.len == 1 ? cover->open.holding[i] : 0;
    }
    VEC_EACH (const uint32_t, option, seed) {
        take(cover, draft, *option);
    }
    for (uint32_t next = 0; (next = best_option(cover, draft)) < cover->options.len;) {
        draft->settled[next] = true;
        if (fits(cover, draft, next)) {
            take(cover, draft, next);
        }
    }
    return true;
}

static void strike_covered(Cover *cover, IndexList options) {
    TUPLE_EACH (picks, cover->open.len, options.len) {
        Tuple tuple = with_picks((Tuple){0}, options, &picks);
        tuples_put(&cover->open, &tuple, false);
    }
}

// Adds a row with these options, if the resolver agrees that there is one.
static Answer add_row(Cover *cover, IndexList options) {
    Arena *arena = cover->model->arena;
    PropertyList goal = {0};
    VEC_EACH (const Property, property, cover->coverage->within) {
        vec_push(arena, &goal, *property);
    }
    VEC_EACH (const uint32_t, option, options) {
        vec_push(arena, &goal, option_at(cover, *option)->property);
    }
    Finding finding = search_find(cover->model, goal, cover->coverage->wishes);
    if (finding.answer == ANSWER_FOUND) {
        IndexList held = {0};
        for (uint32_t i = 0; i < cover->options.len; i++) {
            if (property_holds(&option_at(cover, i)->property, finding.plan)) {
                vec_push(arena, &held, i);
            }
        }
        vec_push(arena, cover->rows, finding.configuration);
        vec_push(arena, &cover->contents, held);
        strike_covered(cover, held);
    }
    return finding.answer;
}

// Adds rows until the combination is covered, or strikes it out.
static void cover_tuple(Cover *cover, Tuple tuple) {
    IndexList seed = {.items = tuple.at, .len = tuple.len};
    Draft draft;
    while (tuples_has(&cover->open, &tuple) && draft_row(cover, seed, &draft)) {
        Draft unseeded;
        if (draft_row(cover, (IndexList){0}, &unseeded) && unseeded.total > draft.total) {
            draft = unseeded;
        }
        if (add_row(cover, draft.taken) != ANSWER_FOUND) {
            cover->undecided += add_row(cover, seed) == ANSWER_UNKNOWN;
            tuples_put(&cover->open, &tuple, false);
        }
    }
}

static bool has_each_choice_once(const Cover *cover, const Tuple *tuple) {
    for (uint32_t i = 1; i < tuple->len; i++) {
        if (option_at(cover, tuple->at[i])->choice == option_at(cover, tuple->at[i - 1])->choice) {
            return false;
        }
    }
    return true;
}

static bool cover_strength(Cover *cover, uint32_t strength) {
    Model *model = cover->model;
    if (!tuples_init(model->arena, &cover->open, strength, cover->options.len)) {
        Diag *diag = diag_error(model->ctx, NO_SPAN, "%u choices have too many combinations of %u",
                                vec_last(&cover->options)->choice + 1, strength);
        diag_help(diag, "lower `--strength`, or select fewer packages");
        return false;
    }
    TUPLE_EACH (tuple, strength, cover->options.len) {
        tuples_put(&cover->open, &tuple, has_each_choice_once(cover, &tuple));
    }
    VEC_EACH (const IndexList, row, cover->contents) {
        strike_covered(cover, *row);
    }
    TUPLE_EACH (tuple, strength, cover->options.len) {
        cover_tuple(cover, tuple);
        if (model->graph->gap != GAP_NONE) {
            return false;
        }
    }
    return true;
}

bool cover_build(Model *model, const Coverage *coverage, ConfigurationList *rows) {
    OptionList options = coverage->options;
    uint32_t strength = coverage->strength;
    Cover cover = {model,    options,
                   coverage, model->valid,
                   rows,     .rivals = NEW_ARRAY(model->arena, IndexList, options.len)};
    VEC_EACH (const Property, property, coverage->within) {
        cover.base = logic_and(model->logic, cover.base, property->lit);
    }
    VEC_EACH (const Option, option, options) {
        logic_watch(model->logic, option->property.lit);
    }
    uint32_t choices = vec_last(&options)->choice + 1;
    // An option may be part of no larger combination: a feature being off, when the only other
    // choice is a global that the feature brings in.
    for (uint32_t len = strength < choices ? strength : choices; len > 0; len--) {
        if (!cover_strength(&cover, len)) {
            return false;
        }
    }
    if (cover.undecided) {
        diag_warning(model->ctx, NO_SPAN,
                     "%u combinations are not covered, though they may be possible",
                     cover.undecided);
    }
    return true;
}
