// Paths as text. Nothing here looks at the file system, so symbolic links are not followed.
#ifndef ENSIGN_BASE_PATH_H
#define ENSIGN_BASE_PATH_H

#include "base/str.h"

// `path` itself if it is absolute.
const char *path_join(Arena *arena, const char *base, const char *path);

// Joins, then removes `.`, `..` and repeated or trailing slashes, as Cargo does.
const char *path_resolve(Arena *arena, const char *base, const char *path);

// NULL for `/` and for a bare name.
const char *path_parent(Arena *arena, const char *path);
const char *path_file_name(const char *path);

// The part of `path` beneath `dir` ("" if they are equal), or NULL if it is not beneath it.
const char *path_beneath(const char *path, const char *dir);

// The way from the directory `from` to `to`, with `..` where needed. Both are absolute.
const char *path_relative(Arena *arena, const char *from, const char *to);

#endif
