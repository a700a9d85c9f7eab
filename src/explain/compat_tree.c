#include "explain/compat_tree.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "base/process.h"

#include <string.h>

#define MANIFEST "Cargo.toml"

// What a file holds, and what there is to say about it if it turns out to matter.
typedef struct Parsed {
    const Toml *toml; // NULL if the file is missing or broken
    DiagList errors;
} Parsed;

// Runs git with `command`'s arguments. False, in silence, if it fails or is not installed.
static bool run_git(Context *ctx, const char *dir, Command command, Buf *out) {
    Command git = {.cwd = dir};
    command_add(ctx->arena, &git, "git", NULL);
    strlist_extend(ctx->arena, &git.argv, command.argv);
    uint32_t reported = ctx->diags.len;
    Buf err = {.arena = ctx->arena};
    *out = (Buf){.arena = ctx->arena};
    int status = command_run(ctx, &git, out, &err);
    ctx->diags.len = reported;
    return status == 0;
}

ReleaseTree release_tree_of_dir(Context *ctx, const char *dir) {
    return (ReleaseTree){.ctx = ctx, .dir = dir};
}

bool release_tree_of_revision(Context *ctx, const char *dir, const char *revision,
                              ReleaseTree *tree) {
    Arena *arena = ctx->arena;
    Command question = {0};
    command_add(arena, &question, "rev-parse", "--show-prefix", "--verify",
                str_format(arena, "%s^{commit}", revision), NULL);
    Buf out;
    if (*revision == '-' || !run_git(ctx, dir, question, &out) || !out.len) {
        return false;
    }
    out.data[out.len - 1] = '\0';
    char *line_end = strrchr(out.data, '\n');
    if (!line_end) {
        return false;
    }
    *line_end = '\0';
    *tree = (ReleaseTree){ctx, path_resolve(arena, "/", out.data), dir, revision, line_end + 1};
    return true;
}

static const Parsed *parse(ReleaseTree *tree, const char *path) {
    Context *ctx = tree->ctx;
    path = intern(ctx, path);
    Parsed *parsed = map_get(&tree->parsed, path);
    if (parsed) {
        return parsed;
    }
    parsed = NEW(ctx->arena, Parsed);
    map_put(ctx->arena, &tree->parsed, path, parsed);
    const char *text = NULL;
    size_t len = 0;
    if (tree->commit) {
        Command question = {0};
        command_add(ctx->arena, &question, "cat-file", "blob",
                    str_format(ctx->arena, "%s:%s", tree->commit, path + 1), NULL);
        Buf out;
        text = run_git(ctx, tree->repository, question, &out) ? buf_text(&out) : NULL;
        len = out.len;
        path = str_format(ctx->arena, "<%s:%s>", tree->revision, path + 1);
    } else {
        text = fs_read(ctx->arena, path, &len);
    }
    if (text) {
        DiagList reported = ctx->diags;
        ctx->diags = (DiagList){0};
        bool repeated = false;
        parsed->toml = toml_parse(ctx, ctx->arena, source_add(ctx, path, text, len), text, len,
                                  (TomlOptions){&repeated});
        parsed->errors = parsed->toml ? (DiagList){0} : ctx->diags;
        ctx->diags = reported;
    }
    return parsed;
}

static const Toml *parse_or_report(ReleaseTree *tree, const char *path) {
    const Parsed *parsed = parse(tree, path);
    VEC_EACH (const DiagRef, error, parsed->errors) {
        vec_push(tree->ctx->arena, &tree->ctx->diags, *error);
    }
    return parsed->toml;
}

static void list_revision(ReleaseTree *tree) {
    Arena *arena = tree->ctx->arena;
    Command question = {0};
    command_add(arena, &question, "ls-tree", "-r", "-z", "--name-only", "--full-tree", tree->commit,
                NULL);
    Buf out;
    bool ok = run_git(tree->ctx, tree->repository, question, &out);
    for (size_t at = 0; ok && at < out.len; at += strlen(out.data + at) + 1) {
        if (str_eq(path_file_name(out.data + at), MANIFEST)) {
            vec_push(arena, &tree->manifests, path_join(arena, "/", out.data + at));
        }
    }
}

static bool may_hold_sources(Arena *arena, const char *dir) {
    return fs_is_visible(arena, dir) && !str_eq(path_file_name(dir), "target");
}

static void list_dir(ReleaseTree *tree) {
    tree->manifests = fs_find(tree->ctx->arena, tree->dir, MANIFEST, may_hold_sources);
}

static bool is_package(const Toml *manifest, const char *name) {
    const Toml *own = toml_get_path(manifest, "package.name");
    return own && own->kind == TOML_STRING && (!name || str_eq(own->text, name));
}

// The manifest that `package.workspace` points at, or else the nearest with a [workspace] table.
static const Toml *find_root(ReleaseTree *tree, const char *path, const Toml *manifest) {
    Arena *arena = tree->ctx->arena;
    const char *dir = path_parent(arena, path);
    Name pointer = toml_get_word(tree->ctx, toml_get(manifest, "package"), "workspace").name;
    for (dir = pointer ? path_resolve(arena, dir, pointer) : dir; dir;
         dir = path_parent(arena, dir)) {
        const Toml *candidate = parse_or_report(tree, path_join(arena, dir, MANIFEST));
        if (toml_get(candidate, "workspace")) {
            return candidate;
        }
    }
    return NULL;
}

Release *release_tree_find(ReleaseTree *tree, const char *name, const char *hint) {
    Context *ctx = tree->ctx;
    size_t errors = diag_error_count(ctx);
    const char *path = path_join(ctx->arena, path_resolve(ctx->arena, tree->dir, hint), MANIFEST);
    const Toml *manifest = parse_or_report(tree, path);
    bool search = name && !is_package(manifest, name) && diag_error_count(ctx) == errors;
    if (search && !tree->listed) {
        tree->listed = true;
        (tree->commit ? list_revision : list_dir)(tree);
    }
    for (uint32_t i = 0; search && i < tree->manifests.len && !is_package(manifest, name); i++) {
        path = tree->manifests.items[i];
        manifest = parse(tree, path)->toml;
    }
    if (!is_package(manifest, name)) {
        return NULL;
    }
    const Toml *root = find_root(tree, path, manifest);
    uint32_t reported = ctx->diags.len;
    Release *release = diag_error_count(ctx) == errors ? release_read(ctx, manifest, root) : NULL;
    // Its warnings have been given already if it is the current release, and are moot if not.
    ctx->diags.len = release ? reported : ctx->diags.len;
    return release;
}
