// The text of `--help`, made from the command table.
#ifndef ENSIGN_CLI_HELP_H
#define ENSIGN_CLI_HELP_H

#include "cli/options.h"

// What ensign is, in one line.
#define HELP_TAGLINE "Global settings, exclusive features and feature unification for Cargo"

void help_overview(Buf *out);
void help_command(Buf *out, const CommandSpec *command);

// Flags that stand under one heading.
typedef struct HelpSection {
    const char *title;
    VEC(Flag) flags;
} HelpSection;
typedef VEC(HelpSection) HelpSectionList;

// All flags of a command, its own first. The manual pages and completions list the same.
HelpSectionList help_sections(Arena *arena, const CommandSpec *command);

// "[OPTIONS] PKG[/FEATURE]"
const char *help_usage(Arena *arena, const CommandSpec *command);

// What follows a flag's name: " <PATH>", or nothing.
const char *help_value(Arena *arena, const Flag *flag);

#endif
