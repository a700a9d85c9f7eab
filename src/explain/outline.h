// The packages that `tree` shows. They are more than a plan's units: as in `cargo tree`, there
// are the dependencies of targets that no command selects, and of build scripts that don't exist.
#ifndef ENSIGN_EXPLAIN_OUTLINE_H
#define ENSIGN_EXPLAIN_OUTLINE_H

#include "resolve/plan.h"

typedef struct OutlineFilter {
    bool kinds[DEP_DEV + 1];
    bool no_proc_macros;
    bool merge_sides; // a host copy and a target copy are one if nothing else tells them apart
} OutlineFilter;

typedef struct Outline {
    UnitList units; // each at its index, in the order in which `cargo tree` comes upon them
    UnitList roots;
} Outline;

Outline outline_make(Arena *arena, const Plan *plan, OutlineFilter filter);

#endif
