// Commands that are not ensign's: the rest of Cargo's own, and plug-ins.
//
// A plug-in gets ensign as its `CARGO`. The flags of ensign's that it was given travel in the
// environment, and count in each call that it makes.
#ifndef ENSIGN_CLI_EXTERNAL_H
#define ENSIGN_CLI_EXTERNAL_H

#include "cli/options.h"

// Whether a plug-in has called us in place of Cargo.
bool external_is_caller(void);

// The flags that the calling plug-in was given, if `command` takes them.
StrList external_inherited_flags(Arena *arena, const CommandSpec *command);

// The real Cargo with these arguments, for where there is no workspace.
Command external_cargo(Context *ctx, StrList arguments);

// Becomes it. Returns only after an error.
int external_become_cargo(Context *ctx, StrList arguments);

#endif
