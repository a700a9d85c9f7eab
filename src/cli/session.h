// The steps that commands share: read the workspace, then plan, calling on Cargo only to fill gaps.
#ifndef ENSIGN_CLI_SESSION_H
#define ENSIGN_CLI_SESSION_H

#include "cli/options.h"

typedef struct Session {
    Context *ctx;
    Options *options;
    Site site;
    Toolchain toolchain;
    Request request; // the flags, with the configuration and the manifest behind them
    Graph *graph;    // NULL until `session_load_graph` or `session_plan`
    bool isolate_versions;
    const char *own_extra; // ensign.lock, while `site.locks.extra` is a copy with more in it
} Session;

// Reads the configuration, the manifests and the toolchain. NULL after an error.
Session *session_open(Context *ctx, Options *options);

// A graph of the members alone, without edges, for which no lockfile is needed.
Graph *session_member_graph(const Session *session);

// The members that the flags select. Reads no lockfile. False after an error.
bool session_select_members(const Session *session, ManifestList *members);

// Turns to the lockfiles that a member has under `isolate-versions`.
void session_use_lockfile(Session *session, const Manifest *member);

// Loads `session->graph`, having Cargo update the lockfile first if it is not current.
bool session_load_graph(Session *session);

// Has Cargo fill `session->graph->gap`, and loads the graph anew. False after an error.
bool session_fill_gap(Session *session);

// Works on `session->graph`. False after an error, or with its gap set.
typedef bool Attempt(Session *session, void *user);

// Loads the graph and makes the attempt, again after each gap is filled. False after an error.
bool session_attempt(Session *session, Attempt *attempt, void *user);

// Plans `request`, filling gaps as they appear. NULL after an error.
Plan *session_plan(Session *session, const Request *request);

// A plan, and the lockfiles that it was made from.
typedef struct Part {
    Site site;
    Plan *plan;
} Part;
typedef VEC(Part) PartList;

// Plans the session's request. There is one part, or under `isolate-versions` one for each selected
// member; there, `session_plan` takes only a single member. False after an error.
bool session_plan_parts(Session *session, PartList *parts);

// The same as one plan, for showing. NULL after an error.
Plan *session_plan_whole(Session *session);

// Prints the diagnostics collected so far. `main` does so once more at the end.
void session_flush(Context *ctx, const Options *options);

// Writes a command's result to stdout, and returns the exit status.
int session_print(const Buf *text);

// The exit status after a write to stdout has failed. A reader that has had enough is no error.
int session_output_failed(Arena *arena);

// A line in Cargo's style on stderr, such as "    Checking 3 configurations", unless `--quiet`.
PRINTF_LIKE(4, 5)
void session_status(Context *ctx, const Options *options, const char *verb, const char *format,
                    ...);

#endif
