// What the flags that `options_parse` found mean.
#ifndef ENSIGN_CLI_OPTIONS_MEANING_H
#define ENSIGN_CLI_OPTIONS_MEANING_H

#include "cli/options.h"

// The values of flags. Their order is their meaning.
#define COLOR_CHOICES "auto always never"
#define FORMAT_CHOICES "human json"
#define MESSAGE_FORMAT_CHOICES \
    "human short json json-diagnostic-short json-diagnostic-rendered-ansi json-render-diagnostics"
#define UNIFY_CHOICES "selected workspace package"
#define UNIFY_SIDES_CHOICES "none unify-if-both replicate-target-on-host auto"

// Checks `options->given`, and fills in the request and the switches. False after an error.
bool options_interpret(Context *ctx, Options *options);

#endif
