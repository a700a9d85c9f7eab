// `metadata`
#include "cli/commands.h"

#include "cli/cargo_call.h"
#include "cli/output.h"
#include "lower/extras.h"
#include "lower/metadata.h"

// Cargo leaves out a package that only a value brings in, unless it is asked for.
static PackageList planned_dependencies(Arena *arena, const Plan *plan) {
    PackageList packages = {0};
    Map seen = {0};
    VEC_EACH (const UnitRef, unit, plan->units) {
        Package *package = (*unit)->node->package;
        if (!package->member && !package->replaces && !map_get(&seen, package)) {
            map_put(arena, &seen, package, package);
            vec_push(arena, &packages, package);
        }
    }
    return packages;
}

static int run_metadata(Context *ctx, Options *options) {
    VEC_EACH (GivenFlag, given, options->given) {
        given->name = str_eq(given->name, "filter-platform") ? "target" : given->name;
    }
    Session *session = session_open(ctx, options);
    Plan *plan = NULL;
    if (!session ||
        (!options_has(options, "no-deps") && !cargo_call_survey(session, false, &plan))) {
        return EXIT_ERROR;
    }
    plan = plan && !plan->plain ? plan : NULL;

    Errand errand = cargo_call_errand(session);
    Buf raw = {.arena = ctx->arena};
    Buf restored = {.arena = ctx->arena};
    errand.relay.out = &raw;
    bool ready = !plan || extras_attach_packages(&errand, planned_dependencies(ctx->arena, plan));
    int status = ready ? errand_run(&errand) : STATUS_NOT_STARTED;
    if (status == 0 && !metadata_restore(&errand, plan, buf_text(&raw), &restored)) {
        status = STATUS_NOT_STARTED;
    }
    status = errand_finish(&errand, status);
    return status ? status : output_print(&restored);
}

static const Flag metadata_flags[] = {
    {"format-version", 0, "VERSION", "The version of the output: 1"},
    {"filter-platform", 0, "TRIPLE", "Resolve only what this platform needs"},
    {"no-deps", 0, NULL, "Describe only the members"},
    {0},
};

const CommandSpec metadata_command = {
    .name = "metadata",
    .summary = "Describe the workspace in Cargo's JSON, with the values in force",
    .example = "ensign metadata --format-version 1 --globals sys=static",
    .groups = FLAGS_WORKSPACE | FLAGS_FEATURES | FLAGS_ENSIGN,
    .flags = metadata_flags,
    .forwards = true,
    .run = run_metadata,
};
