#include "lower/depinfo.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "lower/handoff.h"

#include <string.h>

#define ENV_DEP "# env-dep:"

static void add_path(Buf *out, const char *escaped, const DepInfoFix *fix) {
    Arena *arena = out->arena;
    const char *path = str_replace(arena, escaped, "\\ ", " ");
    const char *mirrored = fix->mirror ? path_beneath(path, fix->mirror) : NULL;
    path = mirrored ? path_join(arena, "/", mirrored) : path_join(arena, fix->cwd, path);
    buf_add(out, str_replace(arena, path, " ", "\\ "));
}

// "OUTPUT: INPUT INPUT", with a backslash before each space in an input; or "INPUT:".
static void add_rule(Buf *out, const char *line, const DepInfoFix *fix) {
    const char *colon = strstr(line, ": ");
    const char *inputs = colon ? colon + 2 : line;
    buf_write(out, line, (size_t)(inputs - line));
    for (const char *start = inputs; *start;) {
        const char *end = start;
        while (*end && (*end != ' ' || (end > start && end[-1] == '\\'))) {
            end++;
        }
        add_path(out, str_slice(out->arena, start, (size_t)(end - start)), fix);
        buf_add(out, *end ? " " : "");
        start = end + (*end != '\0');
    }
}

// Cargo would compare the value with its own environment, and never find the unit fresh.
static bool is_own_variable(const char *entry, const DepInfoFix *fix) {
    size_t len = strcspn(entry, "=");
    VEC_EACH (const Str, change, fix->own_env) {
        if (strcspn(*change, "=") == len && strncmp(*change, entry, len) == 0) {
            return true;
        }
    }
    return false;
}

bool depinfo_mend(Context *ctx, const char *path, const DepInfoFix *fix) {
    Arena *arena = ctx->arena;
    const char *text = fs_read(arena, path, NULL);
    if (!text) {
        return true;
    }
    Buf out = {.arena = arena};
    StrList lines = str_split(arena, text, "\n");
    VEC_EACH (const Str, line, lines) {
        const char *variable = str_after(*line, ENV_DEP);
        if (variable && is_own_variable(variable, fix)) {
            continue;
        }
        if (str_starts_with(*line, "# ")) {
            buf_add(&out, *line);
        } else {
            add_rule(&out, *line, fix);
        }
        buf_add(&out, "\n");
    }
    // The paths are absolute now. A copy of the workspace must not go on watching the original.
    if (fix->root) {
        buf_format(&out, ENV_DEP HANDOFF_ROOT "=%s\n", str_replace(arena, fix->root, "\\", "\\\\"));
    }
    // Cargo reads the file only if the wrapper succeeds.
    if (!fs_renew(path, buf_text(&out), out.len)) {
        diag_file_error(ctx, NO_SPAN, "write", path);
        return false;
    }
    return true;
}
