// `ensign globals`, which bare `--globals` runs too.
#include "cli/explaining.h"
#include "explain/subscribers.h"

// With bare `--globals` the options are another command's, whose operands may be anything.
static bool take_mode(Context *ctx, Options *options) {
    const char *command = options->command->name;
    if (str_eq(command, "globals")) {
        return explaining_take_mode(ctx, options, 0);
    }
    if (!mode_parse(command, &options->request.mode)) {
        options_take_mode(options);
    }
    return true;
}

static int run_globals(Context *ctx, Options *options) {
    if (!take_mode(ctx, options)) {
        return EXIT_ERROR;
    }
    const Plan *plan = explaining_plan(explaining_open(ctx, options));
    if (!plan) {
        return EXIT_ERROR;
    }
    SubscribedList globals = subscribers_gather(ctx->arena, plan);
    if (options->json) {
        json_t *record = json_pack("{so}", "globals", subscribers_record(ctx, globals));
        return explaining_print_record(ctx, options, record);
    }
    Buf out = {.arena = ctx->arena};
    subscribers_print(ctx, globals, &out);
    return explaining_print(ctx, options, &out);
}

const CommandSpec globals_command = {
    .name = "globals",
    .operands = EXPLAINING_MODES,
    .summary = "List the build's globals, their values and who chose them",
    .example = "ensign globals -p app --release",
    .groups = FLAGS_PLAN | FLAGS_FORMAT,
    .without = EXPLAINING_WITHOUT,
    .run = run_globals,
};
