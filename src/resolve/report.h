// Puts what resolution found into errors and warnings.
#ifndef ENSIGN_RESOLVE_REPORT_H
#define ENSIGN_RESOLVE_REPORT_H

#include "resolve/draft.h"

// One diagnostic for each problem, with the change that mends it.
void report_problems(const Resolver *resolver, const Draft *draft);

// Warns of what is odd in a plan that works, such as requests that were overruled.
void report_remarks(Context *ctx, const Plan *plan);

#endif
