#include "cli/options_meaning.h"

#include "base/diag.h"

int options_one_of(Context *ctx, Word word, const char *what, const char *choices) {
    StrList list = str_split(ctx->arena, choices, " ");
    for (uint32_t i = 0; i < list.len; i++) {
        if (str_eq(list.items[i], word.name)) {
            return (int)i;
        }
    }
    Diag *diag = diag_error(ctx, word.span, "`%s` is not a valid value for %s", word.name, what);
    diag_note(diag, "the values are %s", str_join_quoted(ctx->arena, list));
    diag_suggest(diag, word.name, list);
    return -1;
}

bool options_parse_unify(Context *ctx, Word word, Unify *unify) {
    int index = options_one_of(ctx, word, "feature unification", UNIFY_CHOICES);
    *unify = index < 0 ? UNIFY_SELECTED : (Unify)index;
    return index >= 0;
}

bool options_parse_unify_sides(Context *ctx, Word word, UnifySides *sides) {
    int index = options_one_of(ctx, word, "`unify-target-host`", UNIFY_SIDES_CHOICES);
    *sides = index < 0 ? UNIFY_SIDES_NONE : (UnifySides)index;
    return index >= 0;
}

bool options_set_color(Context *ctx, Options *options, Word when) {
    int index = options_one_of(ctx, when, "`--color`", COLOR_CHOICES);
    const char *no_color = process_env("NO_COLOR");
    options->color =
        index == 1 || (index == 0 && process_is_terminal(STREAM_ERR) && !(no_color && *no_color) &&
                       !str_eq(process_env("TERM"), "dumb"));
    return index >= 0;
}

// The value of a shared flag; NULL if it was not given, or the command has its own of that name.
static Word shared_word(const Options *options, FlagGroup group, const char *name) {
    return (Word){options->command->groups & group ? options_value(options, name) : NULL};
}

static void refuse_together(Context *ctx, const Options *options, const char *a, const char *b) {
    if (options_has(options, a) && options_has(options, b)) {
        diag_error(ctx, NO_SPAN, "`--%s` cannot be used with `--%s`", a, b);
    }
}

static void interpret_output(Context *ctx, Options *options) {
    Word color = shared_word(options, FLAGS_COMMON, "color");
    options_set_color(ctx, options, color.name ? color : (Word){"auto"});
    options->help = options_has(options, "help");
    options->quiet = options_has(options, "quiet");
    VEC_EACH (const GivenFlag, given, options->given) {
        options->verbose += str_eq(given->name, "verbose");
    }
    refuse_together(ctx, options, "quiet", "verbose");

    Word format = shared_word(options, FLAGS_FORMAT, "format");
    options->json = format.name && options_one_of(ctx, format, "`--format`", FORMAT_CHOICES) == 1;
    StrList formats = options_items(ctx->arena, options, "message-format", ",");
    VEC_EACH (const Str, item, formats) {
        options->invocation.json_messages |=
            options_one_of(ctx, (Word){*item}, "`--message-format`", MESSAGE_FORMAT_CHOICES) >= 2;
    }
}

static TargetChoice target_choice(Arena *arena, const Options *options, const char *all,
                                  const char *one) {
    return (TargetChoice){options_has(options, all), options_values(arena, options, one)};
}

static void interpret_selection(Context *ctx, Options *options) {
    Arena *arena = ctx->arena;
    Request *request = &options->request;
    request->packages = options_values(arena, options, "package");
    request->excluded = options_values(arena, options, "exclude");
    request->workspace = options_has(options, "workspace") || options_has(options, "all");
    request->filter = (TargetFilter){
        .all_targets = options_has(options, "all-targets"),
        .lib = options_has(options, "lib"),
        .doc = options_has(options, "doc"),
        .bins = target_choice(arena, options, "bins", "bin"),
        .examples = target_choice(arena, options, "examples", "example"),
        .tests = target_choice(arena, options, "tests", "test"),
        .benches = target_choice(arena, options, "benches", "bench"),
    };
    refuse_together(ctx, options, "doc", "no-run");
    request->features = options_items(arena, options, "features", ", \t\n\r");
    request->all_features = options_has(options, "all-features");
    request->no_default_features = options_has(options, "no-default-features");
}

static void interpret_compilation(Context *ctx, Options *options) {
    Word jobs = shared_word(options, FLAGS_COMPILE, "jobs");
    int64_t count;
    if (jobs.name && !str_eq(jobs.name, "default") &&
        (!str_to_integer(jobs.name, &count) || count == 0)) {
        diag_error(ctx, NO_SPAN, "`--jobs` takes `default` or a number other than 0, not `%s`",
                   jobs.name);
    }
    refuse_together(ctx, options, "release", "profile");
    options->invocation.keep_going =
        options_has(options, "keep-going") || options_has(options, "no-fail-fast");
}

static void interpret_own_flags(Context *ctx, Options *options) {
    Request *request = &options->request;
    StrList settings = options_values(ctx->arena, options, "globals");
    VEC_EACH (const Str, text, settings) {
        declarations_parse_settings(ctx, "<--globals>", *text,
                                    &request->settings[LEVEL_COMMAND_LINE]);
    }
    Word unify = shared_word(options, FLAGS_ENSIGN, "unify");
    if (unify.name) {
        options_parse_unify(ctx, unify, &request->unify);
    }
    Word sides = shared_word(options, FLAGS_ENSIGN, "unify-target-host");
    if (sides.name) {
        options_parse_unify_sides(ctx, sides, &request->unify_sides);
    }
    request->unify_dev = options_has(options, "unify-dev");
    request->as_dependency_of = options_value(options, "as-dependency-of");
    request->split = options_has(options, "split");
}

bool options_interpret(Context *ctx, Options *options) {
    size_t errors = diag_error_count(ctx);
    interpret_output(ctx, options);
    interpret_selection(ctx, options);
    interpret_compilation(ctx, options);
    interpret_own_flags(ctx, options);
    return diag_error_count(ctx) == errors;
}

void options_take_mode(Options *options) {
    if (options->operands.len && mode_parse(options->operands.items[0], &options->request.mode)) {
        options->operands = (StrList){options->operands.items + 1, options->operands.len - 1};
    }
}
