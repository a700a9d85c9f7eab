#include "lower/runner.h"

#include "base/diag.h"
#include "base/fs.h"
#include "lower/call.h"

#include <string.h>

// Each string has a letter before it and a NUL after it.
#define TAG_ARGUMENT 'a'
#define TAG_ENV 'e'

static void add_tagged(Buf *out, char tag, StrList texts) {
    VEC_EACH (const Str, text, texts) {
        buf_add_char(out, tag);
        buf_write(out, *text, strlen(*text) + 1);
    }
}

static int hand_over(Context *ctx, const Command *program, const char *path) {
    Buf text = {.arena = ctx->arena};
    add_tagged(&text, TAG_ARGUMENT, program->argv);
    add_tagged(&text, TAG_ENV, command_environment(ctx->arena, program));
    if (!fs_write_as(path, text.data, text.len, 0600)) {
        diag_file_error(ctx, NO_SPAN, "write", path);
        return CALL_FAILED;
    }
    return 0;
}

void runner_take_over(Context *ctx, const char *handover) {
    size_t len = 0;
    const char *text = fs_read(ctx->arena, handover, &len);
    fs_remove(ctx->arena, handover);
    Command program = {0};
    StrList own = process_environment(ctx->arena);
    VEC_EACH (const Str, entry, own) {
        vec_push(ctx->arena, &program.env, str_slice(ctx->arena, *entry, strcspn(*entry, "=")));
    }
    for (size_t at = 0; text && at < len; at += strlen(text + at) + 1) {
        vec_push(ctx->arena, text[at] == TAG_ARGUMENT ? &program.argv : &program.env,
                 text + at + 1);
    }
    if (program.argv.len) {
        command_exec(ctx, &program);
    } else {
        diag_error(ctx, NO_SPAN, "Cargo did not start the program");
    }
}

int runner_serve(Context *ctx, StrList arguments) {
    Arena *arena = ctx->arena;
    if (arguments.len < 2) {
        diag_error(ctx, NO_SPAN, "the runner was given no program");
        return CALL_FAILED;
    }
    Command program = {handoff_own_runner(arena, arguments.items[0])};
    strlist_extend(arena, &program.argv, (StrList){arguments.items + 1, arguments.len - 1});
    handoff_undo(arena, &program);
    const char *dir = call_shadow_dir();
    if (dir) {
        Label label;
        if (!label_read(ctx, dir, NULL, &label)) {
            return CALL_FAILED;
        }
        call_restore_package(arena, &label, &program);
        program.cwd = label.dir;
    }
    const char *handover = handoff_get(HANDOFF_HANDOVER);
    if (handover) {
        return hand_over(ctx, &program, handover);
    }
    process_borrow_streams();
    command_exec(ctx, &program);
    return CALL_FAILED;
}
