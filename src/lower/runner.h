// Stands in front of the programs and tests that Cargo runs, so that they see nothing of lowering.
#ifndef ENSIGN_LOWER_RUNNER_H
#define ENSIGN_LOWER_RUNNER_H

#include "lower/handoff.h"

// Plays ROLE_RUNNER. For `cargo run` it only describes the program, in HANDOFF_HANDOVER.
int runner_serve(Context *ctx, StrList arguments);

// Becomes the program that the runner described: it then has ensign's process, as it would have
// Cargo's, with its signals and its exit status. Returns only after an error.
void runner_take_over(Context *ctx, const char *handover);

#endif
