// `ensign completions`: prints a shell's script, which calls back with `--line` on each Tab.
#include "base/diag.h"
#include "base/embedded.h"
#include "cli/commands.h"
#include "cli/complete.h"
#include "cli/output.h"
#include "cli/session.h"

extern const EmbeddedFile completion_scripts[];

static int run_completions(Context *ctx, Options *options) {
    Buf out = {.arena = ctx->arena};
    if (options_has(options, "line")) {
        complete_line(ctx, options_value(options, "line"), &out);
        return output_print(&out);
    }
    StrList shells = {0};
    for (const EmbeddedFile *script = completion_scripts; script->name; script++) {
        vec_push(ctx->arena, &shells, str_after(script->name, "ensign."));
        if (options->operands.len == 1 && str_eq(options->operands.items[0], *vec_last(&shells))) {
            buf_write(&out, script->text, script->len);
            return output_print(&out);
        }
    }
    diag_error(ctx, NO_SPAN, "`completions` takes one of %s", str_join_quoted(ctx->arena, shells));
    return EXIT_ERROR;
}

static const Flag completions_flags[] = {{"line", 0, "TEXT", NULL}, {0}};

const CommandSpec completions_command = {
    .name = "completions",
    .operands = "bash|fish|zsh",
    .summary = "Print a shell's script for completing commands, flags, globals and their values",
    .example = "ensign completions fish > ~/.config/fish/completions/ensign.fish",
    .groups = FLAGS_COMMON,
    .flags = completions_flags,
    .run = run_completions,
    .without = "config locked offline frozen",
};
