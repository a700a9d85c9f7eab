#include "cargo/probe.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/map.h"
#include "base/path.h"
#include "cargo/workspace.h"

#include <inttypes.h>
#include <string.h>

static uint64_t hash_file(uint64_t seed, const char *path) {
    return fs_hash_info(hash_text(seed, path), fs_info(path));
}

void probe_watch(Probe *probe, const char *path) {
    probe->identity = hash_file(probe->identity, path);
}

// Each answer has a file of its own, so that runs with different flags never contend.
static const char *answer_path(const Probe *probe, StrList arguments) {
    uint64_t key = probe->identity;
    VEC_EACH (const Str, argument, arguments) {
        key = hash_text(key, *argument);
        if (**argument == '@' || str_ends_with(*argument, ".json")) {
            key = hash_file(key, *argument + (**argument == '@'));
        }
    }
    return str_format(probe->ctx->arena, "%s/rustc/%016" PRIx64, probe->cache_dir, key);
}

// A kept answer follows a line with its hash, so that a damaged one is not believed.
static const char *seal(Arena *arena, const char *answer) {
    return str_format(arena, "%016" PRIx64 "\n", hash_text(0, answer));
}

static const char *recall(Arena *arena, const char *path) {
    const char *text = fs_read(arena, path, NULL);
    const char *line_end = text ? strchr(text, '\n') : NULL;
    return line_end ? str_after(text, seal(arena, line_end + 1)) : NULL;
}

static void keep(const Probe *probe, const char *path, const char *answer) {
    Arena *arena = probe->ctx->arena;
    const char *text = str_format(arena, "%s%s", seal(arena, answer), answer);
    if (workspace_make_cache_dir(arena, probe->cache_dir) &&
        fs_make_dirs(arena, path_parent(arena, path))) {
        fs_replace(arena, path, text, strlen(text));
    }
}

static const char *run(const Probe *probe, StrList arguments) {
    Context *ctx = probe->ctx;
    Command command = {.env = probe->rustc.env, .cwd = probe->rustc.cwd};
    strlist_extend(ctx->arena, &command.argv, probe->rustc.argv);
    strlist_extend(ctx->arena, &command.argv, arguments);
    Buf out = {.arena = ctx->arena};
    Buf err = {.arena = ctx->arena};
    int status = command_run(ctx, &command, &out, &err);
    if (status > 0) {
        Diag *diag = diag_error(ctx, NO_SPAN, "failed to learn about the toolchain from rustc");
        diag_note(diag, "`%s` exited with status %d", command_display(ctx->arena, &command),
                  status);
        StrList lines = str_split(ctx->arena, buf_text(&err), "\n");
        if (lines.len) {
            diag_note(diag, "it said:\n%s", str_join(ctx->arena, lines, "\n"));
        }
    }
    return status == 0 ? buf_text(&out) : NULL;
}

const char *probe_ask(const Probe *probe, StrList arguments) {
    const char *path = probe->cache_dir ? answer_path(probe, arguments) : NULL;
    const char *answer = path ? recall(probe->ctx->arena, path) : NULL;
    if (!answer && (answer = run(probe, arguments)) && path) {
        keep(probe, path, answer);
    }
    return answer;
}
