// `ensign report`: a plan as one HTML page.
#include "explain/report.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "base/text.h"
#include "cli/explaining.h"
#include "cli/output.h"
#include "cli/planning.h"

// The command that the report is about, as one would type it.
static const char *planned_command(Arena *arena, const Options *options) {
    Buf text = {.arena = arena};
    buf_format(&text, "ensign %s", mode_name(options->request.mode));
    VEC_EACH (const GivenFlag, given, options->given) {
        // Values of `--config` can be secrets, and the page is made to be passed on.
        if (str_eq(given->name, "output") || str_eq(given->name, "format") ||
            options_find_flag(&(CommandSpec){.groups = FLAGS_COMMON}, given->name)) {
            continue;
        }
        buf_format(&text, " --%s", given->name);
        if (given->value) {
            buf_format(&text, " %s", text_shell_word(arena, given->value));
        }
    }
    return buf_text(&text);
}

// Plans as a build would, to learn what it would say; then, if it is refused, plans anyway.
static const Plan *plan_with_problems(Session *session, DiagList *problems) {
    Context *ctx = session->ctx;
    const Plan *plan = planning_whole(session);
    *problems = ctx->diags;
    ctx->diags = (DiagList){0};
    if (!plan && session->graph && session->graph->gap == GAP_NONE) {
        explaining_relax(session);
        plan = explaining_plan(session);
    }
    ctx->diags = plan ? (DiagList){0} : *problems;
    return plan;
}

static int write_report(const Session *session, const char *path, const Buf *text) {
    Context *ctx = session->ctx;
    if (str_eq(path, "-")) {
        return output_print(text);
    }
    // Only a plain file is replaced; anything else, such as a link or a pipe, is written through.
    FileKind kind = fs_link_info(path).kind;
    bool written = kind == FILE_MISSING || kind == FILE_REGULAR
                       ? fs_make_dirs(ctx->arena, path_parent(ctx->arena, path)) &&
                             fs_replace(ctx->arena, path, text->data, text->len)
                       : fs_write(path, text->data, text->len);
    if (!written) {
        diag_file_error(ctx, NO_SPAN, "write", path);
        return EXIT_ERROR;
    }
    output_flush(ctx, session->options);
    output_status(ctx, session->options, "Generated", "%s", path);
    return 0;
}

static const char *output_path(const Session *session) {
    Arena *arena = session->ctx->arena;
    const char *output = options_value(session->options, "output");
    if (output) {
        return str_eq(output, "-") ? output : path_join(arena, session->ctx->cwd, output);
    }
    if (session->options->json) {
        return "-";
    }
    const char *folder = session->site.workspace->cache_dir;
    workspace_make_cache_dir(arena, folder);
    return path_join(arena, folder, "report.html");
}

static int run_report(Context *ctx, Options *options) {
    Session *session = explaining_take_mode(ctx, options, 0) ? session_open(ctx, options) : NULL;
    DiagList problems = {0};
    const Plan *plan = session ? plan_with_problems(session, &problems) : NULL;
    if (!plan) {
        return EXIT_ERROR;
    }
    json_t *record = report_record(ctx, plan, planned_command(ctx->arena, options), problems);
    Buf out = {.arena = ctx->arena};
    (options->json ? record_write : report_write_page)(&out, record);
    VEC_EACH (const DiagRef, problem, problems) {
        if ((*problem)->level != DIAG_NOTE) {
            diag_warning(ctx, NO_SPAN, "a build would %s: %s",
                         (*problem)->level == DIAG_ERROR ? "fail" : "warn", (*problem)->message);
        }
    }
    return write_report(session, output_path(session), &out);
}

static const Flag report_flags[] = {
    {"output", 'o', "FILE", "Where to write it; `-` is stdout [default: target/ensign/report.html]",
     .once = true},
    {0},
};

const CommandSpec report_command = {
    .name = "report",
    .operands = EXPLAINING_MODES,
    .summary = "Write one HTML page with the globals, capabilities and dependency graph",
    .example = "ensign report --workspace --output report.html",
    .groups = FLAGS_PLAN | FLAGS_FORMAT,
    .without = EXPLAINING_WITHOUT,
    .flags = report_flags,
    .run = run_report,
};
