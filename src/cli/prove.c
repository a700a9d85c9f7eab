// `ensign prove`: checks claims about all valid configurations.
#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "base/text.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/planning.h"
#include "cli/survey.h"
#include "prove/proof.h"

typedef struct Job {
    StrList never;
    Proof proof;
} Job;

// Nobody has chosen the catalog's values, so what they bring in is not for the user's ensign.lock.
static void use_scratch_lockfile(Session *session) {
    Context *ctx = session->ctx;
    Site *site = &session->site;
    const char *scratch = path_join(ctx->arena, site->workspace->cache_dir, "prove.lock");
    if (str_eq(site->locks.extra, scratch)) {
        return;
    }
    size_t len = 0;
    const char *pinned = fs_read(ctx->arena, site->locks.extra, &len);
    if (!workspace_make_cache_dir(ctx->arena, site->workspace->cache_dir) ||
        !(pinned ? fs_replace(ctx->arena, scratch, pinned, len) : fs_remove(ctx->arena, scratch))) {
        diag_file_error(ctx, NO_SPAN, "write", scratch);
    }
    site->locks.extra = scratch;
    session->own_extra = NULL;
}

static bool attempt_proof(Session *session, void *user) {
    Job *job = user;
    Question question = {job->never,
                         job->never.len && !session->site.locked && !session->site.offline};
    bool made = proof_make(session->ctx, session->graph, &session->request, question, &job->proof);
    if (session->graph->gap == GAP_LOCKFILE && job->proof.with_catalog) {
        use_scratch_lockfile(session);
    }
    return made;
}

static void write_json(Buf *out, const Options *options, const Proof *proof) {
    buf_format(out, "{\"version\":1,\"holds\":%s,\"counterexamples\":[",
               proof->counterexamples.len ? "false" : "true");
    VEC_EACH (const Counterexample, example, proof->counterexamples) {
        buf_add(out, example == proof->counterexamples.items ? "{\"claim\":" : ",{\"claim\":");
        text_add_json_string(out, example->claim);
        buf_add(out, ",\"args\":");
        text_add_json_string(out, survey_args(out->arena, options, example->args));
        buf_add(out, "}");
    }
    buf_add(out, "]}\n");
}

static void report_success(Context *ctx, const Options *options, const Job *job) {
    VEC_EACH (const Str, banned, job->never) {
        output_status(ctx, options, "Proved", "no valid configuration builds `%s`", *banned);
    }
    if (!job->never.len) {
        uint32_t features = job->proof.features;
        uint32_t values = job->proof.values;
        output_status(ctx, options, "Proved", "%u feature%s and %u value%s are usable", features,
                      features == 1 ? "" : "s", values, values == 1 ? "" : "s");
    }
}

static int run_prove(Context *ctx, Options *options) {
    Job job = {options_values(ctx->arena, options, "never")};
    Session *session = survey_open(ctx, options);
    if (!session || !planning_attempt(session, attempt_proof, &job)) {
        return EXIT_ERROR;
    }
    output_flush(ctx, options);
    Buf out = {.arena = ctx->arena};
    if (options->json) {
        write_json(&out, options, &job.proof);
    }
    int status = output_print(&out);
    if (job.proof.counterexamples.len) {
        return EXIT_ERROR;
    }
    report_success(ctx, options, &job);
    return status;
}

static const Flag prove_flags[] = {
    {"never", 0, "PKG[/FEATURE]",
     "Check instead that no valid configuration builds this; `target:` or `host:` before it names "
     "one side"},
    {0},
};

const CommandSpec prove_command = {
    .name = "prove",
    .operands = SURVEY_OPERANDS,
    .summary = "Check that every feature and value is usable, or that something is never built",
    .example = "ensign prove --never openssl-sys --features rustls",
    .groups = SURVEY_GROUPS,
    .flags = prove_flags,
    .run = run_prove,
    .without = SURVEY_WITHOUT,
};
