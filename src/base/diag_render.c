// Renders diagnostics as rustc does, for people and as JSON.
#include "base/diag.h"
#include "base/text.h"

#include <string.h>

#define STYLE_BOLD "\033[1m"
#define STYLE_MARGIN "\033[1m\033[94m"
#define STYLE_RESET "\033[0m"

// A longer line is shown only around the span.
#define CONTEXT_BYTES 100

static const struct {
    const char *name;
    const char *style;
} levels[] = {
    [DIAG_ERROR] = {"error", "\033[1m\033[91m"},
    [DIAG_WARNING] = {"warning", "\033[1m\033[33m"},
    [DIAG_NOTE] = {"note", "\033[1m\033[92m"},
};

typedef struct Renderer {
    Context *ctx;
    Buf *out;
    bool color;
    int margin; // digits in the highest line number
} Renderer;

static void add_styled(Renderer *renderer, const char *style, const char *text) {
    buf_add(renderer->out, renderer->color ? style : "");
    text_add_printable(renderer->out, text, strlen(text));
    buf_add(renderer->out, renderer->color ? STYLE_RESET : "");
}

static void add_margin(Renderer *renderer, const char *number, const char *sign) {
    add_styled(renderer, STYLE_MARGIN,
               str_format(renderer->ctx->arena, "%*s%s", renderer->margin, number, sign));
}

// Adds a piece of a source line and returns its width.
static size_t add_source(Buf *out, const char *text, size_t len) {
    size_t start = out->len;
    for (const char *tab = NULL; (tab = memchr(text, '\t', len)); text = tab + 1) {
        text_add_printable(out, text, (size_t)(tab - text));
        buf_add(out, "    ");
        len -= (size_t)(tab + 1 - text);
    }
    text_add_printable(out, text, len);
    return text_width(out->data + start, out->len - start);
}

// Moves `offset` back to the start of a character. The text need not be valid UTF-8.
static size_t character_start(const Location *at, size_t offset) {
    size_t least = offset < 3 ? 0 : offset - 3;
    while (offset > least && offset < at->text_len &&
           ((unsigned char)at->text[offset] & 0xC0) == 0x80) {
        offset--;
    }
    return offset;
}

// Where the span ends within its first line.
static size_t end_in_line(const Location *at, Span span) {
    size_t end = at->offset + (span.end > span.start ? span.end - span.start : 0);
    return end < at->text_len ? end : at->text_len;
}

static void add_label(Renderer *renderer, const Diag *diag, const DiagPart *label, bool primary) {
    Arena *arena = renderer->ctx->arena;
    Buf *out = renderer->out;
    Location at = source_locate(renderer->ctx, label->span);
    add_margin(renderer, "", primary ? "--> " : "::: ");
    buf_format(out, "%s:%u:%u\n", text_printable(arena, at.path), at.line, at.column);
    add_margin(renderer, "", " |");
    buf_add_char(out, '\n');

    size_t end = end_in_line(&at, label->span);
    end = end > at.offset + CONTEXT_BYTES ? character_start(&at, at.offset + CONTEXT_BYTES) : end;
    size_t first = at.offset > CONTEXT_BYTES ? character_start(&at, at.offset - CONTEXT_BYTES) : 0;
    size_t last =
        at.text_len - end > CONTEXT_BYTES ? character_start(&at, end + CONTEXT_BYTES) : at.text_len;
    add_margin(renderer, str_format(arena, "%u", at.line), " |");
    buf_add(out, first ? " ..." : " ");
    size_t indent = (first ? 4 : 1) + add_source(out, at.text + first, at.offset - first);
    size_t width = add_source(out, at.text + at.offset, end - at.offset);
    add_source(out, at.text + end, last - end);
    buf_add(out, last < at.text_len ? "...\n" : "\n");

    Buf marks = {.arena = arena};
    buf_repeat(&marks, primary ? '^' : '-', width ? width : 1);
    buf_format(&marks, "%s%s", *label->text ? " " : "", label->text);
    add_margin(renderer, "", " |");
    buf_repeat(out, ' ', indent);
    add_styled(renderer, primary ? levels[diag->level].style : STYLE_MARGIN, buf_text(&marks));
    buf_add_char(out, '\n');
}

static const char *remark_name(const DiagPart *part) {
    return part->kind == DIAG_PART_NOTE ? "note" : "help";
}

static void add_remark(Renderer *renderer, const DiagPart *part) {
    Arena *arena = renderer->ctx->arena;
    add_margin(renderer, "", " = ");
    add_styled(renderer, STYLE_BOLD, remark_name(part));
    const char *new_line =
        str_format(arena, "\n%*s", renderer->margin + (int)strlen(" = note: "), "");
    const char *text = str_replace(arena, text_printable(arena, part->text), "\n", new_line);
    buf_format(renderer->out, ": %s\n", text);
}

void diag_render(Context *ctx, const Diag *diag, bool color, Buf *out) {
    Renderer renderer = {.ctx = ctx, .out = out, .color = color, .margin = 1};
    VEC_EACH (const DiagPart, part, diag->parts) {
        if (part->kind == DIAG_PART_LABEL) {
            uint32_t line = source_locate(ctx, part->span).line;
            int digits = (int)strlen(str_format(ctx->arena, "%u", line));
            renderer.margin = digits > renderer.margin ? digits : renderer.margin;
        }
    }
    add_styled(&renderer, levels[diag->level].style, levels[diag->level].name);
    add_styled(&renderer, STYLE_BOLD, str_format(ctx->arena, ": %s", diag->message));
    buf_add_char(out, '\n');

    bool primary = true;
    for (uint32_t i = 0; i < diag->parts.len; i++) {
        const DiagPart *part = &diag->parts.items[i];
        if (i > 0 && (part->kind == DIAG_PART_LABEL || part[-1].kind == DIAG_PART_LABEL)) {
            add_margin(&renderer, "", " |");
            buf_add_char(out, '\n');
        }
        if (part->kind == DIAG_PART_LABEL) {
            add_label(&renderer, diag, part, primary);
            primary = false;
        } else {
            add_remark(&renderer, part);
        }
    }
}

static void add_json_span(Context *ctx, const DiagPart *label, bool primary, Buf *out) {
    Location start = source_locate(ctx, label->span);
    Location end = source_locate(ctx, (Span){label->span.file, label->span.end, label->span.end});
    buf_add(out, "{\"file_name\":");
    text_add_json_string(out, source_get(ctx, label->span.file)->path);
    buf_format(out,
               ",\"byte_start\":%u,\"byte_end\":%u,\"line_start\":%u,\"line_end\":%u,"
               "\"column_start\":%u,\"column_end\":%u,\"is_primary\":%s,\"text\":[{\"text\":",
               label->span.start, label->span.end, start.line, end.line, start.column, end.column,
               primary ? "true" : "false");
    text_add_json_string(out, str_slice(ctx->arena, start.text, start.text_len));
    buf_format(out, ",\"highlight_start\":%u,\"highlight_end\":%u}],\"label\":", start.column,
               end.line == start.line ? end.column : start.column + 1);
    if (*label->text) {
        text_add_json_string(out, label->text);
    } else {
        buf_add(out, "null");
    }
    buf_add(out, ",\"suggested_replacement\":null,\"suggestion_applicability\":null,"
                 "\"expansion\":null}");
}

void diag_render_json(Context *ctx, const Diag *diag, bool color, Buf *out) {
    Buf spans = {.arena = ctx->arena};
    Buf children = {.arena = ctx->arena};
    VEC_EACH (const DiagPart, part, diag->parts) {
        if (part->kind == DIAG_PART_LABEL) {
            bool primary = spans.len == 0;
            buf_add(&spans, primary ? "" : ",");
            add_json_span(ctx, part, primary, &spans);
        } else {
            buf_add(&children, children.len ? ",{\"message\":" : "{\"message\":");
            text_add_json_string(&children, part->text);
            buf_format(&children,
                       ",\"code\":null,\"level\":\"%s\",\"spans\":[],\"children\":[],"
                       "\"rendered\":null}",
                       remark_name(part));
        }
    }
    Buf rendered = {.arena = ctx->arena};
    diag_render(ctx, diag, color, &rendered);

    buf_add(out, "{\"$message_type\":\"diagnostic\",\"message\":");
    text_add_json_string(out, diag->message);
    buf_format(out,
               ",\"code\":null,\"level\":\"%s\",\"spans\":[%s],\"children\":[%s],\"rendered\":",
               levels[diag->level].name, buf_text(&spans), buf_text(&children));
    text_add_json_string(out, buf_text(&rendered));
    buf_add_char(out, '}');
}
