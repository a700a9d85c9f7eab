// `ensign diff`: what differs between two plans, each given as one argument.
#include "explain/diff.h"

#include "base/diag.h"
#include "base/text.h"
#include "cli/commands.h"
#include "cli/explaining.h"

#include <string.h>

#define PLAN_COUNT 2

// The flag that `argument` is all of, if `diff` itself or both plans could take it.
static const Flag *outer_flag(Arena *arena, const char *argument) {
    static const CommandSpec outer = {.groups = FLAGS_COMMON | FLAGS_MANIFEST | FLAGS_FORMAT};
    if (strspn(argument, "-qv") == strlen(argument) && argument[0] == '-') {
        return options_find_flag(&outer, "verbose");
    }
    const char *name = str_after(argument, "--");
    return name && !strchr(name, ' ')
               ? options_find_flag(&outer, str_slice(arena, name, strcspn(name, "=")))
               : NULL;
}

// The plans' arguments start with dashes too. A lone `--manifest-path=PATH` is one of them only if
// there would be too few otherwise.
static void sort_arguments(Arena *arena, StrList arguments, bool greedy, StrList *plans,
                           StrList *shared) {
    *plans = *shared = (StrList){0};
    bool is_value = false;
    VEC_EACH (const Str, argument, arguments) {
        const Flag *flag = is_value ? NULL : outer_flag(arena, *argument);
        bool attached = strchr(*argument, '=') != NULL;
        if (is_value || (flag && (greedy || !attached || str_eq(flag->name, "format")))) {
            vec_push(arena, shared, *argument);
            is_value = flag && flag->value && !attached;
        } else if (!str_eq(*argument, "--")) {
            vec_push(arena, plans, *argument);
        }
    }
}

static const Plan *plan_for(Context *ctx, const char *self, StrList shared, const char *text) {
    StrList arguments = {0};
    strlist_extend(ctx->arena, &arguments, shared);
    if (!text_split_words(ctx->arena, text, &arguments)) {
        diag_error(ctx, NO_SPAN, "a quote is left open in `%s`", text);
        return NULL;
    }
    Options *options = NEW(ctx->arena, Options);
    const Plan *plan = options_parse(ctx, commands_find("plan"), self, arguments, options) &&
                               plan_take_operands(ctx, options)
                           ? explaining_plan(explaining_open(ctx, options))
                           : NULL;
    if (!plan && ctx->diags.len) {
        diag_note(*vec_last(&ctx->diags), "in the plan for `%s`", text);
    }
    return plan;
}

static int run_diff(Context *ctx, Options *options) {
    StrList texts;
    StrList shared;
    sort_arguments(ctx->arena, options->arguments, true, &texts, &shared);
    if (texts.len < PLAN_COUNT) {
        sort_arguments(ctx->arena, options->arguments, false, &texts, &shared);
    }
    if (texts.len != PLAN_COUNT) {
        Diag *diag =
            diag_error(ctx, NO_SPAN, "`diff` takes two plans, but was given %u", texts.len);
        diag_help(diag, "quote each as one argument: `ensign diff '' '-p app --release'`");
        return EXIT_ERROR;
    }
    const Plan *before = plan_for(ctx, options->self, shared, texts.items[0]);
    const Plan *after = before ? plan_for(ctx, options->self, shared, texts.items[1]) : NULL;
    if (!after) {
        return EXIT_ERROR;
    }
    Diff diff = diff_plans(ctx->arena, before, after);
    if (options->json) {
        return explaining_print_record(ctx, options, diff_record(ctx, &diff));
    }
    Buf out = {.arena = ctx->arena};
    diff_print(ctx, &diff, options->verbose > 0, &out);
    return explaining_print(ctx, options, &out);
}

const CommandSpec diff_command = {
    .name = "diff",
    .operands = "'ARGS' 'ARGS'",
    .summary = "Compare two plans: what differs, why, and how much it rebuilds",
    .example = "ensign diff '-p app' 'test --workspace --globals sys=static'",
    .groups = FLAGS_COMMON | FLAGS_FORMAT,
    .dashed_operands = true,
    .run = run_diff,
};
