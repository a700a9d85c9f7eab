// Names a capability after the features that provide it.
#ifndef ENSIGN_EXPLAIN_ADOPT_NAMES_H
#define ENSIGN_EXPLAIN_ADOPT_NAMES_H

#include "base/str.h"

// "max-level" for `max_level_off` and `max_level_warn`. The name is none of those in `taken`.
const char *adopt_name(Arena *arena, StrList providers, StrList taken);

#endif
