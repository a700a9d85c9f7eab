// Gets Cargo past two kinds of package that it refuses to lock: those in a git repository whose
// manifests it cannot read, and two that have one `links`.
//
// In the replica, a path package with an acceptable manifest stands in for each. Lockfiles are
// translated on the way in and out, so that they name the real source.
#ifndef ENSIGN_LOWER_STAND_IN_H
#define ENSIGN_LOWER_STAND_IN_H

#include "cargo/lockfile.h"
#include "lower/relay.h"

typedef struct StandIn {
    Name name;
    Name version; // NULL for any: a repository has one package of each name
    Name source;  // as in a lockfile
    const char *checksum;
    const char *dir;
} StandIn;

typedef struct StandIns {
    VEC(StandIn) list;
    bool links_hidden;

    // Which repositories move to their newest commit, or to `precise`, though they are locked.
    bool update_all;
    StrList update_names;
    const char *precise;
} StandIns;

// Whether stand-ins might get round this error of Cargo's.
bool stand_ins_may_help(const char *error);

// Changes the replica in answer to the relay's error. False if that cannot help. `lockfile` may be
// NULL.
bool stand_ins_add(StandIns *stand_ins, Replica *replica, const Relay *relay,
                   const Lockfile *lockfile);

// The stand-in that a path package in the replica is, or NULL.
const StandIn *stand_ins_find(const StandIns *stand_ins, const Site *site, Name name, Name version);

// The lockfile's edges must be expanded.
void stand_ins_enter(const StandIns *stand_ins, Lockfile *lockfile);
void stand_ins_leave(const StandIns *stand_ins, const Site *site, Lockfile *lockfile);

#endif
