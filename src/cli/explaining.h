// What `globals`, `why`, `tree`, `diff` and `report` share.
#ifndef ENSIGN_CLI_EXPLAINING_H
#define ENSIGN_CLI_EXPLAINING_H

#include "cli/session.h"

#include <jansson.h>

#define EXPLAINING_MODES "[build|check|test|bench|doc|run]"

// Flags that only matter when something is compiled, for `CommandSpec.without`.
#define EXPLAINING_WITHOUT "jobs keep-going timings future-incompat-report"

// Takes the command to plan from the operands, if there are more than `own` of them. False after
// an error, if there are still too many.
bool explaining_take_mode(Context *ctx, Options *options, uint32_t own);

// Has the session's request planned even where a build would be refused.
void explaining_relax(Session *session);

// A relaxed session. NULL after an error.
Session *explaining_open(Context *ctx, Options *options);

// The session's whole plan. NULL after an error, or if `session` is.
const Plan *explaining_plan(Session *session);

// These print the warnings and then the answer, and return the exit status. Text is made safe for
// a terminal; a record is released.
int explaining_print(Context *ctx, const Options *options, const Buf *text);
int explaining_print_record(Context *ctx, const Options *options, json_t *record);

#endif
