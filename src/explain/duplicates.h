// The packages that are built more than once, and what keeps the copies apart.
#ifndef ENSIGN_EXPLAIN_DUPLICATES_H
#define ENSIGN_EXPLAIN_DUPLICATES_H

#include "explain/record.h"

typedef struct Duplicate {
    Name name;
    UnitList units; // all of that name, in Cargo's order
    uint32_t forms; // how many of them differ in more than their side or platform
    StrList reasons;
} Duplicate;
typedef VEC(Duplicate) DuplicateList;

// As in `cargo tree -d`, equal copies for two sides or platforms are no duplicates: nothing could
// be done about them. A unit's index is its place in `units` and in `among`, which marks
// those that count (NULL: all).
DuplicateList duplicates_find(Context *ctx, UnitList units, const bool *among);

// A heading, and a line for each reason.
void duplicates_print(const Duplicate *duplicate, Buf *out);

// {name, copies, reasons}
json_t *duplicates_record(Arena *arena, const Duplicate *duplicate);

#endif
