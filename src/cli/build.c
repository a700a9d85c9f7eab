// Cargo's commands that compile: each is planned, checked, and then handed to Cargo.
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/planning.h"

static Mode mode_of(const Options *options) {
    const char *name = options->command->name;
    Mode mode = MODE_BUILD;
    if (mode_parse(name, &mode)) {
        return mode;
    }
    if (str_eq(name, "rustdoc")) {
        return MODE_DOC;
    }
    return str_eq(name, "rustc") && str_eq(options_value(options, "profile"), "bench") ? MODE_BENCH
                                                                                       : MODE_CHECK;
}

static int run_build(Context *ctx, Options *options) {
    Request *request = &options->request;
    request->mode = mode_of(options);
    request->has_test_name = request->mode == MODE_TEST && options->operands.len;
    request->filter.all_by_default =
        str_eq(options->command->name, "fix") || options_has(options, "fix");

    Session *session = session_open(ctx, options);
    PartList parts = {0};
    if (!session || !planning_parts(session, &parts)) {
        return EXIT_ERROR;
    }
    output_flush(ctx, options);
    int result = 0;
    VEC_EACH (const Part, part, parts) {
        int status = lower_run(&part->site, part->plan, &options->invocation);
        result = result ? result : status;
        if (result && !options->invocation.keep_going) {
            break;
        }
    }
    return result;
}

#define NO_RUN \
    { "no-run", 0, NULL, "Compile, but run nothing", .once = true }
#define NO_FAIL_FAST \
    { "no-fail-fast", 0, NULL, "Go on after a target's tests fail", .once = true }
#define OPEN \
    { "open", 0, NULL, "Open the documentation in a browser", .once = true }
#define FIX_FLAGS                                                               \
    {"broken-code", 0, NULL, "Fix code even if it has errors"},                 \
        {"allow-no-vcs", 0, NULL, "Fix code that is under no version control"}, \
        {"allow-dirty", 0, NULL, "Fix code that has uncommitted changes"}, {    \
        "allow-staged", 0, NULL, "Fix code that has staged changes"             \
    }

static const Flag test_flags[] = {
    {"doc", 0, NULL, "Only the library's documentation tests", .once = true},
    NO_RUN,
    NO_FAIL_FAST,
    {0},
};

static const Flag bench_flags[] = {NO_RUN, NO_FAIL_FAST, {0}};

static const Flag doc_flags[] = {
    OPEN,
    {"no-deps", 0, NULL, "Leave the dependencies undocumented", .once = true},
    {"document-private-items", 0, NULL, "Document private items too", .once = true},
    {0},
};

static const Flag clippy_flags[] = {
    {"no-deps", 0, NULL, "Lint only the selected packages"},
    {"fix", 0, NULL, "Apply the suggestions"},
    FIX_FLAGS,
    {0},
};

static const Flag fix_flags[] = {
    {"edition", 0, NULL, "Prepare the code for the next edition"},
    {"edition-idioms", 0, NULL, "Move the code to its edition's idioms"},
    FIX_FLAGS,
    {0},
};

static const Flag rustc_flags[] = {
    {"crate-type", 0, "TYPE", "The kinds of crate to produce"},
    {0},
};

static const Flag rustdoc_flags[] = {OPEN, {0}};

#define ONE_PACKAGE "workspace all exclude"

const CommandSpec build_command = {
    .name = "build",
    .summary = "Compile the selected packages",
    .example = "ensign build --release --globals sys=static",
    .groups = FLAGS_PLAN,
    .run = run_build,
};

const CommandSpec check_command = {
    .name = "check",
    .summary = "Check the selected packages for errors",
    .example = "ensign check --workspace --unify package",
    .groups = FLAGS_PLAN,
    .run = run_build,
};

const CommandSpec test_command = {
    .name = "test",
    .operands = "[NAME] [-- ARGS...]",
    .summary = "Run the tests",
    .example = "ensign test -p client --globals tls=rustls",
    .groups = FLAGS_PLAN,
    .without = "keep-going",
    .flags = test_flags,
    .run = run_build,
};

const CommandSpec run_command = {
    .name = "run",
    .operands = "[ARGS...]",
    .summary = "Run a binary or an example",
    .example = "ensign run --globals sys=dynamic -- --version",
    .groups = FLAGS_PLAN,
    .without = ONE_PACKAGE " lib bins examples tests test benches bench all-targets",
    .run = run_build,
};

const CommandSpec bench_command = {
    .name = "bench",
    .operands = "[NAME] [-- ARGS...]",
    .summary = "Run the benchmarks",
    .example = "ensign bench --globals inline-size=23",
    .groups = FLAGS_PLAN,
    .without = "release keep-going",
    .flags = bench_flags,
    .run = run_build,
};

const CommandSpec doc_command = {
    .name = "doc",
    .summary = "Build the documentation",
    .example = "ensign doc --no-deps --globals pg=pg17",
    .groups = FLAGS_PLAN,
    .without = "tests test benches bench all-targets",
    .flags = doc_flags,
    .run = run_build,
};

const CommandSpec clippy_command = {
    .name = "clippy",
    .operands = "[-- LINT FLAGS...]",
    .summary = "Check the selected packages with Clippy",
    .example = "ensign clippy --all-targets --globals sys=static -- -D warnings",
    .groups = FLAGS_PLAN,
    .flags = clippy_flags,
    .forwards = true,
    .run = run_build,
};

const CommandSpec fix_command = {
    .name = "fix",
    .summary = "Apply the compiler's suggestions",
    .example = "ensign fix --allow-dirty --globals sys=static",
    .groups = FLAGS_PLAN,
    .flags = fix_flags,
    .run = run_build,
};

const CommandSpec rustc_command = {
    .name = "rustc",
    .operands = "[-- RUSTC FLAGS...]",
    .summary = "Compile one target with extra flags for the compiler",
    .example = "ensign rustc --lib --globals sys=static -- --emit asm",
    .groups = FLAGS_PLAN,
    .without = ONE_PACKAGE,
    .flags = rustc_flags,
    .run = run_build,
};

const CommandSpec rustdoc_command = {
    .name = "rustdoc",
    .operands = "[-- RUSTDOC FLAGS...]",
    .summary = "Document one target with extra flags for rustdoc",
    .example = "ensign rustdoc --lib -- --document-private-items",
    .groups = FLAGS_PLAN,
    .without = ONE_PACKAGE,
    .flags = rustdoc_flags,
    .run = run_build,
};
