#include "cli/gaps.h"

#include "base/diag.h"
#include "lower/lock.h"

// Each gap that Cargo fills can uncover another: a downloaded crate's overlay needs one more.
#define MAX_GAPS 8

// `accepted` says that Cargo has just looked the lockfile over.
static bool read_graph(Session *session, bool accepted) {
    LockPaths locks = session->site.locks;
    locks.accepted = accepted;
    session->graph = workspace_graph(session->ctx, session->site.workspace, locks);
    return session->graph && session->graph->gap != GAP_BROKEN;
}

bool gaps_load_graph(Session *session) {
    if (!read_graph(session, false)) {
        return false;
    }
    return session->graph->gap != GAP_LOCKFILE ||
           (lock_update(&session->site) && read_graph(session, true));
}

bool gaps_fill(Session *session) {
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
        return gaps_fill(session);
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
        return gaps_fill(session);
    }
    session->own_extra = own;
    return read_graph(session, true);
}

bool gaps_fill_until(Session *session, const Request *request, Attempt *attempt, void *user) {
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
