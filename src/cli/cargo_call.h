// What the commands share that Cargo carries out itself, and that compile nothing.
#ifndef ENSIGN_CLI_CARGO_CALL_H
#define ENSIGN_CLI_CARGO_CALL_H

#include "cli/session.h"
#include "lower/errand.h"

#define FLAGS_WORKSPACE (FLAGS_COMMON | FLAGS_MANIFEST)

// The user's arguments, without ensign's own and those that an errand adds itself.
StrList cargo_call_arguments(Arena *arena, const Options *options);

// An errand with the command's name and those arguments. Prints the warnings so far.
Errand cargo_call_errand(Session *session);

// Runs an errand to its end, prints what it wrote to stdout, and returns the exit status.
int cargo_call_finish(Errand *errand);

// Plans all that the workspace, or the member of `site.locks.only`, could build with the settings
// in force. That locks and downloads what their values bring in. `*plan` is NULL if there is no
// valid plan, which is no error unless `--globals` was given.
bool cargo_call_survey(Session *session, bool all_features, Plan **plan);

// The same for the sake of ensign.lock, which then covers all values.
bool cargo_call_lock_values(Session *session, StrList update, bool afresh);

#endif
