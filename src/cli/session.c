#include "cli/session.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "base/text.h"
#include "cli/request.h"
#include "lower/lock.h"
#include "resolve/select.h"
#include "resolve/targets.h"

#include <string.h>

// Each gap that Cargo fills can uncover another: a downloaded crate's overlay needs one more.
#define MAX_GAPS 8

static bool read_terminal_settings(Context *ctx, const Config *config, Options *options) {
    if (!options->quiet && !options->verbose) {
        options->quiet = config_bool(config, "term.quiet", false);
        options->verbose = config_bool(config, "term.verbose", false);
    }
    Word color = config_word(config, "term.color");
    return !color.name || options_has(options, "color") || options_set_color(ctx, options, color);
}

static bool check_unstable_flags(const Session *session) {
    const char *flag = options_value(session->options, "unstable");
    if (!flag) {
        return true;
    }
    bool stable = !session->toolchain.nightly;
    diag_add(session->ctx, stable ? DIAG_ERROR : DIAG_WARNING, NO_SPAN,
             stable ? "`-Z%s` is only accepted by a nightly Cargo"
                    : "`-Z%s` is passed to Cargo, but the plan takes no account of unstable flags",
             flag);
    return !stable;
}

// JSON messages name a package and a target, though ours are about the build as a whole.
static const char *describe_subject(Context *ctx, const Workspace *workspace) {
    Arena *arena = ctx->arena;
    const Manifest *manifest = workspace->default_members.len ? workspace->default_members.items[0]
                               : workspace->members.len       ? workspace->members.items[0]
                                                              : NULL;
    if (!manifest || !manifest->targets.len) {
        return NULL;
    }
    Package package = {.name = manifest->name.name,
                       .version_text = manifest->version.name,
                       .source = source_of_path(ctx, manifest->dir)};
    const Target *target = manifest->targets.items;
    const char *kind = target->kind == TARGET_LIB ? "lib" : "bin";
    Buf out = {.arena = arena};
    buf_add(&out, "\"package_id\":");
    text_add_json_string(&out, package_id(arena, &package));
    buf_add(&out, ",\"manifest_path\":");
    text_add_json_string(&out, manifest->path);
    buf_format(&out, ",\"target\":{\"kind\":[\"%s\"],\"crate_types\":[\"%s\"],\"name\":", kind,
               kind);
    text_add_json_string(&out, target->name);
    buf_add(&out, ",\"src_path\":");
    text_add_json_string(&out, target->path);
    buf_format(&out, ",\"edition\":\"%d\"},", manifest->edition);
    return buf_text(&out);
}

Session *session_open(Context *ctx, Options *options) {
    Arena *arena = ctx->arena;
    Config *config = config_load(ctx, ctx->cwd, options_values(arena, options, "config"));
    if (!config || !read_terminal_settings(ctx, config, options)) {
        return NULL;
    }
    Workspace *workspace = workspace_load(ctx, config, options_value(options, "manifest-path"),
                                          options_value(options, "target-dir"));
    if (!workspace) {
        return NULL;
    }
    if (options->invocation.json_messages) {
        options->subject = describe_subject(ctx, workspace);
    }
    Session *session = NEW(arena, Session);
    session->ctx = ctx;
    session->options = options;
    session->site = (Site){
        .ctx = ctx,
        .self = options->self,
        .config = config,
        .toolchain = &session->toolchain,
        .workspace = workspace,
        .locks = workspace_lock_paths(arena, workspace),
        .common_flags = options->common_flags,
        .locked = options_has(options, "locked") || options_has(options, "frozen"),
        .offline = strlist_has(options->common_flags, "--offline") ||
                   config_bool(config, "net.offline", false),
        .all_platforms = options->request.all_platforms,
        .quiet = options->quiet,
        .verbose = options->verbose,
        .color = options->color,
    };
    bool ok = toolchain_load(ctx, config, options_values(arena, options, "target"),
                             workspace->cache_dir, &session->toolchain) &&
              check_unstable_flags(session) && request_complete(session);
    return ok ? session : NULL;
}

// `accepted` says that Cargo has just looked the lockfile over.
static bool read_graph(Session *session, bool accepted) {
    LockPaths locks = session->site.locks;
    locks.accepted = accepted;
    session->graph = workspace_graph(session->ctx, session->site.workspace, locks);
    return session->graph && session->graph->gap != GAP_BROKEN;
}

static bool load_locked_graph(Session *session) {
    if (!read_graph(session, false)) {
        return false;
    }
    return session->graph->gap != GAP_LOCKFILE ||
           (lock_update(&session->site) && read_graph(session, true));
}

bool session_fill_gap(Session *session) {
    switch (session->graph->gap) {
    case GAP_LOCKFILE:
        return lock_update_extra(&session->site, session->graph) && read_graph(session, true);
    case GAP_DOWNLOAD:
        return lock_fetch(&session->site, session->graph) && read_graph(session, true);
    default:
        return session->graph->gap == GAP_NONE;
    }
}

// A package that is not locked may be wanted by a flag, and only otherwise belongs in ensign.lock.
static bool fill_gap_for(Session *session, const Request *request, bool *tried_flags) {
    Site *site = &session->site;
    if (session->graph->gap != GAP_LOCKFILE) {
        return session_fill_gap(session);
    }
    if (session->own_extra) {
        site->locks.extra = session->own_extra;
        session->own_extra = NULL;
    }
    *tried_flags = !*tried_flags;
    const char *own = site->locks.extra;
    if (*tried_flags && !lock_for_flags(site, session->graph, request->features)) {
        return false;
    }
    if (site->locks.extra == own) {
        return session_fill_gap(session);
    }
    session->own_extra = own;
    return read_graph(session, true);
}

// Cargo looks for the sources of the targets that it was asked for, and of no others.
static bool check_sources(Context *ctx, const Plan *plan) {
    bool found = true;
    VEC_EACH (const UnitRef, root, plan->roots) {
        VEC_EACH (const TargetRef, each, (*root)->targets) {
            const Target *target = *each;
            if (target->placed && fs_info(target->path).kind != FILE_REGULAR) {
                diag_error(ctx, target->span, "cannot find %s: `%s` is no file",
                           target_display(ctx->arena, target), target->path);
                found = false;
            }
        }
    }
    return found;
}

static bool fill_gaps_until(Session *session, const Request *request, Attempt *attempt,
                            void *user) {
    Context *ctx = session->ctx;
    bool tried_flags = false;
    Gap last = GAP_NONE;
    for (int gaps = 0; gaps < MAX_GAPS; gaps++) {
        size_t errors = diag_error_count(ctx);
        if (attempt(session, user)) {
            return true;
        }
        last = session->graph->gap;
        if (diag_error_count(ctx) > errors || last == GAP_NONE ||
            !fill_gap_for(session, request, &tried_flags)) {
            return false;
        }
    }
    Diag *diag = diag_error(ctx, NO_SPAN, "Cargo has run, but a package is still not %s",
                            last == GAP_DOWNLOAD ? "where ensign looks for it" : "in the lockfile");
    diag_help(diag, "see whether `cargo fetch` works in this workspace");
    return false;
}

typedef struct Planning {
    const Request *request;
    Plan *plan;
} Planning;

static bool attempt_plan(Session *session, void *user) {
    Planning *planning = user;
    planning->plan =
        plan_make(session->ctx, session->ctx->arena, session->graph, planning->request);
    return planning->plan &&
           (planning->request->lenient || check_sources(session->ctx, planning->plan));
}

static Plan *plan_filling_gaps(Session *session, const Request *request) {
    Planning planning = {request};
    return fill_gaps_until(session, request, attempt_plan, &planning) ? planning.plan : NULL;
}

Graph *session_member_graph(const Session *session) {
    Context *ctx = session->ctx;
    const Workspace *workspace = session->site.workspace;
    Graph graph = {.root_dir = workspace->root_dir,
                   .root_manifest = workspace->root_manifest,
                   .resolver = workspace->resolver,
                   .declarations = workspace->declarations};
    VEC_EACH (const ManifestRef, manifest, workspace->members) {
        Package *member = NEW(ctx->arena, Package);
        *member = (Package){.index = graph.packages.len,
                            .name = (*manifest)->name.name,
                            .version_text = (*manifest)->version.name,
                            .source = source_of_path(ctx, (*manifest)->dir),
                            .member = true,
                            .manifest = *manifest};
        version_parse(member->version_text, &member->version);
        vec_push(ctx->arena, &graph.packages, member);
        VEC_EACH (const ManifestRef, preferred, workspace->default_members) {
            if (*preferred == *manifest) {
                vec_push(ctx->arena, &graph.default_members, member);
            }
        }
        if (str_eq((*manifest)->path, workspace->start_manifest)) {
            graph.current = member;
        }
    }
    graph.members = graph.packages;
    return arena_copy(ctx->arena, &graph, sizeof graph);
}

bool session_select_members(const Session *session, ManifestList *members) {
    Context *ctx = session->ctx;
    const Graph *graph = session_member_graph(session);
    PackageList selected = {0};
    bool ok = select_packages(ctx, ctx->arena, graph, &session->request, &selected);
    VEC_EACH (const PackageRef, package, selected) {
        vec_push(ctx->arena, members, (*package)->manifest);
    }
    return ok;
}

// The selected members with their shares of the feature flags.
static bool isolated_seeds(Session *session, const Request *request, SeedList *seeds) {
    Context *ctx = session->ctx;
    const Graph *graph = session_member_graph(session);
    PackageList selected = {0};
    return select_packages(ctx, ctx->arena, graph, request, &selected) &&
           targets_wanted(ctx, ctx->arena, graph, request, selected) &&
           select_seeds(ctx, ctx->arena, graph, request, selected, seeds);
}

void session_use_lockfile(Session *session, const Manifest *member) {
    Arena *arena = session->ctx->arena;
    const char *stem = str_format(arena, "%s/ensign-locks/%s", session->site.workspace->root_dir,
                                  member->name.name);
    session->site.locks = (LockPaths){str_format(arena, "%s.lock", stem),
                                      str_format(arena, "%s.ensign.lock", stem), member};
    session->own_extra = NULL;
}

static bool use_only_members_lockfile(Session *session, const Request *request) {
    SeedList seeds = {0};
    if (!isolated_seeds(session, request, &seeds)) {
        return false;
    }
    uint32_t selected = 0;
    VEC_EACH (const Seed, seed, seeds) {
        if (seed->selected) {
            session_use_lockfile(session, seed->package->manifest);
            selected++;
        }
    }
    if (selected != 1) {
        Diag *diag = diag_error(session->ctx, NO_SPAN,
                                "under `isolate-versions`, `%s` takes one member at a time",
                                session->options->command->name);
        diag_help(diag, "select one with `-p`");
    }
    return selected == 1;
}

bool session_load_graph(Session *session) {
    return (!session->isolate_versions || use_only_members_lockfile(session, &session->request)) &&
           load_locked_graph(session);
}

bool session_attempt(Session *session, Attempt *attempt, void *user) {
    return session_load_graph(session) &&
           fill_gaps_until(session, &session->request, attempt, user);
}

Plan *session_plan(Session *session, const Request *request) {
    if (session->isolate_versions) {
        session->graph = NULL;
        if (!use_only_members_lockfile(session, request)) {
            return NULL;
        }
    }
    return session->graph || load_locked_graph(session) ? plan_filling_gaps(session, request)
                                                        : NULL;
}

static Request *request_for_member(Session *session, const Seed *seed) {
    Arena *arena = session->ctx->arena;
    Request *request = arena_copy(arena, &session->request, sizeof(Request));
    request->workspace = false;
    request->packages = request->excluded = request->features = (StrList){0};
    request->filter.may_miss = true;
    request->partial = true;
    vec_push(arena, &request->packages, package_id(arena, seed->package));
    VEC_EACH (const Enable, feature, seed->features) {
        vec_push(arena, &request->features, enable_display(arena, feature));
    }
    return request;
}

bool session_plan_parts(Session *session, PartList *parts) {
    Context *ctx = session->ctx;
    if (!session->isolate_versions) {
        Plan *plan = session_plan(session, &session->request);
        vec_push(ctx->arena, parts, (Part){session->site, plan});
        return plan != NULL;
    }
    SeedList seeds = {0};
    PlanList plans = {0};
    if (!isolated_seeds(session, &session->request, &seeds)) {
        return false;
    }
    VEC_EACH (const Seed, seed, seeds) {
        if (!seed->selected) {
            continue;
        }
        session_use_lockfile(session, seed->package->manifest);
        Plan *plan = load_locked_graph(session)
                         ? plan_filling_gaps(session, request_for_member(session, seed))
                         : NULL;
        if (!plan) {
            return false;
        }
        plan->plain = false;
        vec_push(ctx->arena, parts, (Part){session->site, plan});
        vec_push(ctx->arena, &plans, plan);
    }
    return session->request.lenient || plan_check_settings(ctx, plans);
}

Plan *session_plan_whole(Session *session) {
    Arena *arena = session->ctx->arena;
    PartList parts = {0};
    if (!session_plan_parts(session, &parts)) {
        return NULL;
    }
    PlanList plans = {0};
    VEC_EACH (const Part, part, parts) {
        vec_push(arena, &plans, part->plan);
    }
    return plans.len == 1 ? plans.items[0] : plan_join(arena, plans);
}
