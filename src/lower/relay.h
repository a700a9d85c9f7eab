// Runs Cargo and passes on what it says as it comes, but keeps an error back: ensign may yet find a
// way round it.
#ifndef ENSIGN_LOWER_RELAY_H
#define ENSIGN_LOWER_RELAY_H

#include "lower/replica.h"

// The packages that ensign adds to a replica have names that start with this. They are not shown.
#define RELAY_HIDDEN_PREFIX "ensign-pin"

typedef struct Relay {
    const Site *site;
    const Replica *replica;  // whose paths are mapped back; or NULL
    bool terse;              // show progress only, as the command that follows repeats the warnings
    Buf *out;                // captures stdout; or NULL
    StrList said;            // by earlier attempts, and so not said again
    const char *error;       // as Cargo wrote it, to the end; "" if there was none
    const char *plain_error; // without colours
} Relay;

// Returns the exit status.
int relay_run(Relay *relay, Command command);

// Shows the error that was kept back.
void relay_report(const Relay *relay);

#endif
