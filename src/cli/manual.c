// `ensign manual`: writes the manual pages, from the same tables as `--help`.
#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "cli/commands.h"
#include "cli/help.h"
#include "cli/session.h"

// Adds text to a line that has begun. What stands in backquotes is set in bold.
static void add_roff(Buf *out, const char *text) {
    bool bold = false;
    for (; *text; text++) {
        if (*text == '`') {
            bold = !bold;
            buf_add(out, bold ? "\\fB" : "\\fR");
        } else if (*text == '-') {
            buf_add(out, "\\-");
        } else if (*text == '\\' || *text == '\'') {
            buf_add(out, *text == '\\' ? "\\e" : "\\(aq");
        } else {
            buf_add_char(out, *text);
        }
    }
}

static void add_line(Buf *out, const char *text) {
    buf_add(out, "\\&"); // so that no text is read as a request
    add_roff(out, text);
    buf_add_char(out, '\n');
}

static void add_entry(Buf *out, const char *term, const char *text) {
    buf_add(out, ".TP\n");
    add_line(out, term);
    add_line(out, text);
}

static void add_head(Buf *out, const char *page, const char *summary, const char *synopsis) {
    buf_format(out, ".TH \"%s\" 1 \"\" \"ensign " ENSIGN_VERSION "\" \"ensign manual\"\n", page);
    buf_format(out, ".nh\n.ad l\n.SH NAME\n%s \\- ", page);
    add_roff(out, summary);
    buf_add(out, "\n.SH SYNOPSIS\n");
    add_line(out, synopsis);
}

static void write_overview(Buf *out) {
    add_head(out, "ensign", HELP_TAGLINE, "[`cargo`] `ensign` COMMAND [OPTIONS]");
    buf_add(out, ".SH DESCRIPTION\n");
    add_line(out, "ensign reads a Cargo workspace, chooses a value for each global setting, checks "
                  "that no exclusive features meet, and has Cargo build the result. A command that "
                  "is not listed here is Cargo's, or a plug-in such as `nextest`.");
    buf_add(out, ".PP\n");
    add_line(out, "`cargo +TOOLCHAIN ensign` and `ensign +TOOLCHAIN` use another of rustup's "
                  "toolchains.");
    buf_add(out, ".SH COMMANDS\n");
    for (const CommandSpec *const *command = commands; *command; command++) {
        add_entry(out, str_format(out->arena, "`ensign-%s`(1)", (*command)->name),
                  (*command)->summary);
    }
    buf_add(out, ".SH ENVIRONMENT\n");
    add_entry(out, "`ENSIGN_GLOBALS`", "Values of globals, as for `--globals`, which wins over it");
    add_entry(out, "`NO_COLOR`",
              "Unless it is empty, no colours are used without `--color always`");
    add_entry(out, "`CARGO_*`, `RUSTFLAGS`, `RUSTC`, `RUSTC_WRAPPER`", "As for Cargo");
    buf_add(out, ".SH EXIT STATUS\n");
    add_line(out, "0 on success and 101 after an error. A program that was run passes its own on.");
    buf_add(out, ".SH SEE ALSO\n");
    add_line(out, "`cargo`(1)");
}

static void write_command(Buf *out, const CommandSpec *command) {
    Arena *arena = out->arena;
    add_head(out, str_format(arena, "ensign-%s", command->name), command->summary,
             str_format(arena, "`ensign %s` %s", command->name, help_usage(arena, command)));
    buf_add(out, ".SH OPTIONS\n");
    if (command->forwards) {
        add_line(out, "Flags that are not listed here are passed on to Cargo.");
    }
    HelpSectionList sections = help_sections(arena, command);
    VEC_EACH (const HelpSection, section, sections) {
        if (!str_eq(section->title, "Options")) {
            buf_format(out, ".SS %s\n", section->title);
        }
        VEC_EACH (const Flag, flag, section->flags) {
            const char *letter = flag->letter ? str_format(arena, "`-%c`, ", flag->letter) : "";
            add_entry(out,
                      str_format(arena, "%s`--%s`%s", letter, flag->name, help_value(arena, flag)),
                      flag->help);
        }
    }
    buf_add(out, ".SH EXAMPLE\n");
    add_line(out, command->example);
    buf_add(out, ".SH SEE ALSO\n");
    add_line(out, "`ensign`(1)");
}

static bool save(Context *ctx, const char *dir, const char *page, const Buf *text) {
    const char *path = path_join(ctx->arena, dir, str_format(ctx->arena, "%s.1", page));
    if (!fs_make_dirs(ctx->arena, dir) || !fs_replace(ctx->arena, path, text->data, text->len)) {
        diag_file_error(ctx, NO_SPAN, "write", path);
        return false;
    }
    return true;
}

static int run_manual(Context *ctx, Options *options) {
    if (options->operands.len != 1) {
        Diag *diag = diag_error(ctx, NO_SPAN, "`manual` takes the folder to write the pages to");
        diag_help(diag, "for example, `%s`", options->command->example);
        return EXIT_ERROR;
    }
    const char *dir = path_resolve(ctx->arena, ctx->cwd, options->operands.items[0]);
    Buf text = {.arena = ctx->arena};
    write_overview(&text);
    bool ok = save(ctx, dir, "ensign", &text);
    for (const CommandSpec *const *command = commands; ok && *command; command++) {
        text.len = 0;
        write_command(&text, *command);
        ok = save(ctx, dir, str_format(ctx->arena, "ensign-%s", (*command)->name), &text);
    }
    return ok ? 0 : EXIT_ERROR;
}

const CommandSpec manual_command = {
    .name = "manual",
    .operands = "DIRECTORY",
    .summary = "Write the manual pages to a folder",
    .example = "ensign manual ~/.local/share/man/man1",
    .groups = FLAGS_COMMON,
    .run = run_manual,
    .without = "config locked offline frozen",
};
