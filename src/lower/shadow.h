// The shadow: a workspace under the target directory, in which Cargo builds exactly one Build.
//
// It is named after its contents and put in place by one rename, so runs with other values use
// other shadows, and a run that is killed leaves none half made. Cargo hashes only paths within the
// workspace, so all shadows share their artifacts.
#ifndef ENSIGN_LOWER_SHADOW_H
#define ENSIGN_LOWER_SHADOW_H

#include "lower/layout.h"

typedef struct Shadow {
    const Layout *layout;
    const char *root;
} Shadow;

// Finds or writes it. One `for_fixing` is this process's own, since Cargo may change its manifests,
// and has links to all of the workspace, since Cargo edits files by their paths from the top.
bool shadow_open(const Layout *layout, bool for_fixing, Shadow *shadow);

// Adds the flags that lead Cargo to the shadow, and select the build's packages and features there.
void shadow_add_flags(const Shadow *shadow, const char *subcommand, Command *cargo);

#endif
