// A tree of files in which to find a release: a folder, or a git revision.
#ifndef ENSIGN_EXPLAIN_COMPAT_TREE_H
#define ENSIGN_EXPLAIN_COMPAT_TREE_H

#include "explain/compat_release.h"

typedef struct ReleaseTree {
    Context *ctx;
    const char *dir;        // absolute; in a revision, `/` is the top of the repository
    const char *repository; // a folder of the work tree; NULL if this is no revision
    const char *revision;   // as the user wrote it
    const char *commit;
    bool listed;
    StrList manifests;
    Map parsed; // by path
} ReleaseTree;

ReleaseTree release_tree_of_dir(Context *ctx, const char *dir);

// What `dir` held at a revision. False, with no diagnostic, if git knows no such revision there.
bool release_tree_of_revision(Context *ctx, const char *dir, const char *revision,
                              ReleaseTree *tree);

// The package of that name, which is looked for at `hint` beneath the tree's folder first. With a
// NULL `name`, any package at `hint`. NULL if there is none, or after an error.
Release *release_tree_find(ReleaseTree *tree, const char *name, const char *hint);

#endif
