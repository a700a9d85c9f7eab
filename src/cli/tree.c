// `ensign tree`, with the flags of `cargo tree`.
#include "explain/tree.h"

#include "base/diag.h"
#include "cli/explaining.h"
#include "cli/output.h"

typedef enum TreeFormat { FORMAT_TEXT, FORMAT_JSON, FORMAT_DOT } TreeFormat;

// The position of the flag's value among `choices`, 0 if it is absent, or -1 after an error.
static int choice_of(Context *ctx, const Options *options, const char *flag, const char *choices) {
    const char *value = options_value(options, flag);
    return value
               ? options_one_of(ctx, (Word){value}, str_format(ctx->arena, "`--%s`", flag), choices)
               : 0;
}

static bool read_edges(Context *ctx, const Options *options, TreeOptions *tree) {
    static const char *const kinds[] = {
        [DEP_NORMAL] = "normal", [DEP_BUILD] = "build", [DEP_DEV] = "dev"};
    Arena *arena = ctx->arena;
    StrList words = options_items(arena, options, "edges", ",");
    VEC_EACH (const Str, word, words) {
        if (options_one_of(
                ctx, (Word){*word}, "`--edges`",
                "all normal build dev features no-normal no-build no-dev no-proc-macro") < 0) {
            return false;
        }
    }
    bool all = strlist_has(words, "all");
    tree->features = all || strlist_has(words, "features");
    tree->filter.no_proc_macros = strlist_has(words, "no-proc-macro");

    const char *named = all ? "all" : NULL;
    bool negated = false;
    for (DepKind kind = DEP_NORMAL; kind <= DEP_DEV; kind++) {
        named = strlist_has(words, kinds[kind]) ? kinds[kind] : named;
    }
    for (DepKind kind = DEP_NORMAL; kind <= DEP_DEV; kind++) {
        bool left_out = strlist_has(words, str_format(arena, "no-%s", kinds[kind]));
        negated |= left_out;
        tree->filter.kinds[kind] = named ? all || strlist_has(words, kinds[kind]) : !left_out;
    }
    if (named && negated) {
        diag_error(ctx, NO_SPAN, "`%s` cannot be mixed with `no-normal`, `no-build` or `no-dev`",
                   named);
        return false;
    }
    return true;
}

static bool read_depth(Context *ctx, const Options *options, TreeOptions *tree) {
    const char *text = options_value(options, "depth");
    int64_t depth = UINT32_MAX;
    tree->members_only = str_eq(text, "workspace");
    if (text && !tree->members_only &&
        (!str_to_integer(text, &depth) || depth < 0 || depth > UINT32_MAX)) {
        diag_error(ctx, NO_SPAN, "`--depth` takes a number from 0 up, or `workspace`, not `%s`",
                   text);
        return false;
    }
    tree->depth = (uint32_t)depth;
    return true;
}

static bool read_roots(Context *ctx, const Options *options, TreeOptions *tree) {
    tree->duplicates = options_has(options, "duplicates") || options_has(options, "duplicate");
    tree->prune = options_values(ctx->arena, options, "prune");
    tree->invert = options_values(ctx->arena, options, "invert");
    if (options_has(options, "invert") && !tree->invert.len) {
        // `-i -p PKG` is how it was first written.
        tree->invert = options->request.packages;
        if (!tree->invert.len) {
            diag_error(ctx, NO_SPAN, "`--invert` needs a package: `--invert <SPEC>`");
            return false;
        }
    }
    if (tree->duplicates && tree->features) {
        diag_error(ctx, NO_SPAN, "`--edges features` cannot be used with `--duplicates`");
        return false;
    }
    return true;
}

static bool read_looks(Context *ctx, const Options *options, TreeOptions *tree,
                       TreeFormat *format) {
    const char *text = options_value(options, "format");
    *format = str_eq(text, "json") ? FORMAT_JSON : str_eq(text, "dot") ? FORMAT_DOT : FORMAT_TEXT;
    tree->has_pattern = text && *format == FORMAT_TEXT && !str_eq(text, "human");
    if (tree->has_pattern && !pattern_parse(ctx, text, &tree->pattern)) {
        return false;
    }
    tree->filter.merge_sides = tree->has_pattern && !pattern_has(tree->pattern, PATTERN_SIDE);
    tree->no_dedupe = options_has(options, "no-dedupe");
    int prefix = choice_of(ctx, options, "prefix", "indent depth none");
    int charset = choice_of(ctx, options, "charset", "utf8 ascii");
    tree->prefix = prefix < 0 ? PREFIX_INDENT : (TreePrefix)prefix;
    tree->ascii = charset == 1;
    return prefix >= 0 && charset >= 0;
}

// A file or a pipe takes anything; a terminal needs a UTF-8 locale.
static bool shows_unicode(void) {
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    if (!process_is_terminal(STREAM_OUT)) {
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *locale = process_env(variables[i]);
        if (locale && *locale) {
            return str_glob_match("*[Uu][Tt][Ff]*8*", locale);
        }
    }
    return false;
}

// What `cargo tree` takes from the configuration and the terminal.
static void read_terminal(const Session *session, TreeOptions *tree) {
    const Options *options = session->options;
    const Config *config = session->site.config;
    if (!options_has(options, "charset")) {
        tree->ascii = !config_bool(config, "term.unicode", shows_unicode());
    }
    const char *when = options_has(options, "color") ? options_value(options, "color")
                                                     : config_word(config, "term.color").name;
    tree->color = options->color && (str_eq(when, "always") || process_is_terminal(STREAM_OUT));
}

// `--target all` names no platform, so the toolchain must not hear of it.
static void take_all_platforms(Arena *arena, Options *options) {
    StrList targets = options_values(arena, options, "target");
    if (targets.len != 1 || !str_eq(targets.items[0], "all")) {
        return;
    }
    options->request.all_platforms = true;
    VEC_EACH (GivenFlag, given, options->given) {
        given->value = str_eq(given->name, "target") ? NULL : given->value;
    }
}

static int print_tree(Context *ctx, const Options *options, const Tree *tree, TreeFormat format) {
    if (format == FORMAT_JSON) {
        return explaining_print_record(ctx, options, tree_record(tree));
    }
    if (!tree->roots.len) {
        Diag *diag = diag_warning(ctx, NO_SPAN, "nothing to print");
        if (tree->options->duplicates) {
            diag_note(diag, "no package is built in more than one form");
        } else {
            diag_help(diag, "`ensign why` says why a package is not built");
        }
    }
    output_flush(ctx, options);
    if (format == FORMAT_DOT) {
        Buf out = {.arena = ctx->arena};
        tree_write_dot(tree, &out);
        return output_print(&out);
    }
    return tree_print(tree) ? 0 : output_failed(ctx->arena);
}

static int run_tree(Context *ctx, Options *options) {
    TreeOptions shape = {0};
    TreeFormat format = FORMAT_TEXT;
    if (!read_edges(ctx, options, &shape) || !read_depth(ctx, options, &shape) ||
        !read_roots(ctx, options, &shape) || !read_looks(ctx, options, &shape, &format)) {
        return EXIT_ERROR;
    }
    take_all_platforms(ctx->arena, options);
    // Dev-dependencies count towards features exactly when they are shown.
    options->request.filter.all_targets = shape.filter.kinds[DEP_DEV];
    Session *session = explaining_open(ctx, options);
    const Plan *plan = explaining_plan(session);
    Tree tree;
    if (!plan || !tree_make(ctx, plan, &shape, &tree)) {
        return EXIT_ERROR;
    }
    read_terminal(session, &shape);
    return print_tree(ctx, options, &tree, format);
}

static const Flag tree_flags[] = {
    {"edges", 'e', "KINDS",
     "What to follow: features, normal, build, dev, all, no-normal, no-build, no-dev, "
     "no-proc-macro"},
    {"invert", 'i', "SPEC", "Show what depends on this package", .optional = true},
    {"duplicates", 'd', NULL, "Show the packages that are built twice, and say why", .once = true},
    {"duplicate", .once = true},
    {"prune", 0, "SPEC", "Leave this package out"},
    {"depth", 0, "DEPTH", "How deep to go: a number, or `workspace` for members only",
     .once = true},
    {"prefix", 0, "PREFIX", "What starts each line: indent, depth or none", .once = true},
    {"no-dedupe", 0, NULL, "Repeat what was shown before", .once = true},
    {"charset", 0, "CHARSET", "Draw the lines in utf8 or ascii", .once = true},
    {"format", 'f', "FORMAT", "json, dot, or a pattern with {p}, {f}, {l}, {r}, {lib}, {s} and {g}",
     .once = true},
    {0},
};

const CommandSpec tree_command = {
    .name = "tree",
    .summary = "Show the dependency tree, with sides and values",
    .example = "ensign tree -e features -i libz-sys --globals sys=static",
    .groups = FLAGS_PLAN & ~FLAGS_TARGETS,
    .without = EXPLAINING_WITHOUT " message-format",
    .flags = tree_flags,
    .run = run_tree,
};
