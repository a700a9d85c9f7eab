#include "lower/vcs.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"

#include <string.h>

const char *vcs_work_tree(Arena *arena, const char *dir) {
    while (dir && !fs_exists(path_join(arena, dir, ".git"))) {
        dir = path_parent(arena, dir);
    }
    return dir;
}

static void put(Replica *replica, const char *path, const char *text) {
    if (text) {
        ReplicaFile *file = replica_file(replica, path);
        file->text = text;
        file->len = strlen(text);
    }
}

void vcs_extend_to(Replica *replica, const char *dir) {
    Arena *arena = replica->site->ctx->arena;
    const char *top = vcs_work_tree(arena, dir);
    if (!top) {
        return;
    }
    vec_push(arena, &replica->deep, dir);
    const char *marker = path_join(arena, top, ".git");
    const char *pointer = fs_read(arena, marker, NULL);
    const char *elsewhere = pointer ? str_after(pointer, "gitdir:") : NULL;
    const char *git_dir = elsewhere ? path_resolve(arena, top, str_trim(arena, elsewhere)) : marker;
    put(replica, marker, str_format(arena, "gitdir: %s\n", git_dir));
    for (; dir && path_beneath(dir, top); dir = path_parent(arena, dir)) {
        const char *rules = path_join(arena, dir, ".gitignore");
        put(replica, rules, fs_read(arena, rules, NULL));
    }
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
