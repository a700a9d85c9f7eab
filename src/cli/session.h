// What most commands start from: the configuration, the workspace, the toolchain and the request.
#ifndef ENSIGN_CLI_SESSION_H
#define ENSIGN_CLI_SESSION_H

#include "cli/options.h"

typedef struct Session {
    Context *ctx;
    Options *options;
    Site site;
    Toolchain toolchain;
    Request request; // the flags, with the configuration and the manifest behind them
    Graph *graph;    // NULL until planning.h loads it
    bool isolate_versions;
    const char *own_extra; // ensign.lock, while `site.locks.extra` is a copy with more in it
} Session;

// Reads the configuration, the manifests and the toolchain. NULL after an error.
Session *session_open(Context *ctx, Options *options);

// The members that the flags select. Reads no lockfile. False after an error.
bool session_select_members(const Session *session, ManifestList *members);

// Turns to the lockfiles that a member has under `isolate-versions`.
void session_use_lockfile(Session *session, const Manifest *member);

#endif
