// `ensign why`: the manifest lines behind a package, a feature or a global.
#include "explain/why.h"

#include "base/diag.h"
#include "cli/explaining.h"

static bool read_query(Context *ctx, Options *options, Query *query) {
    if (!explaining_take_mode(ctx, options, 1)) {
        return false;
    }
    if (!options->operands.len) {
        Diag *diag = diag_error(ctx, NO_SPAN, "`why` needs something to explain");
        diag_help(diag, "ask about `PKG`, `PKG/FEATURE` or `global::NAME`");
        return false;
    }
    const char *text = options->operands.items[0];
    const char *side = options_value(options, "side");
    if (side && !str_eq(side, side_name(SIDE_HOST)) && !str_eq(side, side_name(SIDE_TARGET))) {
        diag_error(ctx, NO_SPAN, "`--side` takes `target` or `host`, not `%s`", side);
        return false;
    }
    return why_parse(ctx, side ? str_format(ctx->arena, "%s:%s", side, text) : text, query);
}

static int run_why(Context *ctx, Options *options) {
    Query query = {0};
    const Plan *plan =
        read_query(ctx, options, &query) ? explaining_plan(explaining_open(ctx, options)) : NULL;
    Explanation explanation = {0};
    if (!plan || !why_explain(ctx, plan, &query, &explanation)) {
        return EXIT_ERROR;
    }
    if (options->json) {
        return explaining_print_record(ctx, options, why_record(ctx, &explanation));
    }
    Buf out = {.arena = ctx->arena};
    why_print(ctx, &explanation, options->verbose > 0, &out);
    return explaining_print(ctx, options, &out);
}

static const Flag why_flags[] = {
    {"side", 0, "SIDE", "Explain only one side: target or host", .once = true},
    {0},
};

const CommandSpec why_command = {
    .name = "why",
    .operands = EXPLAINING_MODES " PKG[/FEATURE]|global::NAME",
    .summary = "Show the manifest lines behind a package, a feature or a global",
    .example = "ensign why serde/std -p firmware",
    .groups = FLAGS_PLAN | FLAGS_FORMAT,
    .without = EXPLAINING_WITHOUT,
    .flags = why_flags,
    .run = run_why,
};
