#include "cli/output.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/map.h"
#include "base/text.h"

#include <errno.h>

static bool is_shown(const Diag *diag, const Options *options) {
    return diag->level == DIAG_ERROR ||
           (diag->level == DIAG_WARNING ? !options->quiet : options->verbose > 0);
}

void output_flush(Context *ctx, const Options *options) {
    Arena *arena = ctx->arena;
    if (!ctx->diags.len) {
        return;
    }
    bool json = options->invocation.json_messages;
    StrList formats = options_items(arena, options, "message-format", ",");
    // With `json-render-diagnostics`, the reader wants messages rendered and not in its stream.
    bool in_stream = json && !strlist_has(formats, "json-render-diagnostics");
    bool ansi = strlist_has(formats, "json-diagnostic-rendered-ansi");
    Buf out = {.arena = arena};
    Buf err = {.arena = arena};
    Map seen = {0};
    bool spaced = false; // a message of several lines is set off from the next
    VEC_EACH (const DiagRef, diag, ctx->diags) {
        if (!is_shown(*diag, options)) {
            continue;
        }
        Buf text = {.arena = arena};
        diag_render(ctx, *diag, options->color, &text);
        uint64_t hash = hash_bytes(0, text.data, text.len);
        if (map_get_int(&seen, hash)) {
            continue;
        }
        map_put_int(arena, &seen, hash, *diag);
        buf_add(&err, spaced ? "\n" : "");
        buf_write(&err, text.data, text.len);
        spaced = (*diag)->parts.len > 0;
        if (in_stream) {
            buf_format(&out, "{\"reason\":\"compiler-message\",%s\"message\":",
                       options->subject ? options->subject : "");
            diag_render_json(ctx, *diag, ansi, &out);
            buf_add(&out, "}\n");
        }
    }
    if (json && diag_error_count(ctx)) {
        buf_add(&out, "{\"reason\":\"build-finished\",\"success\":false}\n");
    }
    ctx->diags.len = 0;
    process_write(STREAM_ERR, err.data, err.len);
    process_write(STREAM_OUT, out.data, out.len);
}

int output_print(const Buf *text) {
    return process_write(STREAM_OUT, text->data, text->len) ? 0 : output_failed(text->arena);
}

int output_failed(Arena *arena) {
    if (errno == EPIPE) {
        return 0;
    }
    Buf message = {.arena = arena};
    buf_format(&message, "error: could not write the output: %s\n", fs_error());
    process_write(STREAM_ERR, message.data, message.len);
    return EXIT_ERROR;
}

void output_status(Context *ctx, const Options *options, const char *verb, const char *format,
                   ...) {
    if (options->quiet) {
        return;
    }
    va_list args;
    va_start(args, format);
    const char *text = text_printable(ctx->arena, str_vformat(ctx->arena, format, args));
    va_end(args);
    Buf line = {.arena = ctx->arena};
    buf_format(&line, "%s%12s%s %s\n", options->color ? "\033[1m\033[92m" : "", verb,
               options->color ? "\033[0m" : "", text);
    process_write(STREAM_ERR, line.data, line.len);
}

const char *output_subject(Context *ctx, const Workspace *workspace) {
    Arena *arena = ctx->arena;
    const Manifest *manifest = workspace->default_members.len ? workspace->default_members.items[0]
                               : workspace->members.len       ? workspace->members.items[0]
                                                              : NULL;
    if (!manifest || !manifest->targets.len) {
        return NULL;
    }
    Package package = {.name = manifest->name.name,
                       .version_text = manifest->version.name,
                       .source = source_of_path(ctx, manifest->dir)};
    const Target *target = manifest->targets.items;
    const char *kind = target->kind == TARGET_LIB ? "lib" : "bin";
    Buf out = {.arena = arena};
    buf_add(&out, "\"package_id\":");
    text_add_json_string(&out, package_id(arena, &package));
    buf_add(&out, ",\"manifest_path\":");
    text_add_json_string(&out, manifest->path);
    buf_format(&out, ",\"target\":{\"kind\":[\"%s\"],\"crate_types\":[\"%s\"],\"name\":", kind,
               kind);
    text_add_json_string(&out, target->name);
    buf_add(&out, ",\"src_path\":");
    text_add_json_string(&out, target->path);
    buf_format(&out, ",\"edition\":\"%d\"},", manifest->edition);
    return buf_text(&out);
}
