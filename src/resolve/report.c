#include "resolve/report.h"

#include "resolve/capability.h"
#include "resolve/chain.h"
#include "resolve/mend.h"
#include "resolve/requirement.h"

// Parties, causes and candidates beyond these are only counted.
#define MAX_SHOWN_PARTIES 6
#define MAX_SHOWN_CAUSES 3
#define MAX_SHOWN_CANDIDATES 40

typedef struct Reporter {
    const Resolver *resolver;
    const Draft *draft;
    const Problem *problem;
    Context *ctx;
    Arena *arena;
} Reporter;

static const char *node_display(Arena *arena, const Node *node) {
    return str_format(arena, "`%s v%s`%s", node->package->name, node->package->version_text,
                      node->side == SIDE_HOST ? " (built for the host)" : "");
}

static const char *values_display(Arena *arena, WordList words) {
    StrList names = {0};
    VEC_EACH (const Word, word, words) {
        vec_push(arena, &names, str_format(arena, "`%s`", word->name));
    }
    return str_join(arena, names, " or ");
}

static const char *choice_display(Arena *arena, const Choice *choice) {
    return choice->values.len ? str_join_quoted(arena, choice->values) : "no value";
}

static void note_chain(const Reporter *reporter, Diag *diag, const Fact *fact, const Cause *cause) {
    Chain chain = chain_to(reporter->arena, fact, cause);
    if (chain.len > 1) {
        diag_note(diag, "`%s` is %s%s because\n%s", fact_display(reporter->arena, fact),
                  cause == fact->causes ? "" : "also ",
                  fact->kind == FACT_PACKAGE ? "in the build" : "on",
                  chain_display(reporter->ctx, chain, "  "));
    } else if (fact->kind != FACT_PACKAGE || cause->kind != CAUSE_SELECTED) {
        diag_note(diag, "%s", step_display(reporter->arena, chain.items[0]));
    }
}

static void add_speakers(const Reporter *reporter, Diag *diag, PartyList parties,
                         const char *verb) {
    VEC_EACH (const Party, party, parties) {
        diag_label(diag, party->setting->global.span, "`%s` %s %s",
                   fact_display(reporter->arena, party->fact), verb,
                   values_display(reporter->arena, party->setting->values));
    }
    VEC_EACH (const Party, party, parties) {
        note_chain(reporter, diag, party->fact, party->fact->causes);
    }
}

static void help_with_value(const Reporter *reporter, Diag *diag, Name value) {
    const Problem *problem = reporter->problem;
    PackageList selected = reporter->draft->selected;
    const Package *root = problem->root       ? problem->root
                          : selected.len == 1 ? selected.items[0]
                                              : NULL;
    diag_help(diag, "%s", mend_describe_setting(reporter->ctx, root, problem->name, value));
}

static void report_no_value(const Reporter *reporter) {
    const Problem *problem = reporter->problem;
    const Global *global = problem->choice.global;
    Diag *diag = diag_error(reporter->ctx, global->name.span, "the global `%s` of %s has no value",
                            problem->name, node_display(reporter->arena, problem->node));
    diag_label(diag, global->name.span, "it has no default%s",
               global->defaults.len ? " for this platform" : "");
    diag_note(diag, "its values are: %s", global_describe_values(reporter->arena, global));
    note_chain(reporter, diag, &problem->node->fact, problem->node->fact.causes);
    Name example = requirements_pick(reporter->resolver, global, (PartyList){0}, NULL);
    help_with_value(reporter, diag, example ? example : "VALUE");
}

static void report_proposals(const Reporter *reporter) {
    const Problem *problem = reporter->problem;
    Diag *diag =
        diag_error(reporter->ctx, NO_SPAN, "libraries propose different values for the global `%s`",
                   problem->name);
    add_speakers(reporter, diag, problem->parties, "proposes");
    diag_note(diag, "%s subscribes to it", node_display(reporter->arena, problem->node));
    help_with_value(reporter, diag, problem->parties.items[0].value);
}

static void label_opinion(const Reporter *reporter, Diag *diag, const Opinion *opinion) {
    Arena *arena = reporter->arena;
    Node author = {.package = (Package *)opinion->by_package};
    Fact by = {opinion->by_feature ? FACT_FEATURE : FACT_PACKAGE, &author, opinion->by_feature};
    Choice choice = opinion->choice;
    choice.by = opinion->by_package ? &by : NULL;
    diag_label(diag, choice.span, "built alone, `%s` gives it %s%s%s", opinion->root->name,
               choice_display(arena, &choice), choice.chosen ? ", chosen by " : "",
               choice.chosen ? choice_origin(arena, &choice) : "");
}

static void report_unmet(const Reporter *reporter) {
    Arena *arena = reporter->arena;
    const Problem *problem = reporter->problem;
    const Choice *choice = &problem->choice;
    const Opinion *opinion = problem->parties.items[0].opinion;
    PartyList requirements = {problem->parties.items + 1, problem->parties.len - 1};
    Diag *diag = diag_error(
        reporter->ctx, NO_SPAN, "the global `%s` of %s is set to %s, which a requirement rules out",
        problem->name, node_display(arena, problem->node), choice_display(arena, choice));
    if (opinion) {
        label_opinion(reporter, diag, opinion);
    } else {
        diag_label(diag, choice->span, "set by %s", choice_origin(arena, choice));
    }
    add_speakers(reporter, diag, requirements, "requires");
    if (!opinion || !mend_suggest(reporter->resolver, reporter->draft, problem, diag)) {
        Name value = requirements_pick(reporter->resolver, choice->global, requirements,
                                       choice->values.len ? choice->values.items[0] : NULL);
        diag_help(diag, "`%s=%s` meets every requirement", problem->name, value);
    }
}

static void report_requirements(const Reporter *reporter) {
    const Problem *problem = reporter->problem;
    const Global *global = problem->choice.global;
    Diag *diag =
        diag_error(reporter->ctx, NO_SPAN, "no value of the global `%s` meets %s", problem->name,
                   problem->parties.len == 1 ? "its requirement" : "all of its requirements");
    add_speakers(reporter, diag, problem->parties, "requires");
    diag_note(diag, "the values of %s are: %s%s", node_display(reporter->arena, problem->node),
              global_describe_values(reporter->arena, global),
              global->ordered ? ", in that order" : "");
    mend_suggest(reporter->resolver, reporter->draft, problem, diag);
}

static void report_loop(const Reporter *reporter) {
    Arena *arena = reporter->arena;
    const Problem *problem = reporter->problem;
    const Choice *before = &problem->parties.items[0].opinion->choice;
    const Choice *after = &problem->parties.items[1].opinion->choice;
    Diag *diag = diag_error(reporter->ctx, NO_SPAN,
                            "the global `%s` of %s goes round in a loop, and has no stable value",
                            problem->name, node_display(arena, problem->node));
    diag_label(diag, after->span, "with %s, the build has %s chosen by %s",
               choice_display(arena, before), choice_display(arena, after),
               choice_origin(arena, after));
    diag_label(diag, before->span, "and that leads back to %s, chosen by %s",
               choice_display(arena, before), choice_origin(arena, before));
    VEC_EACH (const Party, party, problem->parties) {
        if (party->fact) {
            note_chain(reporter, diag, party->fact, party->fact->causes);
        }
    }
    mend_suggest(reporter->resolver, reporter->draft, problem, diag);
}

static void report_disagreement(const Reporter *reporter) {
    const Problem *problem = reporter->problem;
    const Opinion *first = problem->parties.items[0].opinion;
    const Opinion *second = problem->parties.items[1].opinion;
    Diag *diag =
        diag_error(reporter->ctx, NO_SPAN, "`%s` and `%s` disagree on the global `%s` of %s",
                   first->root->name, second->root->name, problem->name,
                   node_display(reporter->arena, problem->node));
    label_opinion(reporter, diag, first);
    label_opinion(reporter, diag, second);
    mend_suggest(reporter->resolver, reporter->draft, problem, diag);
}

// The place that brought a fact in: the last line on its chain that is not in its own package.
static Step deciding_step(Arena *arena, const Fact *fact, const Cause *cause) {
    Chain chain = chain_to(arena, fact, cause);
    uint32_t at = chain.len - 1;
    while (at > 0 && chain.items[at].cause->from->node->package == fact->node->package &&
           chain.items[at - 1].cause->span.file) {
        at--;
    }
    return chain.items[at];
}

static void add_rivals(const Reporter *reporter, Diag *diag) {
    Arena *arena = reporter->arena;
    PartyList parties = reporter->problem->parties;
    parties.len = parties.len < MAX_SHOWN_PARTIES ? parties.len : MAX_SHOWN_PARTIES;
    VEC_EACH (const Party, party, parties) {
        Step step = deciding_step(arena, party->fact, party->fact->causes);
        const char *rival = fact_display(arena, party->fact);
        if (step.cause->span.file) {
            diag_label(diag, step.cause->span,
                       party->fact->kind == FACT_PACKAGE ? "this brings in `%s`"
                                                         : "this turns on `%s`",
                       rival);
        } else if (party->claim && !party->claim->from_catalog) {
            diag_label(diag, party->claim->capability.span, "`%s` provides it", rival);
        }
    }
    VEC_EACH (const Party, party, parties) {
        int shown = 0;
        for (const Cause *cause = party->fact->causes; cause; cause = cause->next) {
            if (shown++ < MAX_SHOWN_CAUSES) {
                note_chain(reporter, diag, party->fact, cause);
            }
        }
        if (shown > MAX_SHOWN_CAUSES) {
            diag_note(diag, "`ensign why %s` shows %d more causes",
                      fact_display(arena, party->fact), shown - MAX_SHOWN_CAUSES);
        }
    }
}

static const char *party_names(Arena *arena, PartyList parties, bool qualified) {
    StrList names = {0};
    for (uint32_t i = 0; i < parties.len && i < MAX_SHOWN_CANDIDATES; i++) {
        const Party *party = &parties.items[i];
        Name package = party->fact->node->package->name;
        Name feature = party->claim ? party->claim->feature : NULL;
        strlist_add(arena, &names,
                    !feature    ? package
                    : qualified ? str_format(arena, "%s/%s", package, feature)
                                : feature);
    }
    const char *list = str_join_quoted(arena, names);
    return parties.len > MAX_SHOWN_CANDIDATES
               ? str_format(arena, "%s and %u more", list, parties.len - MAX_SHOWN_CANDIDATES)
               : list;
}

static void note_outside_providers(const Reporter *reporter, Diag *diag) {
    PackageList providers =
        capability_packages(reporter->arena, reporter->resolver->graph, reporter->problem->name);
    StrList names = {0};
    VEC_EACH (const PackageRef, package, providers) {
        strlist_add(reporter->arena, &names, (*package)->name);
    }
    if (names.len) {
        diag_note(diag, "these packages provide it, but are not linked in: %s",
                  str_join_quoted(reporter->arena, names));
    }
}

static void add_missing(const Reporter *reporter, Diag *diag) {
    Arena *arena = reporter->arena;
    const Problem *problem = reporter->problem;
    const Party *first = problem->parties.items;
    if (!first->claim->from_catalog) {
        diag_label(diag, first->claim->capability.span, "`%s` requires it",
                   fact_display(arena, first->fact));
    }
    note_chain(reporter, diag, first->fact, first->fact->causes);
    PartyList candidates = capability_candidates(arena, problem);
    if (candidates.len) {
        diag_note(diag, "the features that provide it are %s",
                  party_names(arena, candidates, problem->artifact));
    }
    if (problem->artifact) {
        note_outside_providers(reporter, diag);
    }
}

static void report_capability(const Reporter *reporter) {
    Arena *arena = reporter->arena;
    const Problem *problem = reporter->problem;
    DiagLevel level = problem->advisory ? DIAG_WARNING : DIAG_ERROR;
    const char *subject =
        problem->artifact ? problem->artifact : node_display(arena, problem->node);
    Diag *diag;
    if (problem->kind == PROBLEM_MISSING) {
        diag = diag_add(reporter->ctx, level, NO_SPAN,
                        "%s requires the capability `%s`, but nothing that provides it is on",
                        subject, problem->name);
        add_missing(reporter, diag);
    } else if (problem->kind == PROBLEM_RIVALS) {
        diag = diag_add(reporter->ctx, level, NO_SPAN,
                        "%s has more than one provider of the capability `%s`: %s", subject,
                        problem->name, party_names(arena, problem->parties, problem->artifact));
        add_rivals(reporter, diag);
    } else {
        diag = diag_error(reporter->ctx, NO_SPAN,
                          "more than one package links the native library `%s`: %s", problem->name,
                          party_names(arena, problem->parties, true));
        add_rivals(reporter, diag);
    }
    if (problem->advisory) {
        diag_note(diag, "%s", problem->advisory);
    }
    if (reporter->resolver->request->all_features && problem->kind != PROBLEM_MISSING) {
        diag_note(diag,
                  "`--all-features` cannot work where features are rivals; `ensign matrix --run "
                  "%s` tries them in valid combinations",
                  mode_name(reporter->resolver->request->mode));
    }
    mend_suggest(reporter->resolver, reporter->draft, problem, diag);
}

// The same trouble with one global comes up for each subscriber and side.
static bool repeats_earlier(const Draft *draft, const Problem *problem) {
    for (const Problem *earlier = draft->problems.items; earlier < problem; earlier++) {
        bool of_global = problem->kind < PROBLEM_RIVALS && problem->kind != PROBLEM_NO_VALUE;
        if (earlier->kind == problem->kind && earlier->name == problem->name &&
            (of_global ||
             (earlier->node->package == problem->node->package && !problem->artifact))) {
            return true;
        }
    }
    return false;
}

void report_problems(const Resolver *resolver, const Draft *draft) {
    static void (*const reporters[])(const Reporter *) = {
        [PROBLEM_NO_VALUE] = report_no_value, [PROBLEM_PROPOSALS] = report_proposals,
        [PROBLEM_UNMET] = report_unmet,       [PROBLEM_REQUIREMENTS] = report_requirements,
        [PROBLEM_LOOP] = report_loop,         [PROBLEM_DISAGREEMENT] = report_disagreement,
        [PROBLEM_RIVALS] = report_capability, [PROBLEM_MISSING] = report_capability,
        [PROBLEM_LINKS] = report_capability,
    };
    VEC_EACH (const Problem, problem, draft->problems) {
        Reporter reporter = {resolver, draft, problem, resolver->ctx, resolver->arena};
        if (!repeats_earlier(draft, problem) && !(resolver->request->terse && problem->advisory)) {
            reporters[problem->kind](&reporter);
        }
    }
}
