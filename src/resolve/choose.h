// Chooses the values of one global for one subscriber, from all that is said to it.
#ifndef ENSIGN_RESOLVE_CHOOSE_H
#define ENSIGN_RESOLVE_CHOOSE_H

#include "resolve/resolver.h"

// The parties' settings all apply to the subscriber.
typedef struct Ballot {
    const Node *node;
    const Global *global;
    Side side; // the target's for `scope = "target"`, whatever the node's
    const Platform *platform;
    const Package *root; // the first of the roots that decide, or NULL
    const Opinion *pin;
    PartyList settings; // of the roots, strongest first
    PartyList proposals;
    PartyList requirements;
} Ballot;

// Whether a setting's name, narrowing and [target] table fit. `cfgs` are its author's.
bool ballot_admits(const Ballot *ballot, const Setting *setting, CfgSet cfgs);

// A package and a side count for more than a package, and that for more than a side.
int setting_narrowness(const Setting *setting);
#define SETTING_NARROWEST 3

// The first of its values that is valid for the global, or NULL.
const Word *setting_first_valid(const Setting *setting, const Global *global);

// If there is no right answer, adds a problem and returns a stand-in. `problems` may be NULL.
Choice choose(const Resolver *resolver, const Ballot *ballot, ProblemList *problems);

bool choice_eq(const Choice *a, const Choice *b);

#endif
