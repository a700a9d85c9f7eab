// `update`, `generate-lockfile`, `fetch` and `vendor`: Cargo's, extended to all of ensign's
// lockfiles.
#include "cli/commands.h"

#include "base/diag.h"
#include "base/fs.h"
#include "cli/cargo_call.h"
#include "lower/extras.h"

#include <string.h>

typedef int Step(Session *session);

// Runs a step for Cargo.lock or, under `isolate-versions`, for each member's own lockfile.
static int for_each_lockfile(Context *ctx, Options *options, Step *step) {
    Session *session = session_open(ctx, options);
    if (!session || !session->isolate_versions) {
        return session ? step(session) : EXIT_ERROR;
    }
    int status = 0;
    for (uint32_t i = 0; !status && i < session->site.workspace->members.len; i++) {
        session_use_lockfile(session, session->site.workspace->members.items[i]);
        status = step(session);
    }
    return status;
}

// Finding out for certain takes a download of all dependencies, which `update` should not cause in
// a workspace that has nothing to do with globals.
static bool may_need_extra_lockfile(const Session *session) {
    const Workspace *workspace = session->site.workspace;
    bool found = fs_exists(session->site.locks.extra) || workspace->declarations.overlays.len ||
                 workspace->declarations.profile_settings.len;
    for (Level level = LEVEL_COMMAND_LINE; level < LEVEL_ROOT; level++) {
        found |= session->request.settings[level].len > 0;
    }
    VEC_EACH (const ManifestRef, manifest, workspace->path_packages) {
        const Declarations *declared = &(*manifest)->declarations;
        found |= declared->globals.len || declared->settings.len || declared->proposals.len ||
                 declared->requirements.len;
    }
    return found;
}

static int finish_with_values(Session *session, int status, StrList update, bool afresh) {
    bool wanted = status == 0 && may_need_extra_lockfile(session);
    return wanted && !cargo_call_lock_values(session, update, afresh) ? EXIT_ERROR : status;
}

static bool is_locked_in(Context *ctx, const char *path, const PackageSpec *spec) {
    const Lockfile *lockfile = fs_exists(path) ? lockfile_read(ctx, path) : NULL;
    for (uint32_t i = 0; lockfile && i < lockfile->entries.len; i++) {
        LockId id = lockfile->entries.items[i].id;
        if (str_eq(id.name, spec->name) &&
            (!spec->version || str_starts_with(id.version, spec->version))) {
            return true;
        }
    }
    return false;
}

// `update`'s packages, by the lockfile that has them.
typedef struct Wishes {
    StrList main;
    StrList extra;
    StrList names;
} Wishes;

// Whether some other member's lockfile has the package, so that this one need not.
static bool is_locked_elsewhere(const Session *session, const PackageSpec *spec) {
    Session other = *session;
    bool found = false;
    for (uint32_t i = 0; session->isolate_versions && i < other.site.workspace->members.len; i++) {
        session_use_lockfile(&other, other.site.workspace->members.items[i]);
        found |= is_locked_in(other.ctx, other.site.locks.main, spec) ||
                 is_locked_in(other.ctx, other.site.locks.extra, spec);
    }
    return found;
}

static bool sort_wishes(const Session *session, StrList specs, Wishes *wishes) {
    Context *ctx = session->ctx;
    VEC_EACH (const Str, text, specs) {
        PackageSpec spec;
        if (!package_spec_parse(ctx, *text, &spec)) {
            return false;
        }
        bool in_main = is_locked_in(ctx, session->site.locks.main, &spec);
        if (!in_main && is_locked_in(ctx, session->site.locks.extra, &spec)) {
            vec_push(ctx->arena, &wishes->extra, *text);
        } else if (in_main || !is_locked_elsewhere(session, &spec)) {
            vec_push(ctx->arena, &wishes->main, *text);
            vec_push(ctx->arena, &wishes->names, spec.name);
        }
    }
    return diag_error_count(ctx) == 0;
}

static StrList update_arguments(const Session *session, StrList specs) {
    Arena *arena = session->ctx->arena;
    StrList arguments = {0};
    StrList given = cargo_call_arguments(arena, session->options);
    VEC_EACH (const Str, argument, given) {
        if (**argument == '-' && !str_starts_with(*argument, "--package=")) {
            vec_push(arena, &arguments, *argument);
        }
    }
    strlist_extend(arena, &arguments, specs);
    return arguments;
}

static int update_lockfile(Session *session) {
    const Options *options = session->options;
    StrList specs = options_values(session->ctx->arena, options, "package");
    strlist_extend(session->ctx->arena, &specs, options->operands);
    Wishes wishes = {0};
    if (!sort_wishes(session, specs, &wishes)) {
        return EXIT_ERROR;
    }
    bool everything = !specs.len && !options_has(options, "workspace");
    Errand errand = cargo_call_errand(session);
    errand.arguments = update_arguments(session, wishes.main);
    errand.dry_run = options_has(options, "dry-run");
    errand.stand_ins = (StandIns){.update_all = everything,
                                  .update_names = wishes.names,
                                  .precise = options_value(options, "precise")};
    int status = wishes.main.len || !specs.len ? cargo_call_finish(&errand) : 0;
    if (errand.dry_run && !wishes.extra.len) {
        return status;
    }
    StrList extra = wishes.extra.len ? update_arguments(session, wishes.extra) : wishes.extra;
    return finish_with_values(session, status, extra, everything);
}

static int generate_lockfile(Session *session) {
    Errand errand = cargo_call_errand(session);
    errand.stand_ins.update_all = true;
    return finish_with_values(session, cargo_call_finish(&errand), (StrList){0}, true);
}

// Runs the command over the packages of both lockfiles.
static int run_on_all_packages(Session *session) {
    Arena *arena = session->ctx->arena;
    if (!cargo_call_lock_values(session, (StrList){0}, false)) {
        return EXIT_ERROR;
    }
    const Graph *graph =
        workspace_graph(session->ctx, session->site.workspace, session->site.locks);
    if (!graph) {
        return EXIT_ERROR;
    }
    Errand errand = cargo_call_errand(session);
    if (!extras_attach_packages(&errand, extras_of_graph(arena, graph))) {
        return errand_finish(&errand, STATUS_NOT_STARTED);
    }
    int status = cargo_call_finish(&errand);
    VEC_EACH (const StandIn, stand_in, errand.stand_ins.list) {
        if (str_eq(errand.subcommand, "vendor") && graph_find(graph, stand_in->name)) {
            diag_warning(session->ctx, NO_SPAN,
                         "`%s` is not vendored, as plain Cargo cannot resolve it here",
                         stand_in->name);
        }
    }
    return status;
}

static int run_update(Context *ctx, Options *options) {
    return for_each_lockfile(ctx, options, update_lockfile);
}

static int run_generate(Context *ctx, Options *options) {
    return for_each_lockfile(ctx, options, generate_lockfile);
}

static int run_fetch(Context *ctx, Options *options) {
    return for_each_lockfile(ctx, options, run_on_all_packages);
}

// Each member's crates go into the one folder, so only the first run may clear it.
static int vendor_lockfile(Session *session) {
    Options *options = session->options;
    StrList *arguments = &options->invocation.as_given;
    if (session->isolate_versions) {
        strlist_add(session->ctx->arena, arguments, "--versioned-dirs");
    }
    int status = run_on_all_packages(session);
    strlist_add(session->ctx->arena, arguments, "--no-delete");
    return status;
}

static int run_vendor(Context *ctx, Options *options) {
    return for_each_lockfile(ctx, options, vendor_lockfile);
}

#define IGNORE_RUST_VERSION \
    { "ignore-rust-version", 0, NULL, "Ignore the packages' `rust-version`" }

static const Flag update_flags[] = {
    {"package", 'p', "SPEC", NULL},
    {"precise", 0, "VERSION", "Move the package to exactly this version or commit"},
    {"recursive", 0, NULL, "Update the packages' dependencies too"},
    {"workspace", 'w', NULL, "Update only the members' own entries"},
    {"dry-run", 'n', NULL, "Write no lockfile"},
    IGNORE_RUST_VERSION,
    {0},
};

static const Flag generate_flags[] = {IGNORE_RUST_VERSION, {0}};

static const Flag fetch_flags[] = {
    {"target", 0, "TRIPLE", "Only what this platform needs"},
    {0},
};

static const Flag vendor_flags[] = {
    {"sync", 's', "TOML", "Another workspace to vendor for"},
    {"no-delete", 0, NULL, "Keep crates that are no longer needed"},
    {"respect-source-config", 0, NULL, "Follow source replacement"},
    {"versioned-dirs", 0, NULL, "Put the version into every folder's name"},
    {0},
};

const CommandSpec update_command = {
    .name = "update",
    .operands = "[SPEC...]",
    .summary = "Move the lockfiles to newer versions",
    .example = "ensign update openssl-src",
    .groups = FLAGS_WORKSPACE | FLAGS_ENSIGN,
    .flags = update_flags,
    .forwards = true,
    .run = run_update,
};

const CommandSpec generate_lockfile_command = {
    .name = "generate-lockfile",
    .summary = "Write the lockfiles afresh",
    .example = "ensign generate-lockfile --globals sys=static",
    .groups = FLAGS_WORKSPACE | FLAGS_ENSIGN,
    .flags = generate_flags,
    .forwards = true,
    .run = run_generate,
};

const CommandSpec fetch_command = {
    .name = "fetch",
    .summary = "Download all that the lockfiles name",
    .example = "ensign fetch --locked",
    .groups = FLAGS_WORKSPACE | FLAGS_ENSIGN,
    .flags = fetch_flags,
    .forwards = true,
    .run = run_fetch,
};

const CommandSpec vendor_command = {
    .name = "vendor",
    .operands = "[DIRECTORY]",
    .summary = "Copy all that the lockfiles name into a folder",
    .example = "ensign vendor --globals sys=static",
    .groups = FLAGS_WORKSPACE | FLAGS_ENSIGN,
    .flags = vendor_flags,
    .forwards = true,
    .run = run_vendor,
};
