#include "lower/tree.h"

#include "base/diag.h"
#include "base/path.h"

#include <inttypes.h>
#include <string.h>

// In a tree that is updated: a link, made last and removed first, to the hash of its entries.
#define SHAPE_LINK ".ensign-shape"

static bool take(Tree *tree, const char *path) {
    Name name = intern(tree->ctx, path);
    if (!*path || map_get(&tree->taken, name)) {
        return false;
    }
    map_put(tree->ctx->arena, &tree->taken, name, name);
    return true;
}

static void add(Tree *tree, TreeEntry entry) {
    if (!take(tree, entry.path)) {
        return;
    }
    const char *parent = path_parent(tree->ctx->arena, entry.path);
    if (parent) {
        tree_add_dir(tree, parent);
    }
    vec_push(tree->ctx->arena, &tree->entries, entry);
}

void tree_add_dir(Tree *tree, const char *path) {
    add(tree, (TreeEntry){FILE_DIRECTORY, path, ""});
}

void tree_add_file(Tree *tree, const char *path, const char *data, size_t len, int64_t modified) {
    add(tree, (TreeEntry){FILE_REGULAR, path, data, len, modified});
}

void tree_add_link(Tree *tree, const char *path, const char *target) {
    add(tree, (TreeEntry){FILE_LINK, path, target, strlen(target)});
}

void tree_reserve(Tree *tree, const char *path) {
    take(tree, path);
}

bool tree_has(const Tree *tree, const char *path) {
    return !*path || map_get(&tree->taken, intern(tree->ctx, path));
}

void tree_fill(Tree *tree, const char *dir, const char *real_dir) {
    Arena *arena = tree->ctx->arena;
    DirList entries;
    fs_list(arena, real_dir, &entries);
    VEC_EACH (const DirEntry, entry, entries) {
        tree_add_link(tree, path_join(arena, dir, entry->name),
                      path_join(arena, real_dir, entry->name));
    }
}

StrList tree_dirs(const Tree *tree) {
    StrList dirs = {0};
    vec_push(tree->ctx->arena, &dirs, "");
    VEC_EACH (const TreeEntry, entry, tree->entries) {
        if (entry->kind == FILE_DIRECTORY) {
            vec_push(tree->ctx->arena, &dirs, entry->path);
        }
    }
    return dirs;
}

uint64_t tree_hash(const Tree *tree, uint64_t seed) {
    VEC_EACH (const TreeEntry, entry, tree->entries) {
        seed = hash_text(hash_int(seed, entry->kind), entry->path);
        seed = hash_int(hash_bytes(seed, entry->data, entry->len), (uint64_t)entry->modified);
    }
    return seed;
}

static bool write_entry(Arena *arena, const TreeEntry *entry, const char *path) {
    switch (entry->kind) {
    case FILE_DIRECTORY:
        return fs_make_dirs(arena, path);
    case FILE_LINK:
        return fs_symlink(entry->data, path);
    default:
        return fs_write(path, entry->data, entry->len) && fs_set_modified(path, entry->modified);
    }
}

bool tree_write(const Tree *tree, const char *root) {
    Arena *arena = tree->ctx->arena;
    const char *path = root;
    bool ok = fs_remove(arena, root) && fs_make_dirs(arena, root);
    for (uint32_t i = 0; ok && i < tree->entries.len; i++) {
        path = path_join(arena, root, tree->entries.items[i].path);
        ok = write_entry(arena, &tree->entries.items[i], path);
    }
    if (!ok) {
        diag_file_error(tree->ctx, NO_SPAN, "write", path);
        fs_remove(arena, root);
    }
    return ok;
}

static const char *shape_of(const Tree *tree) {
    uint64_t hash = 0;
    VEC_EACH (const TreeEntry, entry, tree->entries) {
        hash = hash_text(hash_int(hash, entry->kind), entry->path);
        hash = entry->kind == FILE_LINK ? hash_text(hash, entry->data) : hash;
    }
    return str_format(tree->ctx->arena, "%016" PRIx64, hash);
}

static bool update_file(Arena *arena, const TreeEntry *entry, const char *path) {
    size_t len = 0;
    const char *old = fs_read(arena, path, &len);
    bool same = old && len == entry->len && memcmp(old, entry->data, len) == 0;
    return (same || fs_renew(path, entry->data, entry->len)) &&
           fs_set_modified(path, entry->modified);
}

bool tree_update(Tree *tree, const char *root) {
    Arena *arena = tree->ctx->arena;
    const char *shape = shape_of(tree);
    bool ok = str_eq(fs_read_link(arena, path_join(arena, root, SHAPE_LINK)), shape);
    VEC_EACH (const TreeEntry, entry, tree->entries) {
        ok = ok && (entry->kind != FILE_REGULAR ||
                    update_file(arena, entry, path_join(arena, root, entry->path)));
    }
    if (!ok) {
        tree_add_link(tree, SHAPE_LINK, shape);
    }
    return ok || tree_write(tree, root);
}
