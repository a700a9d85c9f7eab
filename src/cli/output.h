// What commands print: diagnostics, results and status lines.
#ifndef ENSIGN_SRC_CLI_OUTPUT_H
#define ENSIGN_SRC_CLI_OUTPUT_H

#include "cli/options.h"

// Prints the diagnostics collected so far. `main` does so once more at the end.
void output_flush(Context *ctx, const Options *options);

// Writes a command's result to stdout, and returns the exit status.
int output_print(const Buf *text);

// The exit status after a write to stdout has failed. A reader that has had enough is no error.
int output_failed(Arena *arena);

// A line in Cargo's style on stderr, such as "    Checking 3 configurations", unless `--quiet`.
PRINTF_LIKE(4, 5)
void output_status(Context *ctx, const Options *options, const char *verb, const char *format, ...);

// JSON messages name a package and a target, though ours are about the build as a whole. This gives
// the text for `Options.subject`.
const char *output_subject(Context *ctx, const Workspace *workspace);

#endif
