// What Cargo learns from git when it packages, supplied for a replica.
#ifndef ENSIGN_LOWER_VCS_H
#define ENSIGN_LOWER_VCS_H

#include "lower/replica.h"

// The top of the git work tree that `dir` is in, or NULL.
const char *vcs_work_tree(Arena *arena, const char *dir);

// Makes the replica a second work tree for the package in `dir`, so that Cargo leaves out the same
// ignored files as it would in the first. False after an error.
bool vcs_extend_to(Replica *replica, const char *dir);

// The absolute paths beneath `dir` that differ from the last commit. False after an error.
bool vcs_changes(Context *ctx, const char *dir, StrList *paths);

#endif
