#include "lower/launcher.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "lower/call.h"

#include <string.h>

#define REAL_SCRIPT "ensign-build-script"

// An interpreter's path must be short and free of spaces. This one is relative to the package's
// folder in the shadow, where Cargo starts the script.
#define LAUNCHER_TEXT "#!./" ROLE_LAUNCHER "\n"

#define FEATURE_VARIABLE "CARGO_FEATURE_"
#define SYNTHETIC_VARIABLE FEATURE_VARIABLE "ENSIGN__"

static const char *real_script(Arena *arena, const char *launcher) {
    return path_resolve(arena, launcher, "../" REAL_SCRIPT);
}

bool launcher_install(Context *ctx, const char *script) {
    if (!fs_rename(script, real_script(ctx->arena, script)) ||
        !fs_write_as(script, LAUNCHER_TEXT, strlen(LAUNCHER_TEXT), 0777)) {
        diag_file_error(ctx, NO_SPAN, "replace", script);
        return false;
    }
    return true;
}

// Returns the synthetic features.
static StrList hide_synthetic(Arena *arena, Command *script) {
    StrList synthetic = {0};
    StrList environment = process_environment(arena);
    VEC_EACH (const Str, entry, environment) {
        if (str_starts_with(*entry, SYNTHETIC_VARIABLE)) {
            const char *name = str_slice(arena, *entry, strcspn(*entry, "="));
            vec_push(arena, &script->env, name);
            vec_push(arena, &synthetic,
                     str_format(arena, SYNTHETIC "%s", str_after(name, SYNTHETIC_VARIABLE)));
        }
    }
    const char *listed = process_env("CARGO_CFG_FEATURE");
    if (listed) {
        StrList all = str_split(arena, listed, ",");
        StrList real = {0};
        VEC_EACH (const Str, feature, all) {
            if (!str_starts_with(*feature, SYNTHETIC)) {
                vec_push(arena, &real, *feature);
            }
        }
        command_set_env(arena, script, "CARGO_CFG_FEATURE", str_join(arena, real, ","));
    }
    return synthetic;
}

// As Cargo does: one variable for each name, with all of its values.
static void set_cfg_variables(Arena *arena, CfgSet cfgs, Command *script) {
    VEC_EACH (const Cfg, cfg, cfgs) {
        const char *name = cfg_variable(arena, cfg->name);
        const char *others =
            str_starts_with(cfg->name, CFG_GLOBAL_PORTABLE) ? NULL : process_env(name);
        StrList values = str_split(arena, others ? others : "", ",");
        VEC_EACH (const Cfg, same, cfgs) {
            if (same->name == cfg->name && same->value) {
                strlist_add(arena, &values, same->value);
            }
        }
        command_set_env(arena, script, name, str_join(arena, values, ","));
    }
}

typedef struct Output {
    Context *ctx;
    const Label *label;
    bool succeeded;
    bool names_inputs;
    Buf text;
} Output;

static Diag *complain(const Output *output, const char *line, const char *message) {
    Diag *diag = diag_error(output->ctx, NO_SPAN, "the build script of `%s` %s",
                            process_env("CARGO_PKG_NAME"), message);
    diag_note(diag, "it printed `%s`", line);
    return diag;
}

// Returns the line in the portable spelling.
static const char *check_cfg(const Output *output, const char *line, const char *text) {
    Context *ctx = output->ctx;
    text += strspn(text, " ");
    const char *native = str_after(text, CFG_GLOBAL_NATIVE);
    const char *portable = native ? str_format(ctx->arena, CFG_GLOBAL_PORTABLE "%s", native) : text;
    Cfg cfg;
    if (!str_starts_with(portable, CFG_GLOBAL_PORTABLE) ||
        !cfg_parse(ctx, portable, strlen(portable), &cfg)) {
        return line;
    }
    VEC_EACH (const RewriteGlobal, declared, output->label->form.globals) {
        const Global *global = declared->global;
        if (global->cfg_name != cfg.name) {
            continue;
        }
        if (cfg.value && !global_accepts(global, cfg.value)) {
            Diag *diag =
                complain(output, line,
                         str_format(ctx->arena, "names `%s`, which is no value of the global `%s`",
                                    cfg.value, global->name.name));
            diag_note(diag, "its values are: %s", global_describe_values(ctx->arena, global));
        }
        return str_format(ctx->arena, "%.*s%s", (int)(text - line), line, portable);
    }
    complain(output, line,
             str_format(ctx->arena, "names the global `%s`, which the package does not declare",
                        str_after(cfg.name, CFG_GLOBAL_PORTABLE)));
    return line;
}

static bool links_statically(const char *key, const char *value) {
    if (str_eq(key, "rustc-flags")) {
        return strstr(value, "-l static") || strstr(value, "-lstatic=") ||
               strstr(value, "-lstatic:");
    }
    return str_eq(key, "rustc-link-lib") &&
           (str_starts_with(value, "static=") || str_starts_with(value, "static:"));
}

// Returns what Cargo is to read in place of the line, or NULL for nothing.
static const char *review(Output *output, const char *line) {
    Arena *arena = output->ctx->arena;
    const Label *label = output->label;
    const char *rest = str_after(line + strspn(line, " \t"), "cargo:");
    const char *equals = rest ? strchr(rest, '=') : NULL;
    if (!equals) {
        return line;
    }
    rest += *rest == ':';
    const char *key = str_slice(arena, rest, (size_t)(equals - rest));
    const char *value = equals + 1;
    output->names_inputs |= str_starts_with(key, "rerun-if-");
    if (str_eq(key, "rerun-if-changed")) {
        return str_format(arena, "%.*s%s", (int)(value - line), line,
                          path_join(arena, label->dir, value));
    }
    if (str_eq(key, "rustc-cfg")) {
        return check_cfg(output, line, value);
    }
    if (label->form.denies_static_link && links_statically(key, value)) {
        Diag *diag = complain(output, line,
                              str_format(arena, "links a static library, although `%s` is set",
                                         label->form.denies_static_link));
        diag_help(diag, "it may have found no suitable library on this system: install one, or "
                        "choose another value");
    }
    // Cargo takes a copy for a path package, and shows the warnings of those.
    return str_eq(key, "warning") && !label->local && output->succeeded ? NULL : line;
}

static void pass_on(Output *output, const Buf *printed) {
    Arena *arena = output->ctx->arena;
    for (size_t at = 0; at < printed->len;) {
        const char *start = printed->data + at;
        const char *end = memchr(start, '\n', printed->len - at);
        size_t len = end ? (size_t)(end - start) : printed->len - at;
        const char *line = review(output, str_slice(arena, start, len));
        if (line) {
            buf_format(&output->text, "%s\n", line);
        }
        at += len + 1;
    }
    // Cargo would go through all files of the copy in every build.
    if (!output->names_inputs && !output->label->local) {
        buf_format(&output->text, "cargo:rerun-if-changed=%s/Cargo.toml\n", output->label->dir);
    }
    process_write(STREAM_OUT, output->text.data, output->text.len);
}

// A script may blame a variable that the user has never heard of.
static void explain_failure(Context *ctx, const Label *label) {
    const char *setting = label->form.denies_static_link;
    StrList set = {0};
    VEC_EACH (const Str, entry, label->form.env) {
        if (strchr(*entry, '=')) {
            vec_push(ctx->arena, &set, *entry);
        }
    }
    if (!set.len && !setting) {
        return;
    }
    const char *package = process_env("CARGO_PKG_NAME");
    Diag *diag =
        diag_warning(ctx, NO_SPAN, "the build script of `%s` ran under %s", package,
                     setting ? str_format(ctx->arena, "`%s`", setting) : "a global's value");
    VEC_EACH (const Str, entry, set) {
        diag_note(diag, "the value sets `%s`", *entry);
    }
    if (setting) {
        diag_help(diag,
                  "it needs the system's shared library, in a version that the crate accepts: "
                  "install that, or choose another value");
    }
}

int launcher_serve(Context *ctx, StrList arguments) {
    Arena *arena = ctx->arena;
    Command script = {0};
    StrList features = hide_synthetic(arena, &script);
    Label label;
    if (!arguments.len || !label_read(ctx, ".", &features, &label)) {
        return CALL_FAILED;
    }
    command_add(arena, &script, real_script(arena, arguments.items[0]), NULL);
    script.cwd = label.dir;
    handoff_undo(arena, &script);
    call_restore_package(arena, &label, &script);
    // Cargo sets these for every build script, wherever the user named them.
    command_set_env(arena, &script, "RUSTC_WRAPPER", handoff_get(HANDOFF_WRAPPER));
    command_set_env(arena, &script, "RUSTDOC", handoff_get(HANDOFF_RUSTDOC));
    set_cfg_variables(arena, label.form.cfgs, &script);
    strlist_extend(arena, &script.env, label.form.env);

    Buf printed = {.arena = arena};
    int status = command_run(ctx, &script, &printed, NULL);
    pass_on(&(Output){ctx, &label, status == 0, .text = {.arena = arena}}, &printed);
    if (status > 0) {
        explain_failure(ctx, &label);
    }
    return diag_error_count(ctx) ? CALL_FAILED : call_status(status);
}
