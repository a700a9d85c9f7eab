#include "resolve/choose.h"

#include "resolve/requirement.h"

typedef struct Election {
    const Resolver *resolver;
    const Ballot *ballot;
    const Global *global;
    ProblemList *problems;
    Choice choice;
} Election;

bool ballot_admits(const Ballot *ballot, const Setting *setting, CfgSet cfgs) {
    return setting->global.name == ballot->global->name.name &&
           (!setting->package || setting->package == ballot->node->package->name) &&
           (!setting->one_side || setting->side == ballot->side) &&
           platform_matches(ballot->platform, setting->condition, cfgs);
}

int setting_narrowness(const Setting *setting) {
    return (setting->package ? 2 : 0) + setting->one_side;
}

const Word *setting_first_valid(const Setting *setting, const Global *global) {
    VEC_EACH (const Word, value, setting->values) {
        if (global_accepts(global, value->name)) {
            return value;
        }
    }
    return NULL;
}

bool choice_eq(const Choice *a, const Choice *b) {
    bool equal = a->chosen == b->chosen && a->values.len == b->values.len;
    for (uint32_t i = 0; equal && i < a->values.len; i++) {
        equal = a->values.items[i] == b->values.items[i];
    }
    return equal;
}

// The first value that is taken says where the choice came from.
static void take(Election *election, Word value, Level level, const Fact *by) {
    Choice *choice = &election->choice;
    if (!choice->values.len) {
        *choice = (Choice){election->global, true, {0}, level, value.span, by};
    }
    if (value.name) {
        strlist_add(election->resolver->arena, &choice->values, value.name);
    }
}

static void complain(const Election *election, ProblemKind kind, PartyList parties) {
    const Ballot *ballot = election->ballot;
    Problem problem = {.kind = kind,
                       .name = election->global->name.name,
                       .node = ballot->node,
                       .parties = parties,
                       .root = ballot->root,
                       .choice = election->choice};
    problem.choice.global = election->global;
    if (election->problems) {
        vec_push(election->resolver->arena, election->problems, problem);
    }
}

static bool is_allowed(const Election *election, Name value) {
    return requirements_allow(election->resolver->arena, election->global,
                              election->ballot->requirements, value);
}

static const Word *first_allowed(const Election *election, WordList values) {
    VEC_EACH (const Word, value, values) {
        if (global_accepts(election->global, value->name) && is_allowed(election, value->name)) {
            return value;
        }
    }
    return NULL;
}

// The settings of one of the first four levels that apply.
static PartyList settings_at(const Election *election, Level level) {
    PartyList parties = {0};
    if (level == LEVEL_ROOT) {
        return election->ballot->settings;
    }
    VEC_EACH (const Setting, setting, election->resolver->request->settings[level]) {
        if (ballot_admits(election->ballot, setting, (CfgSet){0})) {
            vec_push(election->resolver->arena, &parties, (Party){.setting = setting});
        }
    }
    return parties;
}

static const GlobalDefault *default_of(const Election *election) {
    const Ballot *ballot = election->ballot;
    VEC_EACH (const GlobalDefault, fallback, election->global->defaults) {
        if (platform_matches(ballot->platform, fallback->condition, ballot->node->cfgs)) {
            return fallback;
        }
    }
    return NULL;
}

// Says that a value which cannot be passed over fails the requirements, or that any value would.
static void complain_unmet(const Election *election, const Party *setter) {
    Arena *arena = election->resolver->arena;
    PartyList requirements = election->ballot->requirements;
    if (!requirements_pick(election->resolver, election->global, requirements, NULL)) {
        complain(election, PROBLEM_REQUIREMENTS, requirements);
        return;
    }
    PartyList parties = {0};
    vec_push(arena, &parties, *setter);
    VEC_EACH (const Party, requirement, requirements) {
        vec_push(arena, &parties, *requirement);
    }
    complain(election, PROBLEM_UNMET, parties);
}

static bool take_setting(Election *election, Level level) {
    PartyList parties = settings_at(election, level);
    const Party *best = NULL;
    VEC_EACH (const Party, party, parties) {
        if (setting_first_valid(party->setting, election->global) &&
            (!best || setting_narrowness(party->setting) > setting_narrowness(best->setting))) {
            best = party;
        }
    }
    if (!best) {
        return false;
    }
    const Word *allowed = first_allowed(election, best->setting->values);
    take(election, allowed ? *allowed : *setting_first_valid(best->setting, election->global),
         level, best->fact);
    if (!allowed) {
        complain_unmet(election, best);
    }
    return true;
}

// For an ordered global, what fails the requirements stands for the nearest value that does not.
static Name nearest_allowed(const Election *election, const Word *wish) {
    return wish && election->global->ordered
               ? requirements_pick(election->resolver, election->global,
                                   election->ballot->requirements, wish->name)
               : NULL;
}

static void take_required(Election *election, Name value) {
    const Party *requirement = election->ballot->requirements.items;
    take(election, (Word){value, requirement->setting->global.span}, LEVEL_REQUIREMENT,
         requirement->fact);
}

static bool take_proposal(Election *election) {
    PartyList standing = {0};
    bool agree = true;
    VEC_EACH (const Party, proposal, election->ballot->proposals) {
        const Word *value = first_allowed(election, proposal->setting->values);
        if (value) {
            Party party = *proposal;
            party.value = value->name;
            vec_push(election->resolver->arena, &standing, party);
            agree &= party.value == standing.items[0].value;
            if (standing.len == 1) {
                take(election, *value, LEVEL_PROPOSAL, party.fact);
            }
        }
    }
    if (!agree) {
        complain(election, PROBLEM_PROPOSALS, standing);
    }
    if (!standing.len && election->ballot->proposals.len) {
        const Setting *first = election->ballot->proposals.items[0].setting;
        Name nearest = nearest_allowed(election, setting_first_valid(first, election->global));
        if (nearest) {
            take_required(election, nearest);
        }
    }
    return election->choice.chosen;
}

static void take_default(Election *election) {
    PartyList requirements = election->ballot->requirements;
    const GlobalDefault *fallback = default_of(election);
    const Word *wish = fallback ? fallback->values.items : NULL;
    if (wish && is_allowed(election, wish->name)) {
        take(election, *wish, LEVEL_DEFAULT, NULL);
    } else if (requirements.len) {
        Name value = requirements_pick(election->resolver, election->global, requirements,
                                       wish ? wish->name : NULL);
        if (value) {
            take_required(election, value);
            return;
        }
        if (wish) {
            take(election, *wish, LEVEL_DEFAULT, NULL);
        }
        complain(election, PROBLEM_REQUIREMENTS, requirements);
    } else if (!election->global->from_overlay) {
        complain(election, PROBLEM_NO_VALUE, (PartyList){0});
    }
}

static void choose_one(Election *election) {
    const Opinion *pin = election->ballot->pin;
    if (pin) {
        const Choice *pinned = &pin->choice;
        election->choice = *pinned;
        if (election->ballot->requirements.len &&
            !(pinned->values.len && is_allowed(election, pinned->values.items[0]))) {
            complain_unmet(election, &(Party){.opinion = pin});
        }
        return;
    }
    for (Level level = LEVEL_COMMAND_LINE; level <= LEVEL_ROOT; level++) {
        if (take_setting(election, level)) {
            return;
        }
    }
    if (!take_proposal(election)) {
        take_default(election);
    }
}

// An empty list is a choice too: of no value.
static void take_all(Election *election, WordList values, Span span, Level level, const Fact *by) {
    if (!values.len) {
        take(election, (Word){NULL, span}, level, by);
    }
    VEC_EACH (const Word, value, values) {
        if (global_accepts(election->global, value->name)) {
            take(election, *value, level, by);
        }
    }
}

static void take_parties(Election *election, PartyList parties, Level level) {
    VEC_EACH (const Party, party, parties) {
        take_all(election, party->setting->values, party->setting->global.span, level, party->fact);
    }
}

static void add_required(Election *election, const Party *requirement) {
    const Resolver *resolver = election->resolver;
    const Setting *setting = requirement->setting;
    take_all(election, setting->values, setting->global.span, LEVEL_REQUIREMENT, requirement->fact);
    VEC_EACH (const Str, value, election->choice.values) {
        if (requirement_allows(resolver->arena, election->global, setting, *value)) {
            return;
        }
    }
    PartyList alone = {0};
    vec_push(resolver->arena, &alone, *requirement);
    Name value = requirements_pick(resolver, election->global, alone, NULL);
    if (value) {
        take(election, (Word){value, setting->global.span}, LEVEL_REQUIREMENT, requirement->fact);
    } else {
        complain(election, PROBLEM_REQUIREMENTS, alone);
    }
}

// The same set of values always comes out in the same order.
static void sort_values(const Global *global, StrList values) {
    for (uint32_t i = 1; i < values.len; i++) {
        Str value = values.items[i];
        uint32_t at = i;
        for (; at > 0 && global_compare(global, values.items[at - 1], value) > 0; at--) {
            values.items[at] = values.items[at - 1];
        }
        values.items[at] = value;
    }
}

static void choose_several(Election *election) {
    const Ballot *ballot = election->ballot;
    if (ballot->pin) {
        election->choice = ballot->pin->choice;
        election->choice.values = (StrList){0};
        strlist_extend(election->resolver->arena, &election->choice.values,
                       ballot->pin->choice.values);
    } else {
        for (Level level = LEVEL_COMMAND_LINE; level <= LEVEL_ROOT; level++) {
            take_parties(election, settings_at(election, level), level);
        }
        if (!election->choice.chosen) {
            take_parties(election, ballot->proposals, LEVEL_PROPOSAL);
        }
        const GlobalDefault *fallback = election->choice.chosen ? NULL : default_of(election);
        if (fallback) {
            take_all(election, fallback->values, election->global->name.span, LEVEL_DEFAULT, NULL);
        }
    }
    VEC_EACH (const Party, requirement, ballot->requirements) {
        add_required(election, requirement);
    }
    sort_values(election->global, election->choice.values);
    if (!election->choice.chosen && !election->global->from_overlay) {
        complain(election, PROBLEM_NO_VALUE, (PartyList){0});
    }
}

Choice choose(const Resolver *resolver, const Ballot *ballot, ProblemList *problems) {
    const Global *global = ballot->global;
    Election election = {
        resolver, ballot, global, problems, {.global = global, .level = LEVEL_DEFAULT}};
    if (global->multi) {
        choose_several(&election);
    } else {
        choose_one(&election);
    }
    return election.choice;
}
