// `add` and `remove`: Cargo edits the manifests, disguised where it could not read them.
#include "cli/commands.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "cli/cargo_call.h"
#include "lower/disguise.h"
#include "lower/lock.h"

#include <string.h>

// A manifest that Cargo may edit, as it is given to Cargo.
typedef struct Editable {
    const char *path;
    const char *text;
} Editable;
typedef VEC(Editable) EditableList;

static bool add_editable(Context *ctx, Replica *replica, const char *path,
                         EditableList *editables) {
    const char *text = fs_read(ctx->arena, path, NULL);
    if (!text) {
        diag_file_error(ctx, NO_SPAN, "read", path);
    } else if (replica && (text = disguise_manifest(ctx, path, text))) {
        *replica_file(replica, path) = (ReplicaFile){path, NULL, text, strlen(text)};
    }
    vec_push(ctx->arena, editables, (Editable){path, text});
    return text != NULL;
}

static bool list_editables(const Session *session, Replica *replica, EditableList *editables) {
    const Workspace *workspace = session->site.workspace;
    bool ok = add_editable(session->ctx, replica, workspace->root_manifest, editables);
    VEC_EACH (const ManifestRef, member, workspace->members) {
        ok = ok && (str_eq((*member)->path, workspace->root_manifest) ||
                    add_editable(session->ctx, replica, (*member)->path, editables));
    }
    return ok;
}

// The path packages at the end of `--path`, which Cargo has to read as well.
static ManifestList find_added_packages(const Session *session, bool *native) {
    Context *ctx = session->ctx;
    const char *path = options_value(session->options, "path");
    const char *manifest =
        path ? path_join(ctx->arena, path_resolve(ctx->arena, ctx->cwd, path), "Cargo.toml") : NULL;
    if (!manifest || !fs_exists(manifest)) {
        return (ManifestList){0};
    }
    uint32_t diags = ctx->diags.len;
    const Workspace *workspace = workspace_load(ctx, session->site.config, manifest, NULL);
    ctx->diags.len = diags; // Cargo asks less of a dependency than of a workspace
    *native |= workspace && workspace->native;
    return workspace ? workspace->path_packages : (ManifestList){0};
}

static Replica *prepare_replica(Errand *errand, ManifestList added) {
    Context *ctx = errand->relay.site->ctx;
    Replica *replica = errand_replica(errand);
    for (uint32_t i = 0; replica && i < added.len; i++) {
        if (!replica_add_package(replica, added.items[i])) {
            return NULL;
        }
    }
    for (uint32_t i = 0; replica && i < errand->arguments.len; i++) {
        Str *argument = &errand->arguments.items[i];
        const char *path = str_after(*argument, "--path=");
        path = path ? replica_path(replica, path_resolve(ctx->arena, ctx->cwd, path)) : NULL;
        *argument = path ? str_concat(ctx->arena, "--path=", path, NULL)
                         : disguise_cfgs(ctx->arena, *argument);
    }
    return replica;
}

// Brings Cargo's edits to the user's files. False after an error.
static bool save_edits(const Site *site, const Replica *replica, EditableList editables,
                       bool *changed) {
    Arena *arena = site->ctx->arena;
    VEC_EACH (const Editable, editable, editables) {
        const char *text =
            fs_read(arena, replica ? replica_path(replica, editable->path) : editable->path, NULL);
        if (!text || str_eq(text, editable->text)) {
            continue;
        }
        *changed = true;
        text = replica ? disguise_undo(site->ctx, editable->path, text) : text;
        if (!text || !errand_save(site, editable->path, text, strlen(text))) {
            return false;
        }
    }
    return true;
}

// Here `--target` names a table, and no platform to ask rustc about.
static Session *open_without_target(Context *ctx, Options *options) {
    VEC_EACH (GivenFlag, given, options->given) {
        given->name = str_eq(given->name, "target") ? "table" : given->name;
    }
    return session_open(ctx, options);
}

static int run_edit(Context *ctx, Options *options) {
    Session *session = open_without_target(ctx, options);
    if (!session) {
        return EXIT_ERROR;
    }
    const char *table = options_value(options, "table");
    bool native = session->site.workspace->native || (table && strstr(table, CFG_GLOBAL_NATIVE));
    ManifestList added = find_added_packages(session, &native);

    Errand errand = cargo_call_errand(session);
    errand.once = true;
    Replica *replica = native ? prepare_replica(&errand, added) : NULL;
    EditableList editables = {0};
    bool changed = false;
    bool ready = (!native || replica) && list_editables(session, replica, &editables);
    int status = ready ? errand_run(&errand) : STATUS_NOT_STARTED;
    if (status == STATUS_NOT_STARTED || !save_edits(&session->site, replica, editables, &changed)) {
        return errand_finish(&errand, STATUS_NOT_STARTED);
    }
    if (!changed || status == 0) {
        return errand_finish(&errand, status);
    }
    // Cargo has made the edit, and failed to lock the result. That may take stand-ins.
    errand_finish(&errand, 0);
    session = session_open(ctx, options);
    return session && lock_update(&session->site) ? 0 : EXIT_ERROR;
}

#define EDIT_FLAGS                                                                               \
    {"package", 'p', "SPEC", "The member to change"}, {"dev", 0, NULL, "In [dev-dependencies]"}, \
        {"build", 0, NULL, "In [build-dependencies]"},                                           \
        {"target", 0, "TARGET", "In a [target] table, which may name a global"}, {               \
        "dry-run", 'n', NULL, "Change nothing"                                                   \
    }

static const Flag add_flags[] = {
    EDIT_FLAGS,
    {"features", 'F', "FEATURES", "Features of the dependency to turn on"},
    {"no-default-features", 0, NULL, "Leave its `default` feature off"},
    {"optional", 0, NULL, "Make it optional"},
    {"rename", 0, "NAME", "Use it under another name"},
    {"path", 0, "PATH", "Take it from a folder"},
    {"git", 0, "URL", "Take it from a repository"},
    {"branch", 0, "BRANCH", "With --git, a branch"},
    {"tag", 0, "TAG", "With --git, a tag"},
    {"rev", 0, "REV", "With --git, a commit"},
    {"registry", 0, "NAME", "Take it from this registry"},
    {0},
};

static const Flag remove_flags[] = {EDIT_FLAGS, {0}};

const CommandSpec add_command = {
    .name = "add",
    .operands = "[NAME[@VERSION]...]",
    .summary = "Add dependencies to a manifest",
    .example = "ensign add cc --build --target 'cfg(global::sys = \"static\")'",
    .groups = FLAGS_WORKSPACE,
    .flags = add_flags,
    .forwards = true,
    .run = run_edit,
};

const CommandSpec remove_command = {
    .name = "remove",
    .operands = "NAME...",
    .summary = "Remove dependencies from a manifest",
    .example = "ensign remove cc --build --target 'cfg(global::sys = \"static\")'",
    .groups = FLAGS_WORKSPACE,
    .flags = remove_flags,
    .forwards = true,
    .run = run_edit,
};
