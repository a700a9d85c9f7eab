#include "base/diag.h"

#include "base/fs.h"

static void add_part(Diag *diag, DiagPartKind kind, Span span, const char *text) {
    vec_push(diag->arena, &diag->parts, (DiagPart){.kind = kind, .span = span, .text = text});
}

Diag *diag_add(Context *ctx, DiagLevel level, Span span, const char *format, ...) {
    Diag *diag = NEW(ctx->arena, Diag);
    va_list args;
    va_start(args, format);
    *diag = (Diag){ctx->arena, level, str_vformat(ctx->arena, format, args)};
    va_end(args);
    if (span.file) {
        add_part(diag, DIAG_PART_LABEL, span, "");
    }
    vec_push(ctx->arena, &ctx->diags, diag);
    return diag;
}

void diag_label(Diag *diag, Span span, const char *format, ...) {
    va_list args;
    va_start(args, format);
    const char *text = str_vformat(diag->arena, format, args);
    va_end(args);
    DiagPart *primary = diag->parts.items;
    if (!span.file) {
        add_part(diag, DIAG_PART_NOTE, span, text);
    } else if (primary && span_eq(primary->span, span) && !*primary->text) {
        primary->text = text;
    } else {
        add_part(diag, DIAG_PART_LABEL, span, text);
    }
}

void diag_note(Diag *diag, const char *format, ...) {
    va_list args;
    va_start(args, format);
    add_part(diag, DIAG_PART_NOTE, NO_SPAN, str_vformat(diag->arena, format, args));
    va_end(args);
}

void diag_help(Diag *diag, const char *format, ...) {
    va_list args;
    va_start(args, format);
    add_part(diag, DIAG_PART_HELP, NO_SPAN, str_vformat(diag->arena, format, args));
    va_end(args);
}

bool diag_suggest(Diag *diag, const char *text, StrList candidates) {
    const char *nearest = str_nearest(text, candidates);
    if (nearest) {
        diag_help(diag, "did you mean `%s`?", nearest);
    }
    return nearest != NULL;
}

size_t diag_error_count(const Context *ctx) {
    size_t count = 0;
    VEC_EACH (const DiagRef, diag, ctx->diags) {
        count += (*diag)->level == DIAG_ERROR;
    }
    return count;
}

Diag *diag_file_error(Context *ctx, Span span, const char *verb, const char *path) {
    return diag_error(ctx, span, "failed to %s `%s`: %s", verb, path, fs_error());
}
