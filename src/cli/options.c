// Splits a command line into flags and operands, and sorts them by who is to see them.
#include "cli/options_meaning.h"

#include "base/diag.h"

#include <string.h>

// A flag of the command, and its group; 0 for one of the command's own.
typedef struct Known {
    const Flag *flag;
    unsigned group;
} Known;

typedef struct Parser {
    Context *ctx;
    Options *options;
    VEC(Known) known;
    uint32_t next; // in `options->arguments`
} Parser;

static void add_known(Parser *parser, const Flag *flags, unsigned group) {
    for (const Flag *flag = flags; flag && flag->name; flag++) {
        if (options_find_flag(parser->options->command, flag->name) == flag) {
            vec_push(parser->ctx->arena, &parser->known, (Known){flag, group});
        }
    }
}

// By long name or, with `name` NULL, by letter.
static const Known *find_known(const Parser *parser, const char *name, char letter) {
    VEC_EACH (const Known, known, parser->known) {
        if (name ? str_eq(known->flag->name, name) : known->flag->letter == letter) {
            return known;
        }
    }
    return NULL;
}

static bool looks_like_flag(const char *argument) {
    int64_t number;
    return argument[0] == '-' && argument[1] && !str_to_integer(argument, &number);
}

static void pass_on(Parser *parser, const char *argument) {
    Invocation *invocation = &parser->options->invocation;
    vec_push(parser->ctx->arena, &invocation->as_given, argument);
    vec_push(parser->ctx->arena, &invocation->other_flags, argument);
}

static bool take_unknown(Parser *parser, const char *argument) {
    Context *ctx = parser->ctx;
    const CommandSpec *command = parser->options->command;
    if (command->forwards || command->dashed_operands) {
        pass_on(parser, argument);
        return true;
    }
    const char *name = str_slice(ctx->arena, argument, strcspn(argument, "="));
    StrList names = {0};
    VEC_EACH (const Known, known, parser->known) {
        vec_push(ctx->arena, &names, str_format(ctx->arena, "--%s", known->flag->name));
    }
    Diag *diag = diag_error(ctx, NO_SPAN, "unexpected argument `%s`", name);
    if (!diag_suggest(diag, name, names)) {
        diag_help(diag, "see `ensign %s --help`", command->name);
    }
    return false;
}

// Files a flag under the lists of arguments for Cargo that it belongs to.
static void sort_flag(Parser *parser, const Known *known, const char *value) {
    Arena *arena = parser->ctx->arena;
    Options *options = parser->options;
    const char *name = known->flag->name;
    const char *text = !value                       ? str_format(arena, "--%s", name)
                       : known->flag->letter == 'Z' ? str_format(arena, "-Z%s", value)
                                                    : str_format(arena, "--%s=%s", name, value);
    if (known->group == FLAGS_ENSIGN || known->group == FLAGS_FORMAT) {
        return;
    }
    vec_push(arena, &options->invocation.as_given, text);
    if (str_eq(name, "frozen") || str_eq(name, "offline")) {
        strlist_add(arena, &options->common_flags, "--offline");
    } else if (known->group == FLAGS_COMMON && !str_eq(name, "locked")) {
        vec_push(arena, &options->common_flags, text);
    } else if (known->group == FLAGS_COMPILE ? !str_eq(name, "target")
                                             : !known->group && !str_eq(name, "doc")) {
        vec_push(arena, &options->invocation.other_flags, text);
    }
}

// `attached` is the value that came in the same argument, or NULL.
static bool take_flag(Parser *parser, const Known *known, const char *attached) {
    Context *ctx = parser->ctx;
    Options *options = parser->options;
    const Flag *flag = known->flag;
    const char *value = attached;
    if (flag->value && !value && parser->next < options->arguments.len &&
        !looks_like_flag(options->arguments.items[parser->next])) {
        value = options->arguments.items[parser->next++];
    }
    if (flag->value && !value && !flag->optional) {
        diag_error(ctx, NO_SPAN, "`--%s` needs a value: `--%s <%s>`", flag->name, flag->name,
                   flag->value);
        return false;
    }
    if (!flag->value && value) {
        diag_error(ctx, NO_SPAN, "`--%s` takes no value, but was given `%s`", flag->name, value);
        return false;
    }
    if (flag->once && options_has(options, flag->name)) {
        diag_error(ctx, NO_SPAN, "`--%s` cannot be given more than once", flag->name);
        return false;
    }
    vec_push(ctx->arena, &options->given, (GivenFlag){flag->name, value});
    sort_flag(parser, known, value);
    return true;
}

static bool take_long(Parser *parser, const char *argument) {
    size_t len = strcspn(argument, "=");
    const Known *known =
        find_known(parser, str_slice(parser->ctx->arena, argument + 2, len - 2), 0);
    return known ? take_flag(parser, known, argument[len] ? argument + len + 1 : NULL)
                 : take_unknown(parser, argument);
}

// Letters may stand together, and the last may have its value attached: `-rqpapp`.
static bool take_letters(Parser *parser, const char *argument) {
    for (const char *at = argument + 1; *at; at++) {
        const Known *known = find_known(parser, NULL, *at);
        if (!known) {
            return take_unknown(parser, str_format(parser->ctx->arena, "-%s", at));
        }
        if (known->flag->value) {
            return take_flag(parser, known, at[1] ? at + 1 + (at[1] == '=') : NULL);
        }
        if (!take_flag(parser, known, NULL)) {
            return false;
        }
    }
    return true;
}

static void take_trailing(Parser *parser) {
    Options *options = parser->options;
    vec_push(parser->ctx->arena, &options->invocation.trailing, "--");
    while (parser->next < options->arguments.len) {
        const char *argument = options->arguments.items[parser->next++];
        vec_push(parser->ctx->arena, &options->invocation.trailing, argument);
    }
}

static bool take_operand(Parser *parser, const char *argument) {
    Options *options = parser->options;
    if (str_eq(options->command->name, "run")) {
        // From the first operand on, everything is the program's.
        parser->next--;
        take_trailing(parser);
    } else if (options->command->operands || options->command->forwards) {
        vec_push(parser->ctx->arena, &options->operands, argument);
        pass_on(parser, argument);
    } else {
        diag_error(parser->ctx, NO_SPAN, "unexpected argument `%s`", argument);
        return false;
    }
    return true;
}

bool options_parse(Context *ctx, const CommandSpec *command, const char *self, StrList arguments,
                   Options *options) {
    *options = (Options){.command = command, .self = self, .arguments = arguments};
    options->invocation.subcommand = command->name;
    Parser parser = {.ctx = ctx, .options = options};
    add_known(&parser, command->flags, 0);
    for (unsigned group = 1; group <= FLAGS_FORMAT; group *= 2) {
        add_known(&parser, command->groups & group ? options_group_flags((FlagGroup)group) : NULL,
                  group);
    }
    bool ok = true;
    while (ok && parser.next < arguments.len) {
        const char *argument = arguments.items[parser.next++];
        if (str_eq(argument, "--")) {
            take_trailing(&parser);
        } else if (str_starts_with(argument, "--")) {
            ok = take_long(&parser, argument);
        } else if (argument[0] == '-' && argument[1]) {
            ok = take_letters(&parser, argument);
        } else {
            ok = take_operand(&parser, argument);
        }
    }
    return options_interpret(ctx, options) && ok;
}

bool options_has(const Options *options, const char *name) {
    VEC_EACH (const GivenFlag, given, options->given) {
        if (str_eq(given->name, name)) {
            return true;
        }
    }
    return false;
}

const char *options_value(const Options *options, const char *name) {
    const char *value = NULL;
    VEC_EACH (const GivenFlag, given, options->given) {
        value = str_eq(given->name, name) ? given->value : value;
    }
    return value;
}

StrList options_values(Arena *arena, const Options *options, const char *name) {
    StrList values = {0};
    VEC_EACH (const GivenFlag, given, options->given) {
        if (given->value && str_eq(given->name, name)) {
            vec_push(arena, &values, given->value);
        }
    }
    return values;
}

StrList options_items(Arena *arena, const Options *options, const char *name,
                      const char *separators) {
    StrList items = {0};
    StrList values = options_values(arena, options, name);
    VEC_EACH (const Str, value, values) {
        strlist_extend(arena, &items, str_split(arena, *value, separators));
    }
    return items;
}
