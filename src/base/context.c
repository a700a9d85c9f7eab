#include "base/context.h"

#include "base/fs.h"
#include "base/path.h"

#include <string.h>

Name intern(Context *ctx, const char *text) {
    return intern_slice(ctx, text, strlen(text));
}

Name intern_slice(Context *ctx, const char *text, size_t len) {
    return name_table_intern(ctx->arena, &ctx->names, text, len);
}

FileId source_add(Context *ctx, const char *path, const char *text, size_t len) {
    vec_push(ctx->arena, &ctx->files, (SourceFile){.path = path, .text = text, .len = len});
    return ctx->files.len;
}

const SourceFile *source_get(Context *ctx, FileId file) {
    SourceFile *source = &ctx->files.items[file - 1];
    if (!source->text) {
        source->text = fs_read(ctx->arena, source->path, &source->len);
    }
    if (!source->text) {
        source->text = "";
        source->len = 0;
    }
    return source;
}

Location source_locate(Context *ctx, Span span) {
    const SourceFile *source = source_get(ctx, span.file);
    const char *end = source->text + source->len;
    const char *at = span.start < source->len ? source->text + span.start : end;
    const char *relative = ctx->cwd ? path_beneath(source->path, ctx->cwd) : NULL;
    Location location = {.path = relative ? relative : source->path, .line = 1, .column = 1};

    const char *line = source->text;
    if (at - line >= 3 && memcmp(line, "\xEF\xBB\xBF", 3) == 0) {
        line += 3;
    }
    for (const char *next = NULL; (next = memchr(line, '\n', (size_t)(at - line)));
         line = next + 1) {
        location.line++;
    }
    for (const char *c = line; c < at; c++) {
        location.column += ((unsigned char)*c & 0xC0) != 0x80;
    }
    const char *line_end = memchr(at, '\n', (size_t)(end - at));
    line_end = line_end ? line_end : end;
    line_end -= line_end > at && line_end[-1] == '\r';
    location.text = line;
    location.text_len = (size_t)(line_end - line);
    location.offset = (size_t)(at - line);
    return location;
}

const char *source_place(Context *ctx, Span span) {
    Location location = source_locate(ctx, span);
    return str_format(ctx->arena, "%s:%u", location.path, location.line);
}

StrList word_names(Arena *arena, WordList words) {
    StrList names = {0};
    VEC_EACH (const Word, word, words) {
        vec_push(arena, &names, word->name);
    }
    return names;
}

bool span_eq(Span a, Span b) {
    return a.file == b.file && a.start == b.start && a.end == b.end;
}
