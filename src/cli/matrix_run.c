#include "cli/matrix_run.h"

#include "base/diag.h"
#include "base/map.h"
#include "base/text.h"
#include "cli/output.h"
#include "cli/survey.h"
#include "prove/shrink.h"

#include <signal.h>

// How the command fared in one configuration.
typedef struct Outcome {
    const char *args;
    int status;
    double seconds;
    Buf output; // both streams, as they came
} Outcome;

typedef struct Runner {
    Context *ctx;
    const Options *options;
    Model *model;
    StrList command;
    Map outcomes;       // by their interned flags
    int stopped;        // the status that ends it all, as after Ctrl-C; or 0
    const char *reason; // the verb of the progress line
    const char *count;
} Runner;

// A row, and for one that failed the smallest part of it that fails.
typedef struct Result {
    const Outcome *outcome;
    const Outcome *smallest;
} Result;
typedef VEC(Result) ResultList;

static Command command_for(const Runner *runner, const char *args) {
    Arena *arena = runner->ctx->arena;
    const Options *options = runner->options;
    uint32_t own = 0; // the words before `--`
    while (own < runner->command.len && !str_eq(runner->command.items[own], "--")) {
        own++;
    }
    Command command = {0};
    command_add(arena, &command, options->self, NULL);
    strlist_extend(arena, &command.argv, (StrList){runner->command.items, own});
    text_split_words(arena, args, &command.argv);

    VEC_EACH (const GivenFlag, given, options->given) {
        if (str_has_word("manifest-path target-dir config locked offline frozen", given->name)) {
            command_add(arena, &command, str_format(arena, "--%s", given->name), given->value,
                        NULL);
        }
    }
    strlist_extend(arena, &command.argv,
                   (StrList){runner->command.items + own, runner->command.len - own});
    command_set_env(arena, &command, "CARGO_TERM_COLOR", options->color ? "always" : "never");
    return command;
}

static void keep_output(void *user, Stream stream, const char *data, size_t len) {
    (void)stream;
    buf_write(user, data, len);
}

// Standard output is for the table alone.
static void show_output(void *user, Stream stream, const char *data, size_t len) {
    (void)user;
    (void)stream;
    process_write(STREAM_ERR, data, len);
}

static bool stops_everything(int status) {
    return status == STATUS_NOT_STARTED || status == STATUS_SIGNALLED + SIGINT ||
           status == STATUS_SIGNALLED + SIGTERM || status == STATUS_SIGNALLED + SIGHUP ||
           status == STATUS_SIGNALLED + SIGQUIT;
}

static const Outcome *run_once(Runner *runner, Configuration configuration) {
    Context *ctx = runner->ctx;
    const Options *options = runner->options;
    Name args = intern(
        ctx, survey_args(ctx->arena, options, configuration_args(runner->model, configuration)));
    Outcome *outcome = map_get(&runner->outcomes, args);
    if (outcome) {
        return outcome;
    }
    outcome = NEW(ctx->arena, Outcome);
    *outcome = (Outcome){.args = args, .output = {.arena = ctx->arena}};
    map_put(ctx->arena, &runner->outcomes, args, outcome);
    if (!runner->stopped) {
        output_status(ctx, options, runner->reason, "%s %s", runner->count, args);
        Command command = command_for(runner, args);
        int64_t started = process_now();
        Pipes pipes = {true, true, options->verbose ? show_output : keep_output, &outcome->output};
        outcome->status = command_stream(ctx, &command, pipes);
        outcome->seconds = (double)(process_now() - started) / 1e9;
        runner->stopped = stops_everything(outcome->status) ? outcome->status : 0;
    }
    return outcome;
}

static bool trial_fails(void *user, Configuration configuration) {
    return run_once(user, configuration)->status != 0;
}

static void report_failure(Runner *runner, const Outcome *smallest) {
    Context *ctx = runner->ctx;
    process_write(STREAM_ERR, smallest->output.data, smallest->output.len);
    Command command = command_for(runner, smallest->args);
    command.argv.items[0] = "ensign";
    diag_error(ctx, NO_SPAN, "`%s` fails with status %d", command_display(ctx->arena, &command),
               smallest->status);
    output_flush(ctx, runner->options);
}

static ResultList run_rows(Runner *runner, ConfigurationList rows) {
    Arena *arena = runner->ctx->arena;
    ResultList results = {0};
    ConfigurationList causes = {0};
    for (uint32_t i = 0; i < rows.len && !runner->stopped; i++) {
        runner->reason = "Running";
        runner->count = str_format(arena, "[%u/%u]", i + 1, rows.len);
        Result result = {run_once(runner, rows.items[i])};
        if (result.outcome->status != 0 && !runner->stopped) {
            runner->reason = "Shrinking";
            Configuration cause =
                shrink_failure(runner->model, rows.items[i], causes, trial_fails, runner);
            result.smallest = run_once(runner, cause);
            bool known = false;
            VEC_EACH (const Result, earlier, results) {
                known |= earlier->smallest == result.smallest;
            }
            if (!known && !runner->stopped) {
                vec_push(arena, &causes, cause);
                report_failure(runner, result.smallest);
            }
        }
        vec_push(arena, &results, result);
    }
    return results;
}

static void write_table(Buf *out, ResultList results) {
    buf_add(out, "result     time  flags\n");
    VEC_EACH (const Result, result, results) {
        buf_format(out, "%-6s %7.2fs  %s\n", result->smallest ? "FAILED" : "ok",
                   result->outcome->seconds, text_printable(out->arena, result->outcome->args));
        if (result->smallest) {
            buf_format(out, "%15s  %s\n",
                       "smallest:", text_printable(out->arena, result->smallest->args));
        }
    }
}

static void write_json(Buf *out, ResultList results) {
    buf_add(out, "{\"include\":[");
    VEC_EACH (const Result, result, results) {
        buf_add(out, result == results.items ? "{\"args\":" : ",{\"args\":");
        text_add_json_string(out, result->outcome->args);
        buf_format(out, ",\"status\":%d,\"seconds\":%.2f", result->outcome->status,
                   result->outcome->seconds);
        if (result->smallest) {
            buf_add(out, ",\"smallest\":");
            text_add_json_string(out, result->smallest->args);
        }
        buf_add(out, "}");
    }
    buf_add(out, "]}\n");
}

int matrix_run(Context *ctx, const Options *options, const Matrix *matrix, StrList command) {
    Runner runner = {ctx, options, matrix->model, command};
    ResultList results = run_rows(&runner, matrix->rows);
    if (runner.stopped) {
        return runner.stopped;
    }
    Buf out = {.arena = ctx->arena};
    (options->json ? write_json : write_table)(&out, results);
    int status = output_print(&out);
    uint32_t failed = 0;
    VEC_EACH (const Result, result, results) {
        failed += result->smallest != NULL;
    }
    if (failed) {
        diag_error(ctx, NO_SPAN, "%u of %u configurations failed", failed, results.len);
        return EXIT_ERROR;
    }
    output_status(ctx, options, "Finished", "all %u configurations", results.len);
    return status;
}
