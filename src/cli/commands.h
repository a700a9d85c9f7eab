// The table of commands. Each is defined in a file of its own.
#ifndef ENSIGN_CLI_COMMANDS_H
#define ENSIGN_CLI_COMMANDS_H

#include "cli/options.h"

// In the order of `ensign --help`; ends with NULL.
extern const CommandSpec *const commands[];

// NULL if ensign has no such command.
const CommandSpec *commands_find(const char *name);

#endif
