#include "lower/mirror.h"

#include "base/diag.h"
#include "base/path.h"
#include "lower/handoff.h"
#include "lower/tree.h"

#include <inttypes.h>
#include <string.h>

static void read_file(Mirror *mirror, const char *path, bool markdown, bool linked) {
    Context *ctx = mirror->ctx;
    Name name = intern(ctx, path);
    SourceText source = {name, .markdown = markdown, .root = !mirror->files.len};
    arena_reset(&mirror->scratch);
    source.text =
        map_get(&mirror->by_path, name) ? NULL : fs_read(&mirror->scratch, path, &source.len);
    bool matters = source.text && rust_may_use(source);
    if (!matters && !(source.text && linked)) {
        return;
    }
    MirrorFile *file = NEW(ctx->arena, MirrorFile);
    file->source = source;
    file->source.text = matters ? str_slice(ctx->arena, source.text, source.len) : NULL;
    if (matters) {
        file->rewritten = rewrite_source(ctx, file->source, mirror->label->form.globals);
    }
    map_put(ctx->arena, &mirror->by_path, name, file);
    vec_push(ctx->arena, &mirror->files, file);
}

static const char *variable_value(const Mirror *mirror, const char *variable) {
    return str_eq(variable, "CARGO_MANIFEST_DIR") ? mirror->label->dir : process_env(variable);
}

// NULL if it depends on a variable that is not set.
static const char *link_path(const Mirror *mirror, const MirrorFile *file, const SourceLink *link) {
    Arena *arena = mirror->ctx->arena;
    const char *start = link->variable ? variable_value(mirror, link->variable) : "";
    return start ? path_resolve(arena, path_parent(arena, file->source.path),
                                str_format(arena, "%s%s", start, link->path))
                 : NULL;
}

static void follow_links(Mirror *mirror) {
    for (uint32_t i = 0; i < mirror->files.len; i++) {
        const MirrorFile *file = mirror->files.items[i];
        VEC_EACH (const SourceLink, link, file->rewritten.links) {
            const char *path = link_path(mirror, file, link);
            if (path) {
                read_file(mirror, path, link->markdown, true);
            }
        }
    }
}

// A macro can declare modules whose names the scanner cannot know.
static void read_beside(Mirror *mirror, const char *top) {
    StrList paths = fs_find(mirror->ctx->arena, top, "*.rs", NULL);
    VEC_EACH (const Str, path, paths) {
        read_file(mirror, *path, false, false);
    }
}

static void report(Context *ctx, DiagList errors) {
    VEC_EACH (const DiagRef, diag, errors) {
        vec_push(ctx->arena, &ctx->diags, *diag);
    }
}

Mirror mirror_scan(Context *ctx, const Label *label, const char *cwd, const char *root,
                   bool doctests) {
    Mirror mirror = {ctx, label, cwd, .lock = -1};
    read_file(&mirror, root, false, true);
    follow_links(&mirror);
    VEC_EACH (const MirrorFileRef, file, mirror.files) {
        report(ctx, (*file)->rewritten.errors);
        report(ctx, doctests ? (*file)->rewritten.doctest_errors : (DiagList){0});
    }
    const char *dir = path_parent(ctx->arena, root);
    const char *inside = path_beneath(dir, label->dir);
    if (label->form.globals.len && inside && *inside) {
        read_beside(&mirror, dir);
    }
    arena_free(&mirror.scratch);
    return mirror;
}

bool mirror_is_needed(const Mirror *mirror) {
    VEC_EACH (const MirrorFileRef, file, mirror->files) {
        if ((*file)->rewritten.edits.len) {
            return true;
        }
    }
    return false;
}

const MirrorFile *mirror_file(const Mirror *mirror, const char *path) {
    Context *ctx = mirror->ctx;
    const MirrorFile *file =
        map_get(&mirror->by_path, intern(ctx, path_resolve(ctx->arena, mirror->cwd, path)));
    return file && file->rewritten.edits.len ? file : NULL;
}

// The most `../` in a row: how far above its folder a file can name another.
static size_t reach_of(const char *text) {
    size_t most = 0;
    for (const char *at = text; (at = strstr(at, "../"));) {
        size_t count = 0;
        for (; str_starts_with(at, "../"); at += strlen("../")) {
            count++;
        }
        most = count > most ? count : most;
    }
    return most;
}

static const char *common_dir(Arena *arena, const char *dir, const char *other) {
    while (!path_beneath(other, dir)) {
        dir = path_parent(arena, dir);
    }
    return dir;
}

// `include!(concat!(env!("OUT_DIR"), …))` has to lead into the mirror, but other uses of the
// variable must not. So that one gets another name of the same length.
static const char *divert_includes(Mirror *mirror, const MirrorFile *file, Command *compiler) {
    Arena *arena = mirror->ctx->arena;
    SourceText source = file->source;
    VEC_EACH (const SourceLink, link, file->rewritten.links) {
        const char *path = link->variable ? link_path(mirror, file, link) : NULL;
        const char *value = path ? variable_value(mirror, link->variable) : NULL;
        if (value && value[0] == '/' && mirror_file(mirror, path) &&
            str_starts_with(source.text + link->variable_start, link->variable)) {
            char *text = str_slice(arena, source.text, source.len);
            text[link->variable_start] = '_';
            source.text = text;
            command_set_env(arena, compiler, str_format(arena, "_%s", link->variable + 1),
                            str_format(arena, "%s%s", mirror->dir, value));
        }
    }
    return source.text;
}

// Returns the folder beneath which the mirror must be complete.
static const char *add_files(Mirror *mirror, Tree *tree, Command *compiler) {
    Arena *arena = mirror->ctx->arena;
    const char *top = mirror->cwd;
    VEC_EACH (const MirrorFileRef, item, mirror->files) {
        const MirrorFile *file = *item;
        SourceText source = file->source;
        source.text = divert_includes(mirror, file, compiler);
        const char *dir = path_parent(arena, source.path);
        if (file->rewritten.edits.len || source.text != file->source.text) {
            Buf edited = rewrite_apply(arena, source, file->rewritten.edits);
            tree_add_file(tree, source.path + 1, buf_text(&edited), edited.len,
                          fs_info(source.path).modified);
        }
        // From a linked folder, `..` would lead out of the mirror.
        const char *text = source.text ? source.text : fs_read(&mirror->scratch, source.path, NULL);
        size_t reach = text ? reach_of(text) : 0;
        arena_reset(&mirror->scratch);
        if (reach) {
            tree_add_dir(tree, dir + 1);
        }
        for (; reach && dir[1]; reach--) {
            dir = path_parent(arena, dir);
        }
        top = common_dir(arena, top, dir);
    }
    arena_free(&mirror->scratch);
    return top;
}

// The folder above the mirror that it would link to, usually the target directory; or NULL.
static const char *find_loop(const Mirror *mirror, const Tree *tree, const char *top) {
    const char *loop = NULL;
    const char *dir = mirror->dir;
    for (; !tree_has(tree, dir + 1); dir = path_parent(mirror->ctx->arena, dir)) {
        loop = dir;
    }
    return path_beneath(dir, top) ? loop : NULL;
}

static int lock_mirror(Arena *arena, const char *dir) {
    const char *path = str_concat(arena, dir, ".lock", NULL);
    int lock = fs_lock(path, LOCK_EXCLUSIVE);
    return lock < 0 && fs_make_dirs(arena, path_parent(arena, dir)) ? fs_lock(path, LOCK_EXCLUSIVE)
                                                                    : lock;
}

bool mirror_write(Mirror *mirror, uint64_t unit, Command *compiler) {
    Arena *arena = mirror->ctx->arena;
    mirror->dir = str_format(arena, "%s/mirrors/%016" PRIx64, process_env(HANDOFF_CACHE), unit);
    // Cargo's own lock does not cover doctests, nor a compiler that has outlived it.
    mirror->lock = lock_mirror(arena, mirror->dir);

    Tree tree = {.ctx = mirror->ctx};
    tree_add_dir(&tree, mirror->cwd + 1);
    const char *top = add_files(mirror, &tree, compiler);
    // Source may name files there, but a tool that follows links would never leave a lasting loop.
    const char *loop = find_loop(mirror, &tree, top);
    if (loop) {
        tree_reserve(&tree, loop + 1);
        mirror->loop = str_concat(arena, mirror->dir, loop, NULL);
    }
    StrList dirs = tree_dirs(&tree);
    VEC_EACH (const Str, dir, dirs) {
        const char *real = path_join(arena, "/", *dir);
        if (path_beneath(real, top)) {
            tree_fill(&tree, *dir, real);
        }
    }
    if (!tree_update(&tree, mirror->dir)) {
        return false;
    }
    // A run that was killed may have left the link.
    if (loop && !fs_symlink(loop, mirror->loop) && !fs_exists(mirror->loop)) {
        diag_file_error(mirror->ctx, NO_SPAN, "create", mirror->loop);
        return false;
    }
    return true;
}

void mirror_close(Mirror *mirror) {
    if (mirror->loop) {
        fs_remove(mirror->ctx->arena, mirror->loop);
    }
    if (mirror->dir) {
        fs_unlock(mirror->lock);
    }
}
