// `ensign adopt`: proposes capabilities for existing `compile_error!` guards.
#include "explain/adopt.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "cli/explaining.h"
#include "cli/output.h"
#include "cli/planning.h"
#include "explain/form.h"
#include "resolve/overlay.h"
#include "resolve/select.h"

#include <string.h>

typedef VEC(Adoption) AdoptionList;
typedef VEC(TomlEdit) EditList;

static void report_mismatch(Context *ctx, const Graph *graph, const PackageSpec *spec,
                            PackageList matches) {
    PackageList others = matches.len ? matches : graph->packages;
    StrList names = {0};
    VEC_EACH (const PackageRef, package, others) {
        vec_push(ctx->arena, &names,
                 matches.len ? package_spec_of(ctx->arena, graph, *package) : (*package)->name);
    }
    if (matches.len) {
        diag_help(diag_error(ctx, NO_SPAN, "`%s` matches several packages", spec->text),
                  "name one of %s", str_join_quoted(ctx->arena, names));
    } else {
        diag_suggest(diag_error(ctx, NO_SPAN,
                                "`%s` is neither a member nor a dependency of this workspace",
                                spec->text),
                     spec->text, names);
    }
}

// A package of the locked graph, downloaded if need be. NULL after an error.
static Package *find_dependency(Session *session, const PackageSpec *spec) {
    Context *ctx = session->ctx;
    if (!session->graph && !planning_load_graph(session)) {
        return NULL;
    }
    for (int attempt = 0; attempt < 2; attempt++) {
        PackageList matches = package_spec_filter(ctx->arena, spec, session->graph->packages);
        if (matches.len != 1) {
            report_mismatch(ctx, session->graph, spec, matches);
            return NULL;
        }
        if (graph_manifest(session->graph, matches.items[0])) {
            return matches.items[0];
        }
        if (attempt == 0 && !gaps_fill(session)) {
            return NULL;
        }
    }
    diag_help(diag_error(ctx, NO_SPAN, "the source of `%s` is not downloaded", spec->text),
              "run `cargo fetch`, which also gets the dependencies of other platforms");
    return NULL;
}

static bool propose(Context *ctx, Graph *graph, Package *package, AdoptionList *adoptions) {
    VEC_EACH (const Adoption, done, *adoptions) {
        if (str_eq(done->package->manifest->path, package->manifest->path)) {
            return true;
        }
    }
    const Declarations *declared = overlay_apply(ctx, graph, package);
    if (!declared || diag_error_count(ctx)) {
        return false;
    }
    Adoption adoption = adopt_propose(ctx, package, declared);
    vec_push(ctx->arena, adoptions, adoption);
    return true;
}

// Members need no lockfile, so that is read only for a name that is none of theirs.
static bool propose_named(Session *session, Graph *members, const char *name,
                          AdoptionList *adoptions) {
    Context *ctx = session->ctx;
    PackageSpec spec;
    if (!package_spec_parse(ctx, name, &spec)) {
        return false;
    }
    PackageList matches = package_spec_filter(ctx->arena, &spec, members->packages);
    Package *package = matches.len ? matches.items[0] : find_dependency(session, &spec);
    return package && propose(ctx, matches.len ? members : session->graph, package, adoptions);
}

static bool propose_all(Session *session, Graph *members, AdoptionList *adoptions) {
    Context *ctx = session->ctx;
    const Workspace *workspace = session->site.workspace;
    Request request = session->request;
    StrList names = session->options->operands;
    request.packages = (StrList){0};
    VEC_EACH (const Str, name, session->request.packages) {
        StrList *list = str_is_glob(*name) ? &request.packages : &names;
        vec_push(ctx->arena, list, *name);
    }
    bool unnamed = !names.len && !request.packages.len;
    request.workspace |= unnamed && str_eq(workspace->start_manifest, workspace->root_manifest);
    PackageList selected = {0};
    bool ok = !(unnamed || request.workspace || request.packages.len) ||
              select_packages(ctx, ctx->arena, members, &request, &selected);
    VEC_EACH (const PackageRef, package, selected) {
        ok = ok && propose(ctx, members, *package, adoptions);
    }
    VEC_EACH (const Str, name, names) {
        ok = ok && propose_named(session, members, *name, adoptions);
    }
    return ok;
}

static bool has_workspace(const Session *session) {
    return toml_get(session->site.workspace->root, "workspace") != NULL;
}

static const char *shown_path(Context *ctx, const char *path) {
    return form_line(ctx->arena, path_relative(ctx->arena, ctx->cwd, path));
}

// The proposal on its own; "" if there is nothing to declare.
static const char *proposal_text(const Session *session, const Adoption *adoption) {
    TomlEdit edit;
    bool ok = adoption->capabilities.len && toml_edit_open(session->ctx, "", "", &edit) &&
              adopt_declare(&edit, adoption, has_workspace(session));
    return ok ? edit.text : "";
}

static TomlEdit *edit_of(Context *ctx, EditList *edits, const char *path) {
    VEC_EACH (TomlEdit, edit, *edits) {
        if (str_eq(edit->path, path)) {
            return edit;
        }
    }
    const char *text = fs_read(ctx->arena, path, NULL);
    TomlEdit edit;
    if (!text) {
        diag_file_error(ctx, NO_SPAN, "read", path);
    }
    if (!text || !toml_edit_open(ctx, path, text, &edit)) {
        return NULL;
    }
    vec_push(ctx->arena, edits, edit);
    return vec_last(edits);
}

// No file is written until all the changes are known to fit.
static bool write_all(const Session *session, const Graph *members, AdoptionList adoptions) {
    Context *ctx = session->ctx;
    EditList edits = {0};
    VEC_EACH (const Adoption, adoption, adoptions) {
        if (!adoption->capabilities.len) {
            continue;
        }
        TomlEdit *edit = edit_of(ctx, &edits, adopt_destination(members, adoption));
        if (!edit || !adopt_declare(edit, adoption, has_workspace(session))) {
            return false;
        }
    }
    VEC_EACH (const TomlEdit, edit, edits) {
        const char *real = fs_canonical(ctx->arena, edit->path);
        if (!real || !fs_replace(ctx->arena, real, edit->text, strlen(edit->text))) {
            diag_file_error(ctx, NO_SPAN, "write", edit->path);
            return false;
        }
        output_status(ctx, session->options, "Updated", "%s", shown_path(ctx, edit->path));
    }
    return true;
}

static int print_text(const Session *session, const Graph *members, AdoptionList adoptions) {
    Context *ctx = session->ctx;
    Buf out = {.arena = ctx->arena};
    uint32_t found = 0;
    uint32_t replaced = 0;
    VEC_EACH (const Adoption, adoption, adoptions) {
        VEC_EACH (const Verdict, verdict, adoption->verdicts) {
            found++;
            replaced += !verdict->obstacle;
            if (verdict->obstacle) {
                Diag *diag =
                    diag_warning(ctx, verdict->guard, "capabilities cannot replace this guard");
                diag_label(diag, verdict->guard, "%s", verdict->obstacle);
            }
        }
        if (adoption->capabilities.len) {
            buf_format(&out, "%s# For %s, in %s\n%s", out.len ? "\n" : "",
                       form_package(ctx->arena, adoption->package),
                       shown_path(ctx, adopt_destination(members, adoption)),
                       proposal_text(session, adoption));
        }
    }
    int status = explaining_print(ctx, session->options, &out);
    const char *advice = out.len ? "; `--write` adds them" : ", and there is nothing to add";
    if (!found) {
        output_status(ctx, session->options, "Found", "no `compile_error!` guard on features");
    } else {
        output_status(ctx, session->options, "Found",
                      "%u guard%s on features; capabilities replace %u%s", found,
                      found == 1 ? "" : "s", replaced,
                      out.len && options_has(session->options, "write") ? "" : advice);
    }
    return status;
}

static int run(Context *ctx, Options *options) {
    Session *session = session_open(ctx, options);
    if (!session) {
        return EXIT_ERROR;
    }
    Graph *members = workspace_member_graph(ctx, session->site.workspace);
    AdoptionList adoptions = {0};
    bool write = options_has(options, "write");
    if (!propose_all(session, members, &adoptions)) {
        return EXIT_ERROR;
    }
    // Messages quote the manifests as they were.
    output_flush(ctx, options);
    if (write && !write_all(session, members, adoptions)) {
        return EXIT_ERROR;
    }
    if (!options->json) {
        return print_text(session, members, adoptions);
    }
    json_t *packages = json_array();
    VEC_EACH (const Adoption, adoption, adoptions) {
        json_array_append_new(
            packages, adopt_record(ctx, members, adoption, proposal_text(session, adoption)));
    }
    return explaining_print_record(ctx, options,
                                   json_pack("{sosb}", "packages", packages, "written", write));
}

static const Flag flags[] = {
    {"write", 0, NULL, "Add the declarations to the manifests, keeping their formatting"},
    {0},
};

const CommandSpec adopt_command = {
    .name = "adopt",
    .operands = "[PKG]...",
    .summary = "Propose capabilities for the `compile_error!` guards on features",
    .example = "ensign adopt log --write",
    .groups = FLAGS_COMMON | FLAGS_MANIFEST | FLAGS_PACKAGES | FLAGS_FORMAT,
    .flags = flags,
    .run = run,
};
