// What `prove` and `matrix` share: both ask about all configurations, and print command lines.
#ifndef ENSIGN_CLI_SURVEY_H
#define ENSIGN_CLI_SURVEY_H

#include "cli/session.h"

#define SURVEY_OPERANDS "[build|check|test|bench|doc]"
#define SURVEY_GROUPS ((FLAGS_PLAN & ~FLAGS_TARGETS) | FLAGS_FORMAT)
#define SURVEY_WITHOUT                                                      \
    "all-features as-dependency-of jobs keep-going message-format timings " \
    "future-incompat-report"

// Takes the operand as the request's mode, and opens the session. NULL after an error.
Session *survey_open(Context *ctx, Options *options);

// A configuration's flags, then those of the user's that it means something else without.
const char *survey_args(Arena *arena, const Options *options, const char *configuration);

#endif
