// The flags that choose platforms and targets, for one build of a plan.
#ifndef ENSIGN_LOWER_TARGETS_H
#define ENSIGN_LOWER_TARGETS_H

#include "base/process.h"
#include "resolve/plan.h"

// Cargo refuses `--bin x` unless a selected package has it, so each of several builds gets only the
// flags that fit its own. False if that leaves it with nothing to build.
bool targets_add_flags(Arena *arena, const Plan *plan, const Build *build, Command *cargo);

#endif
