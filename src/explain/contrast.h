// What one unit of a package has that another lacks, and why. `diff` and `tree -d` share it.
#ifndef ENSIGN_EXPLAIN_CONTRAST_H
#define ENSIGN_EXPLAIN_CONTRAST_H

#include "explain/record.h"

typedef enum DifferenceKind {
    DIFFERENCE_FEATURE,
    DIFFERENCE_VALUE,
    DIFFERENCE_DEPENDENCY, // the other has no dependency of that name
    DIFFERENCE_BENEATH,    // it has, but in another form
} DifferenceKind;

typedef struct Difference {
    DifferenceKind kind;
    Name name;            // of the feature, the global or the dependency
    StrList brings;       // the other features that differ only because this one does
    const Choice *choice; // of a value
    Step step;            // what made it so; zeroed if nothing more is to be said
} Difference;
typedef VEC(Difference) DifferenceList;

// A unit, and the `form_hashes` of the list that it is in.
typedef struct Hashed {
    const Unit *unit;
    const uint64_t *hashes;
} Hashed;

// Adds what `one` has and `other` lacks, unless it is in the list already.
void contrast_add(Arena *arena, Hashed one, Hashed other, DifferenceList *differences);

// "the feature `std`: `app` asks for `dep/std` (Cargo.toml:8)"
const char *contrast_display(Context *ctx, const Difference *difference);

// {kind, name, text, chain}, with {brings} for a feature and `record_choice` for a value.
json_t *contrast_record(Context *ctx, const Difference *difference);

#endif
