// `ensign plan`: resolves and checks, and shows what would be built.
#include "explain/plan.h"
#include "base/diag.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/planning.h"

bool plan_take_operands(Context *ctx, Options *options) {
    options_take_mode(options);
    options->request.has_test_name = options->request.mode == MODE_TEST && options->operands.len;
    const CommandSpec *planned = commands_find(mode_name(options->request.mode));
    VEC_EACH (const GivenFlag, given, options->given) {
        if (!str_eq(given->name, "format") && !options_find_flag(planned, given->name)) {
            diag_error(ctx, NO_SPAN, "`%s` does not take `--%s`", planned->name, given->name);
            return false;
        }
    }
    uint32_t allowed = options->request.mode == MODE_RUN ? UINT32_MAX : planned->operands != NULL;
    if (options->operands.len > allowed) {
        const char *operand = options->operands.items[allowed];
        Diag *diag = diag_error(ctx, NO_SPAN, "unexpected argument `%s`", operand);
        diag_suggest(diag, operand, str_split(ctx->arena, "build check test bench doc run", " "));
        return false;
    }
    return true;
}

static int run_plan(Context *ctx, Options *options) {
    Session *session = plan_take_operands(ctx, options) ? session_open(ctx, options) : NULL;
    const Plan *plan = session ? planning_whole(session) : NULL;
    if (!plan) {
        return EXIT_ERROR;
    }
    Buf out = {.arena = ctx->arena};
    if (options->json) {
        plan_write_json(&out, plan);
    } else {
        plan_write_text(&out, plan);
    }
    output_flush(ctx, options);
    return output_print(&out);
}

static const Flag plan_flags[] = {
    {"doc", 0, NULL, "With `test`, only the library's documentation tests", .once = true},
    {"no-run", .once = true},
    {"no-fail-fast", .once = true},
    {"open", .once = true},
    {"no-deps", .once = true},
    {"document-private-items", .once = true},
    {0},
};

const CommandSpec plan_command = {
    .name = "plan",
    .operands = "[build|check|test|bench|doc|run]",
    .summary = "Resolve and check, and show what would be built",
    .example = "ensign plan test --workspace --format json",
    .groups = FLAGS_PLAN | FLAGS_FORMAT,
    .flags = plan_flags,
    .run = run_plan,
};
