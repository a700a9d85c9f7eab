// Has stock Cargo build exactly what a plan says.
#ifndef ENSIGN_LOWER_LOWER_H
#define ENSIGN_LOWER_LOWER_H

#include "lower/site.h"
#include "resolve/plan.h"

typedef struct Invocation {
    const char *subcommand; // build, check, test, bench, doc, run, clippy, fix, rustc, rustdoc
    StrList as_given;       // the user's arguments before `--`, without ensign's own flags

    // What is left of them without the common flags, `--locked`, `--frozen`, `--manifest-path`,
    // `--target`, `--target-dir`, and those that select packages, targets or features.
    StrList other_flags;
    StrList trailing; // `--` and all after it
    bool json_messages;
    bool keep_going; // --keep-going or --no-fail-fast: run every build even if one fails
} Invocation;

// Whether plain Cargo would build the plan from the user's own manifests.
bool lower_is_needless(const Site *site, const Plan *plan);

// Returns the exit status. With nothing to lower, this process becomes Cargo.
int lower_run(const Site *site, const Plan *plan, const Invocation *invocation);

// Cargo starts ensign as a compiler wrapper, a rustdoc, a build script and a runner. If this is
// such a call, does that job, sets `*status` and returns true.
bool lower_serve(Context *ctx, int argc, char **argv, int *status);

#endif
