// A plan as `ensign plan` prints it.
#ifndef ENSIGN_EXPLAIN_PLAN_H
#define ENSIGN_EXPLAIN_PLAN_H

#include "resolve/plan.h"

// One line for each unit, under a heading for each side and platform.
void plan_write_text(Buf *out, const Plan *plan);

void plan_write_json(Buf *out, const Plan *plan);

#endif
