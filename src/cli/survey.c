#include "cli/survey.h"

#include "base/diag.h"
#include "base/text.h"

Session *survey_open(Context *ctx, Options *options) {
    if (!str_eq(options->operands.len ? options->operands.items[0] : NULL, "run")) {
        options_take_mode(options);
    }
    StrList left = options->operands.len ? options->operands : options->invocation.trailing;
    if (left.len) {
        Diag *diag = diag_error(ctx, NO_SPAN, "unexpected argument `%s`", left.items[0]);
        diag_help(diag, "see `ensign %s --help`", options->command->name);
        return NULL;
    }
    Session *session = session_open(ctx, options);
    if (session && session->request.targets.len > 1) {
        Diag *diag = diag_error(ctx, NO_SPAN, "`%s` takes one target platform at a time",
                                options->command->name);
        diag_help(diag, "run it once for each, with `--target`");
        return NULL;
    }
    return session;
}

const char *survey_args(Arena *arena, const Options *options, const char *configuration) {
    static const char kept[] = "target profile release ignore-rust-version split unify "
                               "unify-target-host unify-dev isolate-versions";
    Buf args = {.arena = arena};
    buf_add(&args, configuration);
    VEC_EACH (const GivenFlag, given, options->given) {
        if (str_has_word(kept, given->name)) {
            buf_format(&args, "%s--%s", args.len ? " " : "", given->name);
            if (given->value) {
                buf_format(&args, " %s", text_shell_word(arena, given->value));
            }
        }
    }
    return buf_text(&args);
}
