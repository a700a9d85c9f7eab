#include "prove/search.h"

#include "base/diag.h"

// The resolver may refuse this many solutions in all, and after that a few for each question.
#define MOST_SURPRISES 5000
#define FEWEST_ATTEMPTS 16

// Up to this many flags, a counterexample is the shortest there is. Counting further can be hard.
#define LONGEST_COUNTED 4

// From now on, `configuration` is valid only with `consequence`.
static void learn(Model *model, Configuration configuration, Lit consequence) {
    LitList clause = configuration_lits(model, configuration);
    VEC_EACH (Lit, lit, clause) {
        *lit = -*lit;
    }
    lits_extend(model->arena, &clause, LITS(-model->valid, consequence));
    logic_require(model->logic, clause);
    model->surprises++;
}

// What the solver was wrong to believe of a configuration with this plan, or 0.
static Lit false_belief(const Model *model, PropertyList goal, const Plan *plan) {
    if (!plan) {
        return model->valid;
    }
    VEC_EACH (const Property, property, goal) {
        if (!property_holds(property, plan)) {
            return property->lit;
        }
    }
    return 0;
}

static Finding find_within(Model *model, PropertyList goal, Lit bound, LitList wishes) {
    LitList needed = {0};
    lits_extend(model->arena, &needed, LITS(model->valid, bound));
    VEC_EACH (const Property, property, goal) {
        vec_push(model->arena, &needed, property->lit);
    }
    LitList wanted = {0};
    lits_extend(model->arena, &wanted, model->certain);
    lits_extend(model->arena, &wanted, wishes);

    Finding finding = {ANSWER_UNKNOWN};
    for (uint32_t attempt = 0; attempt < FEWEST_ATTEMPTS || model->surprises < MOST_SURPRISES;
         attempt++) {
        if (!logic_solve(model->logic, needed, wanted)) {
            return (Finding){ANSWER_NONE};
        }
        finding.configuration = configuration_solved(model);
        const Plan *plan = configuration_plan(model, finding.configuration, NULL);
        if (model->graph->gap != GAP_NONE) {
            break;
        }
        Lit belief = false_belief(model, goal, plan);
        if (!belief) {
            return (Finding){ANSWER_FOUND, finding.configuration, plan};
        }
        learn(model, finding.configuration, -belief);
        wanted.len = model->certain.len;
        lits_extend(model->arena, &wanted, model->settling);
        // What misled the solver may be one of the wishes, and then it would do so again.
        lits_extend(model->arena, &wanted, attempt < FEWEST_ATTEMPTS / 2 ? wishes : (LitList){0});
    }
    return finding;
}

Finding search_find(Model *model, PropertyList goal, LitList wishes) {
    return find_within(model, goal, LIT_TRUE, wishes);
}

static void wish_off(const Model *model, SwitchKind kind, LitList *wishes) {
    VEC_EACH (const Switch, toggle, model->switches) {
        if (toggle->kind == kind) {
            vec_push(model->arena, wishes, -toggle->lit);
        }
    }
}

LitList search_fewest_switches(const Model *model) {
    LitList wishes = {0};
    wish_off(model, SWITCH_DEFAULTS, &wishes);
    wish_off(model, SWITCH_SETTING, &wishes);
    wish_off(model, SWITCH_MEMBER, &wishes);
    wish_off(model, SWITCH_FEATURE, &wishes);
    return wishes;
}

// Of two equally short answers, `tls` says more than `full`, which enables it.
static LitList fewest_features(const Model *model) {
    LitList wishes = {0};
    wish_off(model, SWITCH_DEFAULTS, &wishes);
    wish_off(model, SWITCH_SETTING, &wishes);
    wish_off(model, SWITCH_MEMBER, &wishes);
    VEC_EACH (const Member, member, model->members) {
        for (uint32_t i = 0; i < member->package->manifest->features.len; i++) {
            vec_push(model->arena, &wishes, -model_member_feature(model, member, i));
        }
    }
    wish_off(model, SWITCH_FEATURE, &wishes);
    return wishes;
}

static Finding shorten(Model *model, PropertyList goal, LitList wishes, Finding found) {
    LitList counted = {0};
    Lit no_more_defaults = LIT_TRUE;
    uint32_t length = 0;
    for (uint32_t i = 0; i < model->switches.len; i++) {
        const Switch *toggle = &model->switches.items[i];
        if (toggle->kind == SWITCH_DEFAULTS) {
            no_more_defaults = found.configuration.on[i] ? LIT_TRUE : -toggle->lit;
        } else if (!toggle->held) {
            vec_push(model->arena, &counted, toggle->lit);
            length += found.configuration.on[i];
        }
    }
    for (uint32_t most = 0; most < length && most <= LONGEST_COUNTED; most++) {
        LitList bound = LITS(no_more_defaults, -logic_at_least(model->logic, counted, most + 1));
        Lit certain = logic_all(model->logic, model->certain);
        Lit within = logic_and(model->logic, logic_all(model->logic, bound), certain);
        Finding shorter = find_within(model, goal, within, wishes);
        if (shorter.answer == ANSWER_FOUND) {
            return shorter;
        }
    }
    return found;
}

// The solver spells out values that the resolver may well choose by itself.
static void drop_needless(Model *model, PropertyList goal, Configuration configuration) {
    uint32_t members = 0;
    for (uint32_t i = 0; i < model->switches.len; i++) {
        members += configuration.on[i] && model->switches.items[i].kind == SWITCH_MEMBER;
    }
    for (bool dropped = true; dropped;) {
        dropped = false;
        for (uint32_t i = 0; i < model->switches.len; i++) {
            const Switch *toggle = &model->switches.items[i];
            bool member = toggle->kind == SWITCH_MEMBER;
            if (configuration.on[i] && !toggle->held && !(member && members == 1)) {
                configuration.on[i] = false;
                const Plan *plan = configuration_plan(model, configuration, NULL);
                configuration.on[i] = false_belief(model, goal, plan) != 0;
                dropped |= !configuration.on[i];
                members -= member && !configuration.on[i];
            }
        }
    }
}

Finding search_smallest(Model *model, Property goal) {
    PropertyList goals = {.items = &goal, .len = 1};
    LitList wishes = fewest_features(model);
    Finding found = search_find(model, goals, wishes);
    if (found.answer == ANSWER_FOUND) {
        found = shorten(model, goals, wishes, found);
        drop_needless(model, goals, found.configuration);
        found.plan = configuration_plan(model, found.configuration, NULL);
    }
    return found;
}

static void add_refusal(Model *model, Configuration configuration, Diag *diag) {
    const char *args = configuration_args(model, configuration);
    DiagList errors = {0};
    if (configuration_plan(model, configuration, &errors)) {
        diag_note(diag, "`%s` is valid, but does not have it", args);
    }
    VEC_EACH (const DiagRef, error, errors) {
        diag_note(diag, "with `%s`: %s", args, (*error)->message);
        VEC_EACH (const DiagPart, part, (*error)->parts) {
            // The resolver's advice is about that one command line.
            if (part->kind != DIAG_PART_HELP) {
                vec_push(diag->arena, &diag->parts, *part);
            }
        }
    }
}

void search_explain(Model *model, Lit flag, Diag *diag) {
    LitList wishes = {0};
    VEC_EACH (const Lit, fault, model->faults) {
        vec_push(model->arena, &wishes, -*fault);
    }
    lits_extend(model->arena, &wishes, search_fewest_switches(model));
    if (logic_solve(model->logic, LITS(flag), wishes)) {
        add_refusal(model, configuration_solved(model), diag);
    }
}

void search_report_unknown(Model *model, Finding finding, const char *question) {
    if (model->graph->gap == GAP_NONE) {
        Diag *diag = diag_error(model->ctx, NO_SPAN, "could not decide whether %s", question);
        diag_note(diag, "the resolver refused all %u configurations tried", model->surprises);
        add_refusal(model, finding.configuration, diag);
        diag_help(diag, "narrow the question with `-p`, `--features` or `--globals`");
    }
}
