// A folder described in memory: some generated files, and links to the real thing for the rest.
#ifndef ENSIGN_LOWER_TREE_H
#define ENSIGN_LOWER_TREE_H

#include "base/context.h"
#include "base/fs.h"
#include "base/map.h"

typedef struct TreeEntry {
    FileKind kind;
    const char *path;
    const char *data; // a file's contents, or a link's target
    size_t len;
    int64_t modified;
} TreeEntry;

// Start one with `Tree tree = {.ctx = ctx}`. Paths are relative and normal; "" is the top.
typedef struct Tree {
    Context *ctx;
    VEC(TreeEntry) entries; // each after its folder
    Map taken;
} Tree;

// Each adds the folders on the way, and does nothing if the path is taken.
void tree_add_dir(Tree *tree, const char *path);
void tree_add_file(Tree *tree, const char *path, const char *data, size_t len, int64_t modified);
void tree_add_link(Tree *tree, const char *path, const char *target);

// Takes a path without putting anything there.
void tree_reserve(Tree *tree, const char *path);
bool tree_has(const Tree *tree, const char *path); // whether it is taken

// Links each entry of `real_dir` into `dir`, unless its name is taken.
void tree_fill(Tree *tree, const char *dir, const char *real_dir);

// The folders so far, the top one first.
StrList tree_dirs(const Tree *tree);

uint64_t tree_hash(const Tree *tree, uint64_t seed);

// Creates `root`, replacing what is there. Leaves nothing after an error.
bool tree_write(const Tree *tree, const char *root);

// The same, but if `root` has these entries already, only the files that differ are written. Nobody
// else may be using it.
bool tree_update(Tree *tree, const char *root);

#endif
