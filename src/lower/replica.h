// A copy of the workspace that plain Cargo can read, for the commands that compile nothing.
//
// Manifests are written in the portable spelling, and all else is linked. Each file lies at its
// whole absolute path beneath one folder, so relative paths lead where they did.
#ifndef ENSIGN_LOWER_REPLICA_H
#define ENSIGN_LOWER_REPLICA_H

#include "lower/site.h"

typedef struct ReplicaFile {
    const char *path; // of the real file, which need not exist
    Toml *toml;       // a manifest, with the real paths; or NULL
    const char *text; // what is written if there is no manifest
    size_t len;
} ReplicaFile;
typedef ReplicaFile *ReplicaFileRef;

typedef struct Replica {
    const Site *site;
    const char *home; // free for scratch files while the replica is open
    const char *dir;  // stands for `/`
    VEC(ReplicaFileRef) files;
    Map by_path;
    StrList deep;         // folders whose subfolders are made for real too, rather than linked
    ReplicaFile *root;    // the manifest beside which the lockfile lies
    ReplicaFile *start;   // the one that Cargo is pointed at
    ReplicaFile *host;    // a member's, on which to hang dependencies; or NULL
    const char *lockfile; // the real path of the one that Cargo will use
    int lock;
} Replica;

// Waits until no other run uses the replica. With `site->locks.only`, that member is replicated as
// a workspace of its own. NULL after an error.
Replica *replica_open(const Site *site);

// Removes its files. `replica` may be NULL.
void replica_close(Replica *replica);

// The entry for a real path: `replica_find` gives NULL if there is none, `replica_file` makes it.
ReplicaFile *replica_find(const Replica *replica, const char *path);
ReplicaFile *replica_file(Replica *replica, const char *path);

// Each adds a manifest, unless it is there. NULL after an error.
ReplicaFile *replica_add_package(Replica *replica, const Manifest *manifest);

// For a manifest that may be irrelevant: NULL, and no error, if it cannot be read.
ReplicaFile *replica_try_manifest(Replica *replica, const char *path);

// Lays the files out afresh. False after an error.
bool replica_write(const Replica *replica);

const char *replica_path(const Replica *replica, const char *path);

// Replaces the replica's paths in Cargo's output, be they plain, in JSON or in URLs, by the real
// ones.
const char *replica_unmap(const Replica *replica, const char *text);

// Each line of a manifest that is a table and says where a package comes from, [patch] included.
typedef VEC(TomlEntry) DependencyLines;
DependencyLines replica_dependency_lines(Arena *arena, const Toml *manifest);

#endif
