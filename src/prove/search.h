// Finds configurations: the solver proposes, the ordinary resolver judges, and what it refuses is
// not proposed again.
#ifndef ENSIGN_PROVE_SEARCH_H
#define ENSIGN_PROVE_SEARCH_H

#include "prove/configuration.h"
#include "prove/property.h"

typedef enum Answer {
    ANSWER_FOUND,
    ANSWER_NONE,
    ANSWER_UNKNOWN, // the resolver refused too many, or `graph->gap` is set
} Answer;

typedef struct Finding {
    Answer answer;
    Configuration configuration; // the one that was found, or the last that was refused
    const Plan *plan;            // lasts until the model's next plan
} Finding;

// A valid configuration with all of `goal`, and with those of `wishes` that go with it.
Finding search_find(Model *model, PropertyList goal, LitList wishes);

// The same with as few flags as can be: none of them can be left out.
Finding search_smallest(Model *model, Property goal);

// Wishes for every switch to be off, beginning with those that people would miss least.
LitList search_fewest_switches(const Model *model);

// For a switch that no valid configuration has: adds to `diag` what the resolver says of the
// configuration with it that comes nearest to being valid.
void search_explain(Model *model, Lit flag, Diag *diag);

// The error for ANSWER_UNKNOWN, unless a gap is the cause.
void search_report_unknown(Model *model, Finding finding, const char *question);

#endif
