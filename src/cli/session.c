#include "cli/session.h"

#include "base/diag.h"
#include "cli/output.h"
#include "cli/request.h"
#include "resolve/select.h"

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

Session *session_open(Context *ctx, Options *options) {
    Arena *arena = ctx->arena;
    arena_expect_much(arena);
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
        options->subject = output_subject(ctx, workspace);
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

bool session_select_members(const Session *session, ManifestList *members) {
    Context *ctx = session->ctx;
    const Graph *graph = workspace_member_graph(ctx, session->site.workspace);
    PackageList selected = {0};
    bool ok = select_packages(ctx, ctx->arena, graph, &session->request, &selected);
    VEC_EACH (const PackageRef, package, selected) {
        vec_push(ctx->arena, members, (*package)->manifest);
    }
    return ok;
}

void session_use_lockfile(Session *session, const Manifest *member) {
    Arena *arena = session->ctx->arena;
    const char *stem = str_format(arena, "%s/ensign-locks/%s", session->site.workspace->root_dir,
                                  member->name.name);
    session->site.locks = (LockPaths){str_format(arena, "%s.lock", stem),
                                      str_format(arena, "%s.ensign.lock", stem), member};
    session->own_extra = NULL;
}
