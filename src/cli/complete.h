// What may come next on a command line, for the shells' completion.
#ifndef ENSIGN_CLI_COMPLETE_H
#define ENSIGN_CLI_COMPLETE_H

#include "base/context.h"

// `line` is all that stands before the cursor. Writes each word that its last may become on a line
// of its own, perhaps with a tab and a description. Writes no file, and never asks for the network.
void complete_line(Context *ctx, const char *line, Buf *out);

#endif
