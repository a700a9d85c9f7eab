// Runs one of Cargo's commands that read the workspace but compile none of it: in place if Cargo
// can read it, otherwise on the replica, from where the lockfile is copied back.
#ifndef ENSIGN_LOWER_ERRAND_H
#define ENSIGN_LOWER_ERRAND_H

#include "lower/stand_in.h"

typedef struct Errand {
    Relay relay;
    const char *subcommand;
    StrList arguments; // without the common flags, `--locked` and `--manifest-path`
    Replica *replica;  // opened when it is needed
    StandIns stand_ins;
    bool once;    // the command changes files, so it is not tried again with stand-ins
    bool dry_run; // the lockfile is not copied back

    // A lockfile to start from in place of the user's, with its edges expanded. What Cargo makes of
    // it is not copied back, but put here.
    Lockfile *lockfile;
} Errand;

Errand errand_new(const Site *site, const char *subcommand, StrList arguments);

// Makes the errand use the replica, which the caller may then change. NULL after an error.
Replica *errand_replica(Errand *errand);

// Returns Cargo's exit status, or STATUS_NOT_STARTED after an error of our own. Cargo's error is
// still in the relay.
int errand_run(Errand *errand);

// Shows Cargo's error unless `status` is 0, closes the replica, and returns a status to exit with.
int errand_finish(Errand *errand, int status);

// Replaces one of the user's files, unless it has these contents. False after an error.
bool errand_save(const Site *site, const char *path, const char *text, size_t len);

#endif
