// What `require-globals` allows.
#ifndef ENSIGN_RESOLVE_REQUIREMENT_H
#define ENSIGN_RESOLVE_REQUIREMENT_H

#include "resolve/resolver.h"

// A requirement lists alternatives: values or, for an ordered global, bounds such as ">=20" and
// ">=20, <23".
bool requirement_allows(Arena *arena, const Global *global, const Setting *requirement, Name value);

// Whether the settings of all the parties allow it.
bool requirements_allow(Arena *arena, const Global *global, PartyList requirements, Name value);

// The first value that all of them allow or, for an ordered global, the one nearest to `anchor`,
// which may be NULL. NULL if there is none.
Name requirements_pick(const Resolver *resolver, const Global *global, PartyList requirements,
                       Name anchor);

// Enough values to hold the answer: of an open set those that are named, and of a range its ends
// and the numbers beside each bound. Not all of them need be valid.
StrList requirements_candidates(const Resolver *resolver, const Global *global,
                                PartyList requirements);

#endif
