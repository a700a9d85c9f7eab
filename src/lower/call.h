// A call from Cargo for one package: to compile it, to run its build script, or to run it.
#ifndef ENSIGN_LOWER_CALL_H
#define ENSIGN_LOWER_CALL_H

#include "lower/handoff.h"
#include "lower/label.h"

// The exit status of a call that ensign itself fails.
#define CALL_FAILED 1

// The package's folder in the shadow; NULL if the call is for a package elsewhere.
const char *call_shadow_dir(void);

// Gives a command the variables that the package would have had from Cargo without a shadow.
void call_restore_package(Arena *arena, const Label *label, Command *command);

// The status to exit with, for that of a child. Does not return if a signal ended that.
int call_status(int status);

#endif
