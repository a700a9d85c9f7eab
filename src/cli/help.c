#include "cli/help.h"

#include "cli/commands.h"

#include <string.h>

#define LINE_WIDTH 100
#define WIDEST_TERM 32

static const struct {
    FlagGroup group;
    const char *title;
} group_titles[] = {
    {FLAGS_FORMAT, "Options"},
    {FLAGS_ENSIGN, "Globals and unification"},
    {FLAGS_PACKAGES, "Package selection"},
    {FLAGS_TARGETS, "Target selection"},
    {FLAGS_FEATURES, "Feature selection"},
    {FLAGS_COMPILE, "Compilation options"},
    {FLAGS_MANIFEST, "Common options"},
    {FLAGS_COMMON, "Common options"},
};

static void add_flags(Arena *arena, HelpSectionList *sections, const CommandSpec *command,
                      const char *title, const Flag *flags) {
    for (const Flag *flag = flags; flag && flag->name; flag++) {
        if (!flag->help || options_find_flag(command, flag->name) != flag) {
            continue;
        }
        if (!sections->len || !str_eq(vec_last(sections)->title, title)) {
            vec_push(arena, sections, (HelpSection){.title = title});
        }
        vec_push(arena, &vec_last(sections)->flags, *flag);
    }
}

HelpSectionList help_sections(Arena *arena, const CommandSpec *command) {
    HelpSectionList sections = {0};
    add_flags(arena, &sections, command, "Options", command->flags);
    for (size_t i = 0; i < COUNT_OF(group_titles); i++) {
        if (command->groups & group_titles[i].group) {
            add_flags(arena, &sections, command, group_titles[i].title,
                      options_group_flags(group_titles[i].group));
        }
    }
    return sections;
}

const char *help_usage(Arena *arena, const CommandSpec *command) {
    return command->operands ? str_format(arena, "[OPTIONS] %s", command->operands) : "[OPTIONS]";
}

const char *help_value(Arena *arena, const Flag *flag) {
    return flag->value ? str_format(arena, flag->optional ? " [<%s>]" : " <%s>", flag->value) : "";
}

// A term, and beside it its text, wrapped. A term wider than `width` gets a line of its own.
static void add_row(Buf *out, const char *term, size_t width, const char *text) {
    size_t indent = 2 + width + 1;
    size_t column = 2 + strlen(term);
    buf_format(out, "  %s", term);
    StrList words = str_split(out->arena, text, " ");
    VEC_EACH (const Str, word, words) {
        bool first = word == words.items;
        if (first ? column >= indent : column + 1 + strlen(*word) > LINE_WIDTH) {
            buf_add_char(out, '\n');
            column = 0;
        }
        if (column < indent) {
            buf_repeat(out, ' ', indent - column);
            column = indent;
        }
        buf_format(out, " %s", *word);
        column += 1 + strlen(*word);
    }
    buf_add_char(out, '\n');
}

static size_t widen(size_t width, const char *term) {
    size_t len = strlen(term);
    return len > width && len <= WIDEST_TERM ? len : width;
}

static const char *flag_term(Arena *arena, const Flag *flag) {
    const char *letter = flag->letter ? str_format(arena, "-%c,", flag->letter) : "   ";
    return str_format(arena, "%s --%s%s", letter, flag->name, help_value(arena, flag));
}

void help_overview(Buf *out) {
    buf_add(out, HELP_TAGLINE "\n\n"
                              "Usage: ensign [+TOOLCHAIN] COMMAND [OPTIONS]\n"
                              "       cargo [+TOOLCHAIN] ensign COMMAND [OPTIONS]\n\n"
                              "Commands:\n");
    size_t width = 0;
    for (const CommandSpec *const *command = commands; *command; command++) {
        width = widen(width, (*command)->name);
    }
    for (const CommandSpec *const *command = commands; *command; command++) {
        add_row(out, (*command)->name, width, (*command)->summary);
    }
    buf_add(out, "\nAny other command is Cargo's, or a plug-in such as `nextest`.\n"
                 "See `ensign COMMAND --help` for its flags, and `ensign --version`.\n");
}

void help_command(Buf *out, const CommandSpec *command) {
    Arena *arena = out->arena;
    buf_format(out, "%s\n\nUsage: ensign %s %s\n", command->summary, command->name,
               help_usage(arena, command));
    HelpSectionList sections = help_sections(arena, command);
    VEC_EACH (const HelpSection, section, sections) {
        buf_format(out, "\n%s:\n", section->title);
        size_t width = 0;
        VEC_EACH (const Flag, flag, section->flags) {
            width = widen(width, flag_term(arena, flag));
        }
        VEC_EACH (const Flag, flag, section->flags) {
            add_row(out, flag_term(arena, flag), width, flag->help);
        }
    }
    if (command->forwards) {
        buf_format(out, "\nOther flags are passed on: see `cargo help %s`.\n", command->name);
    }
    buf_format(out, "\nExample:\n  %s\n", command->example);
}
