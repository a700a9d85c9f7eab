// What the flags that `options_parse` found mean.
#ifndef ENSIGN_CLI_OPTIONS_MEANING_H
#define ENSIGN_CLI_OPTIONS_MEANING_H

#include "cli/options.h"

// Checks `options->given`, and fills in the request and the switches. False after an error.
bool options_interpret(Context *ctx, Options *options);

#endif
