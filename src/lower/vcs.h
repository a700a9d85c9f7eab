// What Cargo would learn from git, supplied for the copies of a package that are in no work tree.
#ifndef ENSIGN_LOWER_VCS_H
#define ENSIGN_LOWER_VCS_H

#include "lower/replica.h"

// The top of the git work tree that `dir` is in, or NULL.
const char *vcs_work_tree(Arena *arena, const char *dir);

// The lines of `.gitignore` files that bear on `dir`, weakest first, as if they were written there.
StrList vcs_ignore_rules(Arena *arena, const char *dir);

// Makes the replica a second work tree for the package in `dir`, so that Cargo leaves out the same
// ignored files as it would in the first. False after an error.
bool vcs_extend_to(Replica *replica, const char *dir);

// The absolute paths beneath `dir` that differ from the last commit. False after an error.
bool vcs_changes(Context *ctx, const char *dir, StrList *paths);

#endif
