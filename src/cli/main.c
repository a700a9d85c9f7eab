// Finds the command that the arguments name, and runs it.
#include "base/diag.h"
#include "base/fs.h"
#include "cli/commands.h"
#include "cli/external.h"
#include "cli/help.h"
#include "cli/output.h"
#include "cli/session.h"

// The command line, cut at the command's name.
typedef struct Call {
    StrList leading; // flags before the name
    const char *name;
    StrList arguments;
} Call;

static Call split_call(Arena *arena, StrList words) {
    Call call = {0};
    bool is_value = false;
    VEC_EACH (const Str, word, words) {
        if (call.name) {
            vec_push(arena, &call.arguments, *word);
        } else if (is_value || (*word)[0] == '-') {
            vec_push(arena, &call.leading, *word);
            is_value = str_eq(*word, "--color") || str_eq(*word, "--config") || str_eq(*word, "-Z");
        } else {
            call.name = *word;
        }
    }
    return call;
}

static const CommandSpec leading_flags = {.name = "", .groups = FLAGS_COMMON, .forwards = true};

// What an alias stands for: the user's in Cargo's configuration, or one of Cargo's own.
static StrList expand_alias(Context *ctx, const Config *config, const char *name) {
    static const char *const built_in[][2] = {{"b", "build"}, {"c", "check"}, {"d", "doc"},
                                              {"r", "run"},   {"t", "test"},  {"rm", "remove"}};
    StrList words = config_list(config, str_format(ctx->arena, "alias.%s", name));
    for (size_t i = 0; !words.len && i < COUNT_OF(built_in); i++) {
        if (str_eq(name, built_in[i][0])) {
            vec_push(ctx->arena, &words, built_in[i][1]);
        }
    }
    return words;
}

static bool expand_aliases(Context *ctx, Call *call) {
    Arena *arena = ctx->arena;
    if (!call->name || commands_find(call->name)) {
        return true;
    }
    Options leading;
    const Config *config =
        options_parse(ctx, &leading_flags, NULL, call->leading, &leading)
            ? config_load(ctx, ctx->cwd, options_values(arena, &leading, "config"))
            : NULL;
    StrList seen = {0};
    while (config && call->name && !commands_find(call->name)) {
        StrList expansion = expand_alias(ctx, config, call->name);
        if (!expansion.len) {
            break;
        }
        if (strlist_has(seen, call->name)) {
            diag_error(ctx, NO_SPAN, "the alias `%s` stands for itself: %s -> %s", call->name,
                       str_join(arena, seen, " -> "), call->name);
            return false;
        }
        vec_push(arena, &seen, call->name);
        StrList words = call->leading;
        // An alias written for Cargo may itself call `cargo ensign`.
        uint32_t skipped = str_eq(expansion.items[0], "ensign");
        strlist_extend(arena, &words,
                       (StrList){expansion.items + skipped, expansion.len - skipped});
        strlist_extend(arena, &words, call->arguments);
        *call = split_call(arena, words);
    }
    return config != NULL;
}

static int run_without_command(Context *ctx, StrList flags) {
    if (external_is_caller()) {
        return external_become_cargo(ctx, flags); // a plug-in wants Cargo's version, not ours
    }
    Buf out = {.arena = ctx->arena};
    if (strlist_has(flags, "--version") || strlist_has(flags, "-V") || strlist_has(flags, "-vV") ||
        strlist_has(flags, "-Vv")) {
        buf_add(&out, "ensign " ENSIGN_VERSION "\n");
        return output_print(&out);
    }
    Options options;
    if (!options_parse(ctx, &leading_flags, NULL, flags, &options)) {
        return EXIT_ERROR;
    }
    StrList unknown = options.invocation.other_flags;
    if (unknown.len && !str_eq(unknown.items[0], "--list")) {
        Diag *diag = diag_error(ctx, NO_SPAN, "unexpected argument `%s`", unknown.items[0]);
        diag_help(diag, "see `ensign --help`");
        return EXIT_ERROR;
    }
    help_overview(&out);
    return output_print(&out);
}

static bool has_bare_globals(const Options *options) {
    VEC_EACH (const GivenFlag, given, options->given) {
        if (str_eq(given->name, "globals") && !given->value) {
            return true;
        }
    }
    return false;
}

static int run_call(Context *ctx, const char *self, Call call, Options *options) {
    if (str_eq(call.name, "help") &&
        (!call.arguments.len || commands_find(call.arguments.items[0]))) {
        call.name = call.arguments.len ? call.arguments.items[0] : NULL;
        call.arguments = str_split(ctx->arena, "--help", " ");
    } else if (!expand_aliases(ctx, &call)) {
        return EXIT_ERROR;
    }
    if (!call.name) {
        return run_without_command(ctx, call.leading);
    }
    const CommandSpec *own = commands_find(call.name);
    const CommandSpec *command = own ? own : commands_external(ctx->arena, call.name);
    StrList arguments = external_inherited_flags(ctx->arena, command);
    strlist_extend(ctx->arena, &arguments, call.leading);
    strlist_extend(ctx->arena, &arguments, call.arguments);
    if (!options_parse(ctx, command, self, arguments, options)) {
        return EXIT_ERROR;
    }
    // A plug-in may build one package at a time; its settings were checked when it was started.
    options->request.partial |= external_is_caller();
    if (own && options->help) {
        Buf out = {.arena = ctx->arena};
        help_command(&out, command);
        return output_print(&out);
    }
    return (has_bare_globals(options) ? commands_find("globals") : command)->run(ctx, options);
}

// rustup reads `+TOOLCHAIN` only when it starts the program itself, so start again with its
// variable.
static void restart_with_toolchain(Context *ctx, const char *self, StrList words) {
    Command command = {0};
    command_add(ctx->arena, &command, self, NULL);
    strlist_extend(ctx->arena, &command.argv, (StrList){words.items + 1, words.len - 1});
    command_set_env(ctx->arena, &command, "RUSTUP_TOOLCHAIN", words.items[0] + 1);
    command_exec(ctx, &command);
}

static int run(Context *ctx, int argc, char **argv, Options *options) {
    int status;
    if (!ctx->cwd) {
        diag_error(ctx, NO_SPAN, "could not find the working directory: %s", fs_error());
        ctx->cwd = "/";
        return EXIT_ERROR;
    }
    if (lower_serve(ctx, argc, argv, &status)) {
        return status;
    }
    // Cargo passes a plug-in its own name.
    StrList words = {0};
    for (int i = argc > 1 && str_eq(argv[1], "ensign") ? 2 : 1; i < argc; i++) {
        vec_push(ctx->arena, &words, argv[i]);
    }
    const char *self = process_self(ctx->arena, argv[0]);
    if (words.len && words.items[0][0] == '+') {
        restart_with_toolchain(ctx, self, words);
        return EXIT_ERROR;
    }
    return run_call(ctx, self, split_call(ctx->arena, words), options);
}

int main(int argc, char **argv) {
    Arena arena = {0};
    Context ctx = {.arena = &arena, .cwd = process_cwd(&arena)};
    Options options = {0};
    int status = run(&ctx, argc, argv, &options);
    output_flush(&ctx, &options);
    arena_free(&arena);
    return status == STATUS_NOT_STARTED ? EXIT_ERROR : status;
}
