// Plans for a session, with one lockfile or with one for each member.
#ifndef ENSIGN_SRC_CLI_PLANNING_H
#define ENSIGN_SRC_CLI_PLANNING_H

#include "cli/gaps.h"

// Loads `session->graph`; under `isolate-versions`, that of the one member that is selected.
bool planning_load_graph(Session *session);

// Loads the graph and makes the attempt, again after each gap is filled. False after an error.
bool planning_attempt(Session *session, Attempt *attempt, void *user);

// Plans `request`, filling gaps as they appear. NULL after an error.
Plan *planning_request(Session *session, const Request *request);

// A plan, and the lockfiles that it was made from.
typedef struct Part {
    Site site;
    Plan *plan;
} Part;
typedef VEC(Part) PartList;

// Plans the session's request. There is one part, or under `isolate-versions` one for each selected
// member; there, `planning_request` takes only a single member. False after an error.
bool planning_parts(Session *session, PartList *parts);

// The same as one plan, for showing. NULL after an error.
Plan *planning_whole(Session *session);

#endif
