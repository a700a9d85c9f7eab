// `install`: plans the package where it lies, and leaves it to Cargo if nothing of ensign's counts.
#include "cli/commands.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "cli/external.h"
#include "cli/install_source.h"
#include "cli/output.h"
#include "cli/planning.h"
#include "lower/installed.h"

#include <string.h>

// Not an exit status: Cargo can do this by itself.
#define LEFT_TO_CARGO (-2)

static void give(Context *ctx, Options *options, const char *name, const char *value) {
    vec_push(ctx->arena, &options->given, (GivenFlag){name, value});
}

static bool says_where_from(Arena *arena, const char *argument) {
    return *argument != '-' ||
           str_has_word("--path --git --branch --tag --rev --registry --index --version --vers",
                        str_slice(arena, argument, strcspn(argument, "=")));
}

// The options for building the package at `found`, as if we had been started there.
static Options *options_for(Context *ctx, const Options *given, InstallSource found,
                            const char *scratch) {
    Options *options = arena_copy(ctx->arena, given, sizeof(Options));
    options->given.cap = options->given.len; // so that it is copied before it grows
    give(ctx, options, "manifest-path", found.manifest_path);
    if (!options_has(options, "profile") && !options_has(options, "debug")) {
        give(ctx, options, "release", NULL);
    }
    if (found.source && !options_has(options, "target-dir") && !process_env("CARGO_TARGET_DIR")) {
        give(ctx, options, "target-dir", path_join(ctx->arena, scratch, "target"));
    }
    options->invocation.other_flags = (StrList){0};
    VEC_EACH (const Str, argument, given->invocation.other_flags) {
        if (!says_where_from(ctx->arena, *argument)) {
            vec_push(ctx->arena, &options->invocation.other_flags, *argument);
        }
    }
    return options;
}

// As Cargo does, leaves out the other members and the dev-dependencies, takes the package's own
// lockfiles only under `--locked`, and never writes them.
static void resolve_alone(Session *session, const Manifest *package, const char *scratch) {
    Arena *arena = session->ctx->arena;
    Site *site = &session->site;
    LockPaths own = site->locks;
    site->locks = (LockPaths){path_join(arena, scratch, "Cargo.lock"),
                              path_join(arena, scratch, "ensign.lock"), package, .no_dev = true};
    if (site->locked && !fs_copy(own.main, site->locks.main)) {
        diag_warning(session->ctx, NO_SPAN, "`%s` comes without a Cargo.lock", package->name.name);
    }
    if (site->locked) {
        fs_copy(own.extra, site->locks.extra);
    }
    site->locked = false;
    workspace_drop_dev_dependencies(package);

    Request *request = &session->request;
    vec_push(arena, &request->packages, package->name.name);
    request->unify = UNIFY_SELECTED;
    request->unify_sides = UNIFY_SIDES_NONE;
    request->unify_dev = session->isolate_versions = false;
}

static const char *install_root(const Session *session) {
    const char *root = options_value(session->options, "root");
    root = root ? root : process_env("CARGO_INSTALL_ROOT");
    root = root ? root : config_path(session->site.config, "install.root");
    return root ? root : config_cargo_home(session->site.config);
}

static int install_from(Context *ctx, Options *options, InstallSource found, const char *scratch) {
    Session *session = session_open(ctx, options);
    if (!session) {
        return EXIT_ERROR;
    }
    const Manifest *package = workspace_start_package(session->site.workspace);
    if (!package) {
        diag_error(ctx, NO_SPAN, "`%s` is a workspace, and has no package to install",
                   found.manifest_path);
        return EXIT_ERROR;
    }
    resolve_alone(session, package, scratch);
    const Plan *plan = planning_request(session, &session->request);
    if (!plan || lower_is_needless(&session->site, plan)) {
        return plan ? LEFT_TO_CARGO : EXIT_ERROR;
    }
    output_flush(ctx, options);
    int status = lower_run(&session->site, plan, &options->invocation);
    if (status != 0 || options_has(options, "no-track")) {
        return status;
    }
    Source folder = source_of_path(ctx, package->dir);
    const char *source = found.source ? found.source : source_id(ctx->arena, &folder);
    return installed_set_source(&session->site, install_root(session), package, source)
               ? 0
               : EXIT_ERROR;
}

static int install_one(Context *ctx, const Options *options, const char *wanted) {
    const char *scratch = fs_make_temp_dir(ctx->arena, "ensign-install");
    if (!scratch) {
        diag_error(ctx, NO_SPAN, "could not make a temporary folder: %s", fs_error());
        return EXIT_ERROR;
    }
    InstallSource found;
    int status =
        install_source_find(ctx, options, wanted, scratch, &found) ? LEFT_TO_CARGO : EXIT_ERROR;
    if (found.manifest_path) {
        status = install_from(ctx, options_for(ctx, options, found, scratch), found, scratch);
    } else if (status == LEFT_TO_CARGO && options_has(options, "globals")) {
        diag_warning(ctx, NO_SPAN, "found no one package to install, so `--globals` has no effect");
    }
    fs_remove(ctx->arena, scratch);
    output_flush(ctx, options);
    return status;
}

static StrList cargo_arguments(Arena *arena, const Options *options, StrList crates) {
    StrList arguments = str_split(arena, "install", " ");
    VEC_EACH (const Str, argument, options->invocation.as_given) {
        if (**argument == '-') {
            vec_push(arena, &arguments, *argument);
        }
    }
    strlist_extend(arena, &arguments, crates);
    return arguments;
}

static int run_install(Context *ctx, Options *options) {
    StrList crates = options->operands;
    StrList left = {0};
    int result = options_has(options, "list") ? LEFT_TO_CARGO : 0;
    if (!result && !crates.len) {
        result = install_one(ctx, options, NULL);
    }
    VEC_EACH (const Str, wanted, crates) {
        int status = install_one(ctx, options, *wanted);
        if (status == LEFT_TO_CARGO) {
            vec_push(ctx->arena, &left, *wanted);
        } else if (status != 0) {
            result = status;
        }
    }
    if (result != LEFT_TO_CARGO && !left.len) {
        return result;
    }
    Command command = external_cargo(ctx, cargo_arguments(ctx->arena, options, left));
    int status = command_run(ctx, &command, NULL, NULL);
    return result > 0 ? result : status;
}

static const Flag install_flags[] = {
    {"path", 0, "PATH", "Install the package in this folder"},
    {"git", 0, "URL", "Install from this repository"},
    {"branch", 0, "BRANCH", "With --git, a branch"},
    {"tag", 0, "TAG", "With --git, a tag"},
    {"rev", 0, "REV", "With --git, a commit"},
    {"version", 0, "VERSION", "A version, or a requirement"},
    {"vers", 0, "VERSION", NULL},
    {"registry", 0, "NAME", "Install from this registry"},
    {"index", 0, "URL", "The same, by its index"},
    {"root", 0, "DIRECTORY", "Where `bin` is"},
    {"force", 'f', NULL, "Overwrite what is there"},
    {"no-track", 0, NULL, "Keep no record of the installation"},
    {"debug", 0, NULL, "Use the dev profile"},
    {"list", 0, NULL, "List what is installed"},
    {0},
};

const CommandSpec install_command = {
    .name = "install",
    .operands = "[NAME[@VERSION]...]",
    .summary = "Build a package's binaries, and install them",
    .example = "ensign install --path . --globals sys=static",
    .groups = FLAGS_PLAN & ~FLAGS_PACKAGES,
    .without = "manifest-path release lib tests test benches bench all-targets split "
               "as-dependency-of future-incompat-report",
    .flags = install_flags,
    .run = run_install,
};
