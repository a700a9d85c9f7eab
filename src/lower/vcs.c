#include "lower/vcs.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "base/text.h"
#include "lower/tree.h"

#include <string.h>

const char *vcs_work_tree(Arena *arena, const char *dir) {
    while (dir && !fs_exists(path_join(arena, dir, ".git"))) {
        dir = path_parent(arena, dir);
    }
    return dir;
}

// `way` leads from the file's folder to the one that the rules are for.
static void add_ignore_rules(Arena *arena, const char *path, const char *way, StrList *rules) {
    const char *text = fs_read(arena, path, NULL);
    StrList lines = str_split(arena, text ? text : "", "\r\n");
    VEC_EACH (const Str, line, lines) {
        // Git passes over a malformed pattern, and Cargo would stop at it.
        if (strpbrk(*line, "[{}\\") || text_valid_prefix(*line, strlen(*line)) < strlen(*line)) {
            continue;
        }
        const char *slash = strchr(*line, '/');
        const char *inside = path_beneath(*line + (**line == '/'), way);
        if (!*way || !slash || !slash[1] || str_starts_with(*line, "**/")) {
            vec_push(arena, rules, *line);
        } else if (inside && *inside) {
            vec_push(arena, rules, str_format(arena, "/%s", inside));
        }
    }
}

StrList vcs_ignore_rules(Arena *arena, const char *dir) {
    const char *top = vcs_work_tree(arena, dir);
    StrList dirs = {0};
    for (const char *up = dir; top && up && path_beneath(up, top); up = path_parent(arena, up)) {
        vec_push(arena, &dirs, up);
    }
    StrList rules = {0};
    while (dirs.len) {
        const char *up = dirs.items[--dirs.len];
        add_ignore_rules(arena, path_join(arena, up, ".gitignore"), path_beneath(dir, up), &rules);
    }
    return rules;
}

static void put(Replica *replica, const char *path, const char *text) {
    if (text) {
        ReplicaFile *file = replica_file(replica, path);
        file->text = text;
        file->len = strlen(text);
    }
}

// A submodule's configuration names its work tree, and the replica would then count as lying
// outside of it. This gives a view of such a git folder without that line. NULL after an error.
static const char *without_work_tree(const Replica *replica, const char *git_dir) {
    Context *ctx = replica->site->ctx;
    const char *config = fs_read(ctx->arena, path_join(ctx->arena, git_dir, "config"), NULL);
    StrList lines = str_split(ctx->arena, config ? config : "", "\n");
    Buf kept = {.arena = ctx->arena};
    bool found = false;
    VEC_EACH (const Str, line, lines) {
        bool names_tree = str_starts_with(str_trim(ctx->arena, *line), "worktree =");
        found |= names_tree;
        buf_format(&kept, "%s\n", names_tree ? "" : *line);
    }
    if (!found) {
        return git_dir;
    }
    Tree tree = {.ctx = ctx};
    tree_add_file(&tree, "config", kept.data, kept.len, process_now());
    tree_fill(&tree, "", git_dir);
    const char *view = str_concat(ctx->arena, replica->home, "/git", git_dir, NULL);
    return tree_write(&tree, view) ? view : NULL;
}

bool vcs_extend_to(Replica *replica, const char *dir) {
    Arena *arena = replica->site->ctx->arena;
    const char *top = vcs_work_tree(arena, dir);
    if (!top) {
        return true;
    }
    vec_push(arena, &replica->deep, dir);
    const char *marker = path_join(arena, top, ".git");
    const char *pointer = fs_read(arena, marker, NULL);
    const char *elsewhere = pointer ? str_after(pointer, "gitdir:") : NULL;
    const char *git_dir = elsewhere ? path_resolve(arena, top, str_trim(arena, elsewhere)) : marker;
    git_dir = without_work_tree(replica, git_dir);
    if (!git_dir) {
        return false;
    }
    put(replica, marker, str_format(arena, "gitdir: %s\n", git_dir));
    for (; dir && path_beneath(dir, top); dir = path_parent(arena, dir)) {
        const char *rules = path_join(arena, dir, ".gitignore");
        put(replica, rules, fs_read(arena, rules, NULL));
    }
    return true;
}

bool vcs_changes(Context *ctx, const char *dir, StrList *paths) {
    Arena *arena = ctx->arena;
    const char *top = vcs_work_tree(arena, dir);
    if (!top) {
        return true;
    }
    Command command = {.cwd = dir};
    command_add(arena, &command, "git", "--no-optional-locks", "status", "--porcelain", "-z",
                "--no-renames", "--untracked-files=all", "--", ".", NULL);
    Buf out = {.arena = arena};
    if (command_run(ctx, &command, &out, NULL) != 0) {
        Diag *diag = diag_error(ctx, NO_SPAN, "could not ask git for the changes in `%s`", dir);
        diag_help(diag, "pass `--allow-dirty` to do without the check");
        return false;
    }
    // Each record is two letters, a space and a path.
    for (size_t at = 0; at + 3 < out.len; at += strlen(out.data + at) + 1) {
        vec_push(arena, paths, path_join(arena, top, out.data + at + 3));
    }
    return true;
}
