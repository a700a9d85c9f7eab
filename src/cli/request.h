// Completes what the flags ask for with the environment, the configuration and the root manifest.
#ifndef ENSIGN_CLI_REQUEST_H
#define ENSIGN_CLI_REQUEST_H

#include "cli/session.h"

// Fills `session->request` and `session->isolate_versions`. False after an error.
bool request_complete(Session *session);

#endif
