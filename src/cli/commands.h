// The table of commands.
#ifndef ENSIGN_CLI_COMMANDS_H
#define ENSIGN_CLI_COMMANDS_H

#include "cli/options.h"

// In the order of `ensign --help`; ends with NULL.
extern const CommandSpec *const commands[];

// NULL if ensign has no such command.
const CommandSpec *commands_find(const char *name);

// What stands for any other name: the rest of Cargo's commands, and plug-ins.
const CommandSpec *commands_external(Arena *arena, const char *name);

// Takes the command to plan from `plan`'s operands, and holds the rest of the command line to what
// that command itself takes. False after an error.
bool plan_take_operands(Context *ctx, Options *options);

#endif
