#include "cli/external.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "base/text.h"
#include "cli/cargo_call.h"
#include "cli/commands.h"
#include "lower/lines.h"

#include <string.h>

#define FLAGS_VARIABLE "ENSIGN_PLUGIN_FLAGS"

bool external_is_caller(void) {
    return process_env(FLAGS_VARIABLE) != NULL;
}

StrList external_inherited_flags(Arena *arena, const CommandSpec *command) {
    StrList flags = {0};
    if (external_is_caller() && command->groups & FLAGS_ENSIGN) {
        text_split_words(arena, process_env(FLAGS_VARIABLE), &flags);
    }
    return flags;
}

Command external_cargo(Context *ctx, StrList arguments) {
    const char *cargo = process_find_other(ctx->arena, "cargo");
    Command command = {0};
    command_add(ctx->arena, &command, cargo ? cargo : "cargo", NULL);
    strlist_extend(ctx->arena, &command.argv, arguments);
    return command;
}

int external_become_cargo(Context *ctx, StrList arguments) {
    Command command = external_cargo(ctx, arguments);
    command_exec(ctx, &command);
    return EXIT_ERROR;
}

// The command's name and arguments, without ensign's flags.
static StrList words_of(Arena *arena, const Options *options) {
    StrList words = {0};
    vec_push(arena, &words, options->command->name);
    strlist_extend(arena, &words, options->invocation.as_given);
    strlist_extend(arena, &words, options->invocation.trailing);
    return words;
}

// Cargo looks in its own folder first, unless PATH says where that stands.
static const char *find_plugin(Context *ctx, const char *name) {
    Arena *arena = ctx->arena;
    const Config *config = config_load(ctx, ctx->cwd, (StrList){0});
    const char *file = str_concat(arena, "cargo-", name, NULL);
    const char *bin = config ? path_join(arena, config_cargo_home(config), "bin") : NULL;
    const char *path = process_env("PATH");
    if (bin && !strlist_has(str_split(arena, path ? path : "", ":"), bin) &&
        fs_info(path_join(arena, bin, file)).executable) {
        return path_join(arena, bin, file);
    }
    return config ? process_find(arena, file) : NULL;
}

// The same arguments, read for the flags that lead to a workspace too. NULL after an error.
static Options *parse_again(Context *ctx, const Options *given) {
    CommandSpec *command = arena_copy(ctx->arena, given->command, sizeof(CommandSpec));
    command->groups |= FLAGS_WORKSPACE;
    Options *options = NEW(ctx->arena, Options);
    return options_parse(ctx, command, given->self, given->arguments, options) ? options : NULL;
}

// A misspelt setting is an error here, as the plug-in's own calls may each see only a part of the
// workspace. Where there is no workspace to check it against, the plug-in has the last word.
static bool check_settings(Context *ctx, const Options *given) {
    Options *options = parse_again(ctx, given);
    Session *session = options ? session_open(ctx, options) : NULL;
    ctx->diags.len = 0;
    Plan *plan = NULL;
    return !session || cargo_call_survey(session, true, &plan);
}

static int run_plugin(Context *ctx, Options *options) {
    Arena *arena = ctx->arena;
    const char *plugin = find_plugin(ctx, options->command->name);
    if (!plugin) {
        return diag_error_count(ctx) ? EXIT_ERROR
                                     : external_become_cargo(ctx, words_of(arena, options));
    }
    if (options_has(options, "globals") && !external_is_caller() && !check_settings(ctx, options)) {
        return EXIT_ERROR;
    }
    StrList flags = {0};
    VEC_EACH (const GivenFlag, given, options->given) {
        const char *flag =
            str_concat(arena, "--", given->name, given->value ? "=" : NULL, given->value, NULL);
        vec_push(arena, &flags, text_shell_word(arena, flag));
    }
    Command command = {0};
    command_add(arena, &command, plugin, NULL);
    strlist_extend(arena, &command.argv, words_of(arena, options));
    command_set_env(arena, &command, "CARGO", options->self);
    command_set_env(arena, &command, FLAGS_VARIABLE, str_join(arena, flags, " "));
    command_exec(ctx, &command);
    return EXIT_ERROR;
}

static int run_on_workspace(Context *ctx, const Options *given) {
    Options *options = parse_again(ctx, given);
    if (options && options->help) {
        return external_become_cargo(ctx, words_of(ctx->arena, given));
    }
    Session *session = options ? session_open(ctx, options) : NULL;
    if (!session) {
        return EXIT_ERROR;
    }
    Errand errand = cargo_call_errand(session);
    return cargo_call_finish(&errand);
}

// Having added a member, Cargo reads the workspace, and warns at length if it cannot.
static void drop_workspace_warning(void *user, Arena *scratch, Stream stream, const char *line,
                                   size_t len) {
    (void)scratch;
    bool *dropping = user;
    *dropping |= strstr(line, "may not work due to invalid workspace configuration") != NULL;
    if (!*dropping) {
        process_write(stream, line, len);
    }
}

static int run_new(Context *ctx, const Options *options) {
    const Config *config = config_load(ctx, ctx->cwd, (StrList){0});
    const Workspace *workspace = config ? workspace_load(ctx, config, NULL, NULL) : NULL;
    ctx->diags.len = 0;
    if (!workspace || !workspace->native) {
        return external_become_cargo(ctx, words_of(ctx->arena, options));
    }
    bool dropping = false;
    Lines lines = {ctx->arena, drop_workspace_warning, &dropping};
    Command command = external_cargo(ctx, words_of(ctx->arena, options));
    return command_stream(
        ctx, &command, (Pipes){false, true, lines_feed, &lines, process_is_terminal(STREAM_ERR)});
}

static int run_external(Context *ctx, Options *options) {
    const char *name = options->command->name;
    if (str_has_word("pkgid read-manifest verify-project", name) ||
        (str_eq(name, "locate-project") && strlist_has(options->arguments, "--workspace"))) {
        return run_on_workspace(ctx, options);
    }
    if (str_has_word("init new", name)) {
        return run_new(ctx, options);
    }
    if (str_has_word(
            "config help info locate-project login logout owner search uninstall version yank",
            name)) {
        return external_become_cargo(ctx, words_of(ctx->arena, options));
    }
    return run_plugin(ctx, options);
}

const CommandSpec external_command = {
    .name = "",
    .groups = FLAGS_ENSIGN,
    .forwards = true,
    .run = run_external,
};

// rustfmt reads both spellings; only the `cargo metadata` that it calls would not.
static const Flag fmt_flags[] = {{"help", 'h', NULL, "Print help"}, {0}};

const CommandSpec fmt_command = {
    .name = "fmt",
    .operands = "[FLAGS...] [-- RUSTFMT FLAGS...]",
    .summary = "Format the sources with rustfmt",
    .example = "ensign fmt --all --check",
    .flags = fmt_flags,
    .forwards = true,
    .run = run_plugin,
};
