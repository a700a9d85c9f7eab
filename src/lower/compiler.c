#include "lower/compiler.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "lower/call.h"
#include "lower/depinfo.h"
#include "lower/flatten.h"
#include "lower/launcher.h"
#include "lower/pin.h"
#include "lower/quotes.h"

#include <string.h>

#define FEATURE_CFG "feature=\""
#define REMAP "--remap-path-prefix"

typedef struct Compilation {
    Context *ctx;
    Command command;
    bool rustdoc;
    const char *shadow_dir;
    Label label;
    uint32_t source; // the index of the crate's root file among the arguments
    const char *cwd; // the real one
} Compilation;

// The value of a flag that Cargo writes as two arguments, past `prefix`.
static const char *flag_value(StrList arguments, const char *flag, const char *prefix) {
    for (uint32_t i = 0; i + 1 < arguments.len; i++) {
        if (str_eq(arguments.items[i], flag) && str_starts_with(arguments.items[i + 1], prefix)) {
            return arguments.items[i + 1] + strlen(prefix);
        }
    }
    return NULL;
}

static StrList synthetic_features(Arena *arena, StrList arguments) {
    StrList features = {0};
    VEC_EACH (const Str, argument, arguments) {
        if (str_starts_with(*argument, FEATURE_CFG SYNTHETIC)) {
            const char *name = *argument + strlen(FEATURE_CFG);
            vec_push(arena, &features, str_slice(arena, name, strcspn(name, "\"")));
        }
    }
    return features;
}

// From `cfg(feature, values("a", "b"))`.
static const char *without_synthetic(Arena *arena, const char *values) {
    StrList all = str_split(arena, values, ", )");
    StrList real = {0};
    VEC_EACH (const Str, value, all) {
        if (!str_starts_with(*value, "\"" SYNTHETIC)) {
            vec_push(arena, &real, *value);
        }
    }
    return str_format(arena, "cfg(feature, values(%s))", str_join(arena, real, ", "));
}

// What a flag's value becomes; NULL to drop the flag.
static const char *translate(const Compilation *compilation, const char *flag, const char *value) {
    Arena *arena = compilation->ctx->arena;
    if (str_eq(flag, "--cfg")) {
        return str_starts_with(value, FEATURE_CFG SYNTHETIC) ? NULL : value;
    }
    if (str_eq(flag, "--check-cfg")) {
        const char *features = str_after(value, "cfg(feature, values(");
        return features ? without_synthetic(arena, features) : value;
    }
    if (str_eq(flag, "--extern")) {
        const char *equals = value + strcspn(value, "=");
        const char *suffix = strstr(value, RENAMED);
        if (suffix && suffix < equals) {
            return str_format(arena, "%.*s%s", (int)(suffix - value), value, equals);
        }
        return str_starts_with(value, PIN_CRATE "=") ? NULL : value;
    }
    if (str_eq(flag, "--test-run-directory")) {
        return compilation->label.dir;
    }
    bool incremental = str_eq(flag, "-C") && str_starts_with(value, "incremental=");
    return incremental && !compilation->label.local ? NULL : value;
}

static void translate_flags(Compilation *compilation) {
    StrList *arguments = &compilation->command.argv;
    uint32_t kept = 1;
    for (uint32_t i = 1; i < arguments->len; i++) {
        const char *value = translate(compilation, arguments->items[kept - 1], arguments->items[i]);
        if (value) {
            arguments->items[kept++] = value;
        } else {
            kept--;
        }
    }
    arguments->len = kept;
}

// Cargo names a path package in the workspace from the workspace's top, and any other by its
// absolute path from its own folder. That decides what `file!()` and all messages say.
static bool restore_source(Compilation *compilation) {
    Arena *arena = compilation->ctx->arena;
    StrList arguments = compilation->command.argv;
    uint32_t at = 1;
    while (at < arguments.len && !str_eq(arguments.items[at], "--crate-name")) {
        at++;
    }
    // `cargo fix` puts the file first.
    if (str_ends_with(arguments.items[at - 1], ".rs")) {
        at--;
    } else {
        for (at += 2; at < arguments.len && str_starts_with(arguments.items[at], "--");) {
            at++;
        }
    }
    if (at >= arguments.len) {
        diag_error(compilation->ctx, NO_SPAN, "Cargo gave the compiler no source file");
        return false;
    }
    const char *path = path_join(arena, handoff_get(HANDOFF_SHADOW), arguments.items[at]);
    const char *inside = path_beneath(path, compilation->shadow_dir);
    path = inside ? path_join(arena, compilation->label.dir, inside) : path;
    const char *root = handoff_get(HANDOFF_ROOT);
    const char *relative = compilation->label.local ? path_beneath(path, root) : NULL;
    arguments.items[at] = relative ? relative : path;
    compilation->source = at;
    compilation->cwd = relative ? root : compilation->label.dir;
    compilation->command.cwd = compilation->cwd;
    compilation->ctx->cwd = compilation->cwd;
    return true;
}

static void cap_lints(Arena *arena, Command *command) {
    command_add(arena, command, "--cap-lints", "allow", NULL);
}

static void add_form(Compilation *compilation) {
    Arena *arena = compilation->ctx->arena;
    Command *command = &compilation->command;
    const Form *form = &compilation->label.form;
    VEC_EACH (const Cfg, cfg, form->cfgs) {
        command_add(arena, command, "--cfg", cfg_display(arena, *cfg), NULL);
    }
    VEC_EACH (const Str, check, form->check_cfgs) {
        command_add(arena, command, "--check-cfg", *check, NULL);
    }
    strlist_extend(arena, &command->env, form->env);
    VEC_EACH (const RewriteGlobal, global, form->globals) {
        command_set_env(arena, command, global->global->cfg_name,
                        str_join(arena, global->values, ","));
    }
    // Cargo takes a copy for a path package, whose lints it does not cap.
    if (!compilation->label.local) {
        cap_lints(arena, command);
    }
}

// The last mapping that fits counts, so the user's own come once more, for the mirror.
static void remap_mirror(Compilation *compilation, const char *mirror) {
    Arena *arena = compilation->ctx->arena;
    Command *command = &compilation->command;
    StrList given = command->argv;
    const char *flag = str_format(arena, REMAP "=%s=/", mirror);
    const char *remapper = handoff_get(HANDOFF_REMAPPER);
    StrList more = {0};
    for (uint32_t i = 1; i < given.len; i++) {
        const char *mapping = str_eq(given.items[i - 1], REMAP)
                                  ? given.items[i]
                                  : str_after(given.items[i], REMAP "=");
        if (mapping && mapping[0] == '/') {
            vec_push(arena, &more, str_format(arena, REMAP "=%s%s", mirror, mapping));
        }
    }
    // Nothing may stand between sccache and the compiler.
    if (remapper && !more.len && str_eq(given.items[2], "--crate-name") &&
        str_eq(given.items[0], handoff_get(HANDOFF_WRAPPER))) {
        command_set_env(arena, command, HANDOFF_RUSTC, given.items[1]);
        command_set_env(arena, command, HANDOFF_REMAP, flag);
        given.items[1] = remapper;
    } else {
        command_add(arena, command, flag, NULL);
        strlist_extend(arena, &command->argv, more);
    }
}

static bool enter_mirror(Compilation *compilation, Mirror *mirror) {
    Arena *arena = compilation->ctx->arena;
    Command *command = &compilation->command;
    const char *source = command->argv.items[compilation->source];
    uint64_t unit =
        hash_int(hash_text(hash_text(0, compilation->cwd), source), compilation->rustdoc);
    unit = hash_text(unit, flag_value(command->argv, "-C", "metadata="));
    unit = hash_text(unit, flag_value(command->argv, "-C", "extra-filename="));
    if (!mirror_write(mirror, unit, command)) {
        return false;
    }
    command->cwd = str_format(arena, "%s%s", mirror->dir, compilation->cwd);
    if (source[0] == '/') {
        command->argv.items[compilation->source] = str_format(arena, "%s%s", mirror->dir, source);
    }
    if (!compilation->rustdoc) {
        remap_mirror(compilation, mirror->dir);
    }
    return true;
}

// Cargo has named its outputs DIR/CRATE-HASH.
static bool finish_outputs(const Compilation *compilation, const Mirror *mirror) {
    Context *ctx = compilation->ctx;
    const Label *label = &compilation->label;
    StrList arguments = compilation->command.argv;
    const char *dir = flag_value(arguments, "--out-dir", "");
    const char *crate = flag_value(arguments, "--crate-name", "");
    const char *extra = flag_value(arguments, "-C", "extra-filename=");
    if (!dir) {
        return true;
    }
    const char *stem = str_format(ctx->arena, "%s/%s%s", dir, crate, extra ? extra : "");
    const char *root = handoff_get(HANDOFF_ROOT);
    DepInfoFix fix = {compilation->cwd, mirror->dir, compilation->command.env,
                      label->local || path_beneath(label->dir, root) ? root : NULL};
    // A binary may be called `build-script-x` too, but Cargo gives it this variable.
    bool script = str_starts_with(crate, "build_script_") && !process_env("CARGO_BIN_NAME") &&
                  flag_value(arguments, "--crate-type", "bin");
    return depinfo_mend(ctx, str_format(ctx->arena, "%s.d", stem), &fix) &&
           (!script || launcher_install(ctx, stem));
}

static int run(Compilation *compilation, Mirror *mirror) {
    Context *ctx = compilation->ctx;
    Lines lines = {ctx->arena, quotes_restore, mirror};
    bool json = strlist_has(compilation->command.argv, "--error-format=json");
    Pipes pipes = {.err = mirror->dir && json, .sink = lines_feed, .user = &lines};
    int status = command_stream(ctx, &compilation->command, pipes);
    mirror_close(mirror);
    if (status == 0 && !compilation->rustdoc && !finish_outputs(compilation, mirror)) {
        return CALL_FAILED;
    }
    return call_status(status);
}

int compiler_serve(Context *ctx, Command compiler, bool rustdoc) {
    Compilation compilation = {ctx, compiler, rustdoc, call_shadow_dir()};
    Command *command = &compilation.command;
    handoff_undo(ctx->arena, command);
    const char *crate = flag_value(command->argv, "--crate-name", "");
    bool pin = compilation.shadow_dir && str_eq(crate, PIN_CRATE);
    if (pin) {
        cap_lints(ctx->arena, command);
    }
    // Cargo falls back on a file of arguments, and passing that on would lose the package's values.
    if (compilation.shadow_dir && !crate && **vec_last(&command->argv) == '@') {
        diag_error(ctx, NO_SPAN, "the compiler's command line is longer than the system allows");
        return CALL_FAILED;
    }
    if (!compilation.shadow_dir || !crate || pin) {
        command_exec(ctx, command);
        return CALL_FAILED;
    }
    StrList features = synthetic_features(ctx->arena, command->argv);
    if (!label_read(ctx, compilation.shadow_dir, &features, &compilation.label)) {
        return CALL_FAILED;
    }
    translate_flags(&compilation);
    if (!restore_source(&compilation)) {
        return CALL_FAILED;
    }
    call_restore_package(ctx->arena, &compilation.label, command);
    add_form(&compilation);

    Mirror mirror = {0};
    if (compilation.label.scanned) {
        const char *source =
            path_resolve(ctx->arena, compilation.cwd, command->argv.items[compilation.source]);
        bool doctests = rustdoc && strlist_has(command->argv, "--test");
        mirror = mirror_scan(ctx, &compilation.label, compilation.cwd, source, doctests);
    }
    if (diag_error_count(ctx) ||
        (mirror_is_needed(&mirror) && !enter_mirror(&compilation, &mirror))) {
        return CALL_FAILED;
    }
    return run(&compilation, &mirror);
}
