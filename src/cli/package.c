// `package` and `publish`: Cargo's, run on members that were converted for plain Cargo.
#include "cli/commands.h"

#include "base/diag.h"
#include "base/path.h"
#include "cli/cargo_call.h"
#include "cli/output.h"
#include "lower/plain_package.h"
#include "lower/vcs.h"

static bool convert(Errand *errand, ManifestList selected) {
    Replica *replica = errand_replica(errand);
    bool ok = replica != NULL;
    for (uint32_t i = 0; replica && i < selected.len; i++) {
        const Manifest *manifest = selected.items[i];
        ok = plain_package(replica, manifest) && vcs_extend_to(replica, manifest->dir) && ok;
    }
    return ok;
}

// The files that Cargo would pack, as absolute paths. False after an error.
static bool list_files(const Errand *main, const Manifest *manifest, StrList *paths) {
    Arena *arena = main->relay.site->ctx->arena;
    Buf out = {.arena = arena};
    Errand errand = *main;
    errand.subcommand = "package";
    errand.arguments = str_split(arena, "--list --allow-dirty --no-metadata --package", " ");
    vec_push(arena, &errand.arguments, manifest->name.name);
    errand.relay.terse = true;
    errand.relay.out = &out;
    errand.dry_run = true;
    if (errand_run(&errand) != 0) {
        relay_report(&errand.relay);
        return false;
    }
    StrList names = str_split(arena, buf_text(&out), "\n");
    VEC_EACH (const Str, name, names) {
        vec_push(arena, paths, path_join(arena, manifest->dir, *name));
    }
    return true;
}

// To Cargo every converted file is a change, so its check is made here, on the user's own.
static bool check_committed(const Errand *errand, const Manifest *manifest) {
    Context *ctx = errand->relay.site->ctx;
    StrList changes = {0};
    StrList packed = {0};
    if (!vcs_changes(ctx, manifest->dir, &changes) ||
        (changes.len && !list_files(errand, manifest, &packed))) {
        return false;
    }
    StrList dirty = {0};
    VEC_EACH (const Str, path, changes) {
        if (strlist_has(packed, *path)) {
            vec_push(ctx->arena, &dirty, path_beneath(*path, manifest->dir));
        }
    }
    if (dirty.len) {
        Diag *diag =
            diag_error(ctx, NO_SPAN, "`%s` has changes that are not committed into git: %s",
                       manifest->name.name, str_join_quoted(ctx->arena, dirty));
        diag_help(diag, "to include them all the same, pass `--allow-dirty`");
    }
    return !dirty.len;
}

static int run_package(Context *ctx, Options *options) {
    Session *session = session_open(ctx, options);
    ManifestList selected = {0};
    if (!session || !session_select_members(session, &selected)) {
        return EXIT_ERROR;
    }
    bool needs_replica = session->site.workspace->native;
    VEC_EACH (const ManifestRef, manifest, selected) {
        const Toml *toml = manifest_standalone(ctx, ctx->arena, *manifest);
        needs_replica |= toml_get_path(toml, "package.metadata.ensign") != NULL;
    }
    Errand errand = cargo_call_errand(session);
    if (needs_replica) {
        bool ok = convert(&errand, selected);
        for (uint32_t i = 0; ok && i < selected.len && !options_has(options, "allow-dirty"); i++) {
            ok = check_committed(&errand, selected.items[i]);
        }
        output_flush(ctx, options);
        if (!ok) {
            return errand_finish(&errand, STATUS_NOT_STARTED);
        }
        strlist_add(ctx->arena, &errand.arguments, "--allow-dirty");
    }
    return cargo_call_finish(&errand);
}

#define PACKAGE_FLAGS                                                      \
    {"allow-dirty", 0, NULL, "Include changes that are not committed"},    \
        {"no-verify", 0, NULL, "Do not build the result with Cargo"},      \
        {"registry", 0, "NAME", "The registry that the crate is for"},     \
        {"index", 0, "URL", "The same, by its index"},                     \
        {"target", 0, "TRIPLE", "Verify by building for this platform"}, { \
        "jobs", 'j', "N", "How many jobs run at once"                      \
    }

static const Flag package_flags[] = {
    {"list", 'l', NULL, "Only print the files that would be packed"},
    PACKAGE_FLAGS,
    {0},
};

static const Flag publish_flags[] = {
    {"dry-run", 'n', NULL, "Do all but the upload"},
    PACKAGE_FLAGS,
    {0},
};

const CommandSpec package_command = {
    .name = "package",
    .summary = "Write a crate that plain Cargo builds with the default values",
    .example = "ensign package -p libz-sys",
    .groups = FLAGS_WORKSPACE | FLAGS_PACKAGES | FLAGS_FEATURES,
    .flags = package_flags,
    .forwards = true,
    .run = run_package,
};

const CommandSpec publish_command = {
    .name = "publish",
    .summary = "Package a crate, and upload it to a registry",
    .example = "ensign publish --dry-run",
    .groups = FLAGS_WORKSPACE | FLAGS_PACKAGES | FLAGS_FEATURES,
    .flags = publish_flags,
    .forwards = true,
    .run = run_package,
};
