// Has Cargo lock or download what a question turns out to need. Each returns false after an error.
#ifndef ENSIGN_SRC_CLI_GAPS_H
#define ENSIGN_SRC_CLI_GAPS_H

#include "cli/session.h"

// Loads `session->graph`, having Cargo update the lockfile first if it is not current.
bool gaps_load_graph(Session *session);

// Has Cargo fill `session->graph->gap`, and loads the graph anew.
bool gaps_fill(Session *session);

// Works on `session->graph`. False after an error, or with its gap set.
typedef bool Attempt(Session *session, void *user);

// Makes the attempt, and again after each gap is filled. `request` has the feature flags.
bool gaps_fill_until(Session *session, const Request *request, Attempt *attempt, void *user);

#endif
