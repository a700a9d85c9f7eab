// Claims about all valid configurations of a selection.
#ifndef ENSIGN_PROVE_PROOF_H
#define ENSIGN_PROVE_PROOF_H

#include "resolve/plan.h"

typedef struct Counterexample {
    const char *claim;
    const char *args;
} Counterexample;

typedef struct Proof {
    VEC(Counterexample) counterexamples; // each has its error among the diagnostics too
    uint32_t features;                   // how many were checked
    uint32_t values;
    bool with_catalog; // it came to trying the catalog's values
} Proof;

typedef struct Question {
    // That none of these, each `[SIDE:]PKG[/FEATURE]`, is ever built. With none: that each feature
    // of the selected members, and each value of each global, is usable.
    StrList never;
    bool may_lock; // Cargo may be asked for packages that only the catalog's values bring in
} Question;

// False if there is no answer: after an error, or with `graph->gap` set.
bool proof_make(Context *ctx, Graph *graph, const Request *request, Question question,
                Proof *proof);

#endif
