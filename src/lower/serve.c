// Tells which of its roles Cargo has started ensign in, and plays it.
#include "lower/lower.h"

#include "base/diag.h"
#include "base/path.h"
#include "lower/call.h"
#include "lower/compiler.h"
#include "lower/launcher.h"
#include "lower/runner.h"

static Command behind(Arena *arena, const char *variable) {
    Command command = {0};
    command_add(arena, &command, handoff_get(variable), NULL);
    return command;
}

static int serve_compiler(Context *ctx, Command command, StrList arguments) {
    strlist_extend(ctx->arena, &command.argv, arguments);
    if (!command.argv.len) {
        diag_error(ctx, NO_SPAN, "the wrapper was given no compiler");
        return CALL_FAILED;
    }
    return compiler_serve(ctx, command, false);
}

static int serve_fixer(Context *ctx, StrList arguments) {
    return serve_compiler(ctx, behind(ctx->arena, HANDOFF_WORKSPACE_WRAPPER), arguments);
}

static int serve_wrapper(Context *ctx, StrList arguments) {
    Command command = behind(ctx->arena, HANDOFF_WRAPPER);
    // For a member that is not being fixed, Cargo puts one of ensign's wrappers behind the other.
    if (arguments.len && handoff_plays(ctx->arena, arguments.items[0], ROLE_FIXER)) {
        command_add(ctx->arena, &command, handoff_get(HANDOFF_WORKSPACE_WRAPPER), NULL);
        arguments = (StrList){arguments.items + 1, arguments.len - 1};
    }
    return serve_compiler(ctx, command, arguments);
}

static int serve_remapper(Context *ctx, StrList arguments) {
    Command rustc = behind(ctx->arena, HANDOFF_RUSTC);
    if (!rustc.argv.len) {
        diag_error(ctx, NO_SPAN, "only sccache, under ensign, can start this program");
        return CALL_FAILED;
    }
    strlist_extend(ctx->arena, &rustc.argv, arguments);
    if (strlist_has(arguments, "--crate-name")) {
        command_add(ctx->arena, &rustc, handoff_get(HANDOFF_REMAP), NULL);
    }
    handoff_undo(ctx->arena, &rustc);
    command_exec(ctx, &rustc);
    return CALL_FAILED;
}

// Doctests need no help from the runner, so rustdoc gets the user's own, if there is one.
static int serve_rustdoc(Context *ctx, StrList arguments) {
    Arena *arena = ctx->arena;
    const char *rustdoc = handoff_get(HANDOFF_RUSTDOC);
    Command command = {0};
    command_add(arena, &command, rustdoc ? rustdoc : "rustdoc", NULL);
    for (uint32_t i = 0; i < arguments.len; i++) {
        const Str *next = &arguments.items[i];
        if (i + 3 < arguments.len && str_eq(next[0], "--test-runtool") &&
            handoff_plays(arena, next[1], ROLE_RUNNER)) {
            StrList own = handoff_own_runner(arena, next[3]);
            VEC_EACH (const Str, word, own) {
                command_add(arena, &command, word == own.items ? next[0] : next[2], *word, NULL);
            }
            i += 3;
        } else {
            command_add(arena, &command, *next, NULL);
        }
    }
    if (strlist_has(arguments, "--test")) {
        process_borrow_streams();
    }
    return compiler_serve(ctx, command, true);
}

// Clippy has just made its driver the workspace wrapper; it goes behind ensign's.
static int serve_cargo(Context *ctx, StrList arguments) {
    Arena *arena = ctx->arena;
    Command cargo = behind(arena, HANDOFF_CARGO);
    const char *self = process_env("CARGO");
    if (!cargo.argv.len || !self) {
        diag_error(ctx, NO_SPAN, "only `ensign clippy --fix` can start this program");
        return CALL_FAILED;
    }
    strlist_extend(arena, &cargo.argv, arguments);
    command_set_env(arena, &cargo, HANDOFF_WORKSPACE_WRAPPER,
                    process_env("RUSTC_WORKSPACE_WRAPPER"));
    command_set_env(arena, &cargo, "RUSTC_WORKSPACE_WRAPPER",
                    path_resolve(arena, self, "../" ROLE_FIXER));
    command_set_env(arena, &cargo, "CARGO", NULL);
    command_exec(ctx, &cargo);
    return CALL_FAILED;
}

// Cargo reads a compiler's stderr as JSON, and shows the messages in the form that the user chose.
static void report(Context *ctx, StrList arguments) {
    bool json = strlist_has(arguments, "--error-format=json");
    Buf text = {.arena = ctx->arena};
    VEC_EACH (const DiagRef, diag, ctx->diags) {
        if (json) {
            diag_render_json(ctx, *diag, true, &text);
            buf_add(&text, "\n");
        } else {
            diag_render(ctx, *diag, false, &text);
        }
    }
    ctx->diags.len = 0;
    process_write(STREAM_ERR, text.data, text.len);
}

bool lower_serve(Context *ctx, int argc, char **argv, int *status) {
    static const struct {
        const char *name;
        int (*serve)(Context *ctx, StrList arguments);
    } roles[] = {
        {ROLE_WRAPPER, serve_wrapper},   {ROLE_FIXER, serve_fixer}, {ROLE_RUSTDOC, serve_rustdoc},
        {ROLE_REMAPPER, serve_remapper}, {ROLE_CARGO, serve_cargo}, {ROLE_RUNNER, runner_serve},
        {ROLE_LAUNCHER, launcher_serve},
    };
    for (size_t i = 0; argc > 0 && i < COUNT_OF(roles); i++) {
        if (handoff_plays(ctx->arena, argv[0], roles[i].name)) {
            StrList arguments = {(Str *)argv + 1, (uint32_t)argc - 1};
            *status = roles[i].serve(ctx, arguments);
            report(ctx, arguments);
            return true;
        }
    }
    return false;
}
