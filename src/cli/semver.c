// `ensign semver OLD`: classifies the changes to globals and capabilities since another version.
#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "cli/explaining.h"
#include "cli/output.h"
#include "explain/compat.h"
#include "explain/compat_tree.h"
#include "lower/download.h"
#include "resolve/select.h"

typedef VEC(Comparison) ComparisonList;

// What OLD stands for.
typedef struct Baseline {
    const char *text;
    const char *version; // if it is a published one; otherwise there is a tree
    const char *name;    // from `NAME@VERSION`, or NULL
    ReleaseTree tree;
} Baseline;

// A path comes first, then a git revision, then a version.
static bool find_baseline(const Session *session, const char *text, Baseline *baseline) {
    Context *ctx = session->ctx;
    *baseline = (Baseline){.text = text};
    const char *path = path_resolve(ctx->arena, ctx->cwd, text);
    const char *dir =
        str_eq(path_file_name(path), "Cargo.toml") ? path_parent(ctx->arena, path) : path;
    if (*text && fs_is_file(path_join(ctx->arena, dir, "Cargo.toml"))) {
        baseline->tree = release_tree_of_dir(ctx, dir);
        return true;
    }
    if (release_tree_of_revision(ctx, session->site.workspace->root_dir, text, &baseline->tree)) {
        return true;
    }
    StrList parts = str_split(ctx->arena, text, "@");
    Version version;
    int given = 0;
    if ((parts.len == 1 || parts.len == 2) &&
        !version_parse_partial(*vec_last(&parts), &version, &given) && given > 1) {
        baseline->version = *vec_last(&parts);
        baseline->name = parts.len == 2 ? parts.items[0] : NULL;
        return true;
    }
    Diag *diag = diag_error(
        ctx, NO_SPAN, "`%s` is neither a folder with a Cargo.toml, a git revision, nor a version",
        text);
    diag_help(diag, "OLD may be `../old-checkout`, `main`, `v1.2.0` or `1.2.0`");
    return false;
}

// As for `cargo publish`: the flag, or the only registry that the package may go to, or the
// default.
static const char *registry_of(const Session *session, const Package *package) {
    Context *ctx = session->ctx;
    const char *given = options_value(session->options, "registry");
    const Toml *allowed =
        toml_get_path(manifest_standalone(ctx, ctx->arena, package->manifest), "package.publish");
    if (!given && allowed && allowed->kind == TOML_ARRAY && allowed->array.len == 1) {
        return allowed->array.items[0]->text;
    }
    return given ? given : config_word(session->site.config, "registry.default").name;
}

// NULL after an error.
static Release *fetch_release(const Session *session, const Package *package, const char *version) {
    Context *ctx = session->ctx;
    Arena *arena = ctx->arena;
    Toml *line = toml_new(arena, TOML_TABLE);
    toml_set_string(arena, line, "version", str_concat(arena, "=", version, NULL));
    toml_set_bool(arena, line, "default-features", false);
    const char *registry = registry_of(session, package);
    if (registry) {
        toml_set_string(arena, line, "registry", registry);
    }
    output_status(ctx, session->options, "Fetching", "%s v%s", package->name, version);
    const char *scratch = fs_make_temp_dir(arena, "ensign-semver");
    const Package *published =
        scratch ? download_package(&session->site, scratch, package->name, line, NULL) : NULL;
    if (scratch) {
        fs_remove(arena, scratch);
    }
    if (!published) {
        diag_error(ctx, NO_SPAN, "cannot get `%s` v%s from the registry", package->name, version);
        return NULL;
    }
    ReleaseTree tree = release_tree_of_dir(ctx, published->manifest->dir);
    return release_tree_find(&tree, NULL, ".");
}

// NULL if the baseline has no such package, or after an error.
static Release *find_old(const Session *session, Baseline *baseline, const Package *package,
                         bool alone) {
    Context *ctx = session->ctx;
    if (baseline->version) {
        return fetch_release(session, package, baseline->version);
    }
    const char *hint =
        path_relative(ctx->arena, session->site.workspace->root_dir, package->manifest->dir);
    Release *old = release_tree_find(&baseline->tree, package->name, hint);
    // One package against the folder of one other: it has been renamed.
    bool renamed = !old && alone && !baseline->tree.commit && !diag_error_count(ctx);
    return renamed ? release_tree_find(&baseline->tree, NULL, ".") : old;
}

static bool compare_all(Session *session, Baseline *baseline, ComparisonList *comparisons) {
    Context *ctx = session->ctx;
    Request request = session->request;
    if (baseline->name) {
        vec_push(ctx->arena, &request.packages, baseline->name);
    }
    PackageList selected = {0};
    if (!select_packages(ctx, ctx->arena, workspace_member_graph(ctx, session->site.workspace),
                         &request, &selected)) {
        return false;
    }
    VEC_EACH (const PackageRef, package, selected) {
        ReleaseTree here = release_tree_of_dir(ctx, (*package)->manifest->dir);
        const Release *new = release_tree_find(&here, NULL, ".");
        const Release *old = find_old(session, baseline, *package, selected.len == 1);
        if (diag_error_count(ctx)) {
            return false;
        }
        if (old && new) {
            Comparison comparison = compat_compare(ctx, old, new);
            vec_push(ctx->arena, comparisons, comparison);
        } else {
            diag_warning(ctx, NO_SPAN, "`%s` has no package `%s` to compare with", baseline->text,
                         (*package)->name);
        }
    }
    if (!comparisons->len) {
        diag_error(ctx, NO_SPAN, "none of the selected packages is in `%s`", baseline->text);
    }
    return comparisons->len > 0;
}

static int print(Context *ctx, const Options *options, ComparisonList comparisons) {
    if (!options->json) {
        Buf out = {.arena = ctx->arena};
        VEC_EACH (const Comparison, comparison, comparisons) {
            compat_print(comparison, &out);
        }
        return explaining_print(ctx, options, &out);
    }
    json_t *packages = json_array();
    VEC_EACH (const Comparison, comparison, comparisons) {
        json_array_append_new(packages, compat_record(comparison));
    }
    return explaining_print_record(ctx, options, json_pack("{so}", "packages", packages));
}

static int run(Context *ctx, Options *options) {
    if (options->operands.len != 1) {
        diag_error(ctx, NO_SPAN,
                   "`semver` takes one OLD: a path, a git revision or a published version");
        return EXIT_ERROR;
    }
    Session *session = session_open(ctx, options);
    Baseline baseline;
    ComparisonList comparisons = {0};
    if (!session || !find_baseline(session, options->operands.items[0], &baseline) ||
        !compare_all(session, &baseline, &comparisons)) {
        return EXIT_ERROR;
    }
    int status = print(ctx, options, comparisons);
    VEC_EACH (const Comparison, comparison, comparisons) {
        if (compat_needs_new_version(comparison)) {
            Diag *diag = diag_error(
                ctx, NO_SPAN,
                "`%s` has breaking changes, but Cargo takes v%s for compatible with v%s",
                comparison->new->name, comparison->new->version, comparison->old->version);
            diag_help(diag, "raise the first number of its version that is not zero");
            status = EXIT_ERROR;
        }
    }
    return status;
}

static const Flag flags[] = {
    {"registry", 0, "NAME", "The registry that a published OLD comes from"},
    {0},
};

const CommandSpec semver_command = {
    .name = "semver",
    .operands = "OLD",
    .summary = "Classify changes to globals and capabilities since a path, revision or version",
    .example = "ensign semver v1.2.0",
    .groups = FLAGS_COMMON | FLAGS_MANIFEST | FLAGS_PACKAGES | FLAGS_FORMAT,
    .flags = flags,
    .run = run,
};
