// `clean`
#include "cli/commands.h"

#include "cli/cargo_call.h"

static int run_clean(Context *ctx, Options *options) {
    Session *session = session_open(ctx, options);
    if (!session) {
        return EXIT_ERROR;
    }
    Errand errand = cargo_call_errand(session);
    return cargo_call_finish(&errand);
}

static const Flag clean_flags[] = {
    {"package", 'p', "SPEC", "Only this package's files, for all values"},
    {"workspace", 0, NULL, "Only the members' files"},
    {"doc", 0, NULL, "Only the documentation"},
    {"release", 'r', NULL, "Only the release profile's files"},
    {"profile", 0, "NAME", "Only this profile's files"},
    {"target", 0, "TRIPLE", "Only this platform's files"},
    {"dry-run", 'n', NULL, "Remove nothing"},
    {0},
};

const CommandSpec clean_command = {
    .name = "clean",
    .summary = "Remove what was built",
    .example = "ensign clean -p libz-sys",
    .groups = FLAGS_WORKSPACE,
    .flags = clean_flags,
    .forwards = true,
    .run = run_clean,
};
