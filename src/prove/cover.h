// A small set of valid configurations in which every possible combination of a few choices occurs.
#ifndef ENSIGN_PROVE_COVER_H
#define ENSIGN_PROVE_COVER_H

#include "prove/search.h"

// One way to settle a choice, such as a feature being off. A combination has each choice once.
typedef struct Option {
    Property property;
    uint32_t choice; // counted from 0; the options of one choice stand together
} Option;
typedef VEC(Option) OptionList;

typedef struct Coverage {
    OptionList options;  // at least one
    uint32_t strength;   // combinations of this many options are covered, and of fewer
    PropertyList within; // these hold in every row
    LitList wishes;      // each row grants those that go with what it covers
} Coverage;

// Appends to `rows`. False after an error, or with `graph->gap` set.
bool cover_build(Model *model, const Coverage *coverage, ConfigurationList *rows);

#endif
