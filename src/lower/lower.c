// Runs Cargo once for each build of a plan: in place if it can, and otherwise in a shadow.
#include "lower/lower.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "lower/filter.h"
#include "lower/runner.h"
#include "lower/targets.h"

#include <string.h>

typedef struct Run {
    const Site *site;
    const Plan *plan;
    const Invocation *invocation;
    bool fixes;
    bool starts_programs;
    const char *handover; // for `cargo run`
    int lock;
} Run;

// Only what has been read counts, and other versions of a package that links a library.
static bool has_rival_links(Arena *arena, Graph *graph) {
    Map linked = {0};
    VEC_EACH (const PackageRef, package, graph->packages) {
        const Manifest *manifest = (*package)->manifest;
        for (Package *other = graph_find(graph, (*package)->name); other && !manifest;
             other = other->namesake) {
            if (other->manifest && other->manifest->links.name) {
                manifest = graph_summary(graph, *package);
            }
        }
        if (manifest && manifest->links.name && !(*package)->replacement) {
            if (map_get(&linked, manifest->links.name)) {
                return true;
            }
            map_put(arena, &linked, manifest->links.name, manifest);
        }
    }
    return false;
}

bool lower_is_needless(const Site *site, const Plan *plan) {
    VEC_EACH (const PackageRef, package, plan->graph->packages) {
        const Manifest *manifest = (*package)->manifest;
        if (manifest && manifest->native && (*package)->source.kind != SOURCE_REGISTRY) {
            return false;
        }
    }
    return plan->plain && !site->workspace->native &&
           !has_rival_links(site->ctx->arena, plan->graph);
}

// Cargo unlocks the target directory before it starts a program, and a build with other values
// could then put its own there. This lock is held until the program has started.
static void lock_programs(Run *run) {
    const Site *site = run->site;
    Arena *arena = site->ctx->arena;
    StrList profiles = run->plan->request->profiles;
    bool debug = !profiles.len || str_eq(profiles.items[0], "test");
    const char *path = str_format(arena, "%s/%s.lock", site->workspace->cache_dir,
                                  debug ? "dev" : profiles.items[0]);
    run->lock = fs_lock(path, LOCK_TRY_EXCLUSIVE);
    if (run->lock < 0 && fs_exists(path)) {
        const char *text =
            str_format(arena, "%s    Blocking%s waiting for file lock on build directory\n",
                       site->color ? "\x1B[1m\x1B[96m" : "", site->color ? "\x1B[0m" : "");
        process_write(STREAM_ERR, text, site->quiet ? 0 : strlen(text));
        run->lock = fs_lock(path, LOCK_EXCLUSIVE);
    }
}

typedef struct Watch {
    Run *run;
    Lines lines;
} Watch;

static void on_output(void *user, Stream stream, const char *data, size_t len) {
    Watch *watch = user;
    lines_feed(&watch->lines, stream, data, len);
    // The tests have begun. They may take long, and may well run ensign themselves.
    if (!len && !watch->run->handover) {
        fs_unlock(watch->run->lock);
        watch->run->lock = -1;
    }
}

static int supervise(Run *run, Command *cargo, Filter *filter) {
    Context *ctx = run->site->ctx;
    if (run->starts_programs && !handoff_runners(run->site, cargo, &filter->disguises)) {
        return EXIT_ERROR;
    }
    command_set_env(ctx->arena, cargo, HANDOFF_HANDOVER, run->handover);
    strlist_extend(ctx->arena, &cargo->argv, run->invocation->trailing);
    Watch watch = {run, {ctx->arena, filter_line, filter, .progress = true}};
    Pipes pipes = {
        .out = run->invocation->json_messages,
        .err = true,
        .sink = on_output,
        .user = &watch,
        .terminal = process_is_terminal(STREAM_ERR),
        .lend = run->starts_programs && !run->handover,
    };
    int status = command_stream(ctx, cargo, pipes);
    return status == STATUS_NOT_STARTED ? EXIT_ERROR : status;
}

static int run_in_place(Run *run) {
    const Site *site = run->site;
    Arena *arena = site->ctx->arena;
    // The arguments as given have the common flags.
    Command cargo = site_cargo(site, run->invocation->subcommand);
    cargo.argv.len -= site->common_flags.len;
    strlist_extend(arena, &cargo.argv, run->invocation->as_given);
    command_set_env(arena, &cargo, HANDOFF_ROOT, site->workspace->root_dir);
    if (filter_config_warns(site->config)) {
        return supervise(run, &cargo, &(Filter){site});
    }
    command_set_env(arena, &cargo, "CARGO_RESOLVER_FEATURE_UNIFICATION", NULL);
    strlist_extend(arena, &cargo.argv, run->invocation->trailing);
    command_exec(site->ctx, &cargo);
    return EXIT_ERROR;
}

static int run_build(Run *run, const Build *build) {
    const Site *site = run->site;
    const Invocation *invocation = run->invocation;
    Arena *arena = site->ctx->arena;
    Command cargo = site_cargo(site, invocation->subcommand);
    if (!targets_add_flags(arena, run->plan, build, &cargo)) {
        return 0;
    }
    const Layout *layout = layout_make(
        site, run->plan, build, str_has_word("rustc rustdoc install", invocation->subcommand));
    Shadow shadow;
    if (!layout || !shadow_open(layout, run->fixes, &shadow)) {
        return EXIT_ERROR;
    }
    shadow_add_flags(&shadow, invocation->subcommand, &cargo);
    strlist_extend(arena, &cargo.argv, invocation->other_flags);
    command_set_env(arena, &cargo, HANDOFF_ROOT, site->workspace->root_dir);

    Filter filter = {site, .more_builds = run->plan->builds.len > 1};
    filter_set_shadow(&filter, &shadow);
    int status = EXIT_ERROR;
    if (handoff_compilers(site, shadow.root, &cargo, &filter.disguises) &&
        (!run->fixes || handoff_fixer(site, str_eq(invocation->subcommand, "clippy"), &cargo,
                                      &filter.disguises))) {
        if (str_has_word("build run test bench rustc", invocation->subcommand)) {
            lock_programs(run);
        }
        status = supervise(run, &cargo, &filter);
    }
    if (run->fixes) {
        fs_remove(arena, shadow.root);
    }
    return status;
}

static int run_builds(Run *run) {
    Context *ctx = run->site->ctx;
    int result = 0;
    VEC_EACH (const Build, build, run->plan->builds) {
        int status = run_build(run, build);
        result = status ? status : result;
        if (status > STATUS_SIGNALLED || diag_error_count(ctx) ||
            (status && !run->invocation->keep_going)) {
            break;
        }
    }
    if (run->plan->builds.len > 1 && run->invocation->json_messages) {
        const char *last =
            str_format(ctx->arena, "{\"reason\":\"build-finished\",\"success\":%s}\n",
                       result ? "false" : "true");
        process_write(STREAM_OUT, last, strlen(last));
    }
    return result;
}

int lower_run(const Site *site, const Plan *plan, const Invocation *invocation) {
    Context *ctx = site->ctx;
    const char *cache_dir = site->workspace->cache_dir;
    bool clippy_fix =
        str_eq(invocation->subcommand, "clippy") && strlist_has(invocation->other_flags, "--fix");
    Run run = {
        site,
        plan,
        invocation,
        .fixes = str_eq(invocation->subcommand, "fix") || clippy_fix,
        .starts_programs = str_has_word("run test bench", invocation->subcommand),
        .lock = -1,
    };
    if (str_eq(invocation->subcommand, "run")) {
        run.handover = fs_temp_name(ctx->arena, path_join(ctx->arena, cache_dir, "program"));
    }
    bool in_place = lower_is_needless(site, plan) && !site->locks.only;
    if ((!in_place || filter_config_warns(site->config)) &&
        !workspace_make_cache_dir(ctx->arena, cache_dir)) {
        diag_file_error(ctx, NO_SPAN, "create", cache_dir);
        return EXIT_ERROR;
    }
    int status = in_place ? run_in_place(&run) : run_builds(&run);
    if (run.handover && status == 0) {
        runner_take_over(ctx, run.handover);
        return EXIT_ERROR;
    }
    return process_share_fate(status);
}
