// What differs between two plans, why, and what the second compiles after the first was built.
#ifndef ENSIGN_EXPLAIN_DIFF_H
#define ENSIGN_EXPLAIN_DIFF_H

#include "explain/contrast.h"

// A unit of either plan that the other lacks, or has in another form.
typedef struct Change {
    const Unit *before; // NULL if it is added
    const Unit *after;  // NULL if it is removed
    bool replaced;      // by another version, or from another source
    DifferenceList lost;
    DifferenceList gained;
} Change;

typedef struct Diff {
    VEC(Change) changes; // sorted by name
    StrList settings;    // sentences on what differs for all units, such as the profile
    UnitList rebuilt;    // of the second plan; the added and changed ones too
    UnitList dependents; // those of them that change only through their dependencies
    uint32_t units;      // in the second plan
} Diff;

// The plans may be of different workspaces, but share one context.
Diff diff_plans(Arena *arena, const Plan *before, const Plan *after);

// With `chains`, each cause is followed back to a root.
void diff_print(Context *ctx, const Diff *diff, bool chains, Buf *out);
json_t *diff_record(Context *ctx, const Diff *diff);

#endif
