// `ensign matrix`: prints a covering set of configurations, or runs a command in each.
#include "base/diag.h"
#include "base/text.h"
#include "cli/commands.h"
#include "cli/matrix_run.h"
#include "cli/output.h"
#include "cli/planning.h"
#include "cli/survey.h"

typedef struct Job {
    uint32_t strength;
    Matrix matrix;
} Job;

static bool attempt_matrix(Session *session, void *user) {
    Job *job = user;
    return matrix_make(session->ctx, session->graph, &session->request, job->strength,
                       &job->matrix);
}

static bool read_strength(Context *ctx, const Options *options, uint32_t *strength) {
    const char *text = options_value(options, "strength");
    int64_t number = 2;
    if (text && (!str_to_integer(text, &number) || number < 1)) {
        diag_error(ctx, NO_SPAN, "`--strength` takes a number from 1 up, not `%s`", text);
        return false;
    }
    *strength = number > UINT32_MAX ? UINT32_MAX : (uint32_t)number;
    return true;
}

// The words of `--run`. Unless an operand says otherwise, they also say what is planned.
static bool read_command(Context *ctx, Options *options, StrList *words) {
    const char *text = options_value(options, "run");
    if (!text) {
        return true;
    }
    if (!text_split_words(ctx->arena, text, words) || !words->len) {
        Diag *diag =
            diag_error(ctx, NO_SPAN, "`--run` has %s",
                       *text && text[0] != ' ' ? "a quote that is not closed" : "no command");
        diag_help(diag, "write it as in `--run check` or `--run 'clippy -- -D warnings'`");
        return false;
    }
    while (words->len > 1 &&
           (str_eq(words->items[0], "cargo") || str_eq(words->items[0], "ensign"))) {
        *words = (StrList){words->items + 1, words->len - 1};
    }
    if (!str_eq(words->items[0], "run")) {
        mode_parse(words->items[0], &options->request.mode);
    }
    options->request.filter.all_targets = strlist_has(*words, "--all-targets");
    if (str_eq(words->items[0], "nextest")) {
        options->request.mode = MODE_TEST;
    }
    return true;
}

static int print_rows(Context *ctx, const Options *options, const Matrix *matrix) {
    bool json = options_has(options, "format") ? options->json : !process_is_terminal(STREAM_OUT);
    Buf out = {.arena = ctx->arena};
    buf_add(&out, json ? "{\"include\":[" : "");
    VEC_EACH (const Configuration, row, matrix->rows) {
        const char *args =
            survey_args(ctx->arena, options, configuration_args(matrix->model, *row));
        if (json) {
            buf_add(&out, row == matrix->rows.items ? "{\"args\":" : ",{\"args\":");
            text_add_json_string(&out, args);
            buf_add(&out, "}");
        } else {
            buf_format(&out, "%s\n", text_printable(ctx->arena, args));
        }
    }
    buf_add(&out, json ? "]}\n" : "");
    return output_print(&out);
}

static int run_matrix(Context *ctx, Options *options) {
    Job job = {0};
    StrList command = {0};
    if (!read_strength(ctx, options, &job.strength) || !read_command(ctx, options, &command)) {
        return EXIT_ERROR;
    }
    Session *session = survey_open(ctx, options);
    if (!session || !planning_attempt(session, attempt_matrix, &job)) {
        return EXIT_ERROR;
    }
    output_flush(ctx, options);
    int status = command.len ? matrix_run(ctx, options, &job.matrix, command)
                             : print_rows(ctx, options, &job.matrix);
    model_free(job.matrix.model);
    return status;
}

static const Flag matrix_flags[] = {
    {"strength", 0, "N", "Cover every possible combination of N choices (default: 2)",
     .once = true},
    {"run", 0, "COMMAND", "Run a command in each configuration, and shrink those that fail",
     .once = true},
    {0},
};

const CommandSpec matrix_command = {
    .name = "matrix",
    .operands = SURVEY_OPERANDS,
    .summary = "List or run a few configurations that cover every pair of features and values",
    .example = "ensign matrix --run 'clippy -- -D warnings'",
    .groups = SURVEY_GROUPS,
    .flags = matrix_flags,
    .run = run_matrix,
    .without = SURVEY_WITHOUT,
};
