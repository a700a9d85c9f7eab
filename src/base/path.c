#include "base/path.h"

#include <string.h>

static char *concatenate(Arena *arena, const char *base, const char *path) {
    size_t base_len = path[0] == '/' ? 0 : strlen(base);
    size_t path_len = strlen(path);
    char *joined = arena_alloc_raw(arena, base_len + path_len + 2, 1);
    if (base_len) {
        memcpy(joined, base, base_len + 1);
    }
    if (base_len && path_len && base[base_len - 1] != '/') {
        joined[base_len++] = '/';
    }
    memcpy(joined + base_len, path, path_len + 1);
    return joined;
}

const char *path_join(Arena *arena, const char *base, const char *path) {
    return concatenate(arena, base, path);
}

const char *path_resolve(Arena *arena, const char *base, const char *path) {
    char *text = concatenate(arena, base, path);
    bool absolute = text[0] == '/';
    char *fixed = text + absolute; // `..` cannot remove what is before this
    char *out = fixed;
    for (const char *in = text; *in; in += *in == '/') {
        size_t len = strcspn(in, "/");
        bool up = len == 2 && in[0] == '.' && in[1] == '.';
        if (up && out > fixed) {
            do {
                out--;
            } while (out > fixed && *out != '/');
        } else if (len && !(len == 1 && in[0] == '.') && !(up && absolute)) {
            if (out > text + absolute) {
                *out++ = '/';
            }
            out = (char *)memmove(out, in, len) + len;
            fixed = up ? out : fixed;
        }
        in += len;
    }
    *out = '\0';
    return *text ? text : ".";
}

const char *path_parent(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash || (slash == path && !slash[1])) {
        return NULL;
    }
    return slash == path ? "/" : str_slice(arena, path, (size_t)(slash - path));
}

const char *path_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_beneath(const char *path, const char *dir) {
    size_t len = strlen(dir);
    if (strncmp(path, dir, len) != 0) {
        return NULL;
    }
    const char *rest = path + len;
    if (!*rest || (len && dir[len - 1] == '/')) {
        return rest;
    }
    return *rest == '/' ? rest + 1 : NULL;
}

const char *path_relative(Arena *arena, const char *from, const char *to) {
    const char *up = "";
    for (; from && !path_beneath(to, from); from = path_parent(arena, from)) {
        up = path_join(arena, up, "..");
    }
    const char *relative = from ? path_join(arena, up, path_beneath(to, from)) : to;
    return *relative ? relative : ".";
}
