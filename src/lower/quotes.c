#include "lower/quotes.h"

#include <jansson.h>
#include <string.h>

static void restore_text(Arena *arena, const MirrorFile *file, json_t *object, const char *key) {
    json_t *value = json_object_get(object, key);
    if (json_is_string(value)) {
        json_string_set(value, rewrite_restore(arena, file->source, &file->rewritten,
                                               json_string_value(value)));
    }
}

static void restore_offset(const MirrorFile *file, json_t *span, const char *key) {
    json_t *value = json_object_get(span, key);
    size_t offset = rewrite_original_offset(&file->rewritten, (size_t)json_integer_value(value));
    json_integer_set(value, (json_int_t)offset);
}

// Spans are found in the message, in its children, and in the expansions of other spans. Jansson
// limits how deep they nest.
static void restore_spans(const Mirror *mirror, Arena *arena, json_t *message, json_t *value) {
    const char *path = json_string_value(json_object_get(value, "file_name"));
    const MirrorFile *file = path ? mirror_file(mirror, path) : NULL;
    if (file) {
        restore_offset(file, value, "byte_start");
        restore_offset(file, value, "byte_end");
        restore_text(arena, file, value, "suggested_replacement");
        restore_text(arena, file, message, "rendered");
        json_t *lines = json_object_get(value, "text");
        for (size_t i = 0; i < json_array_size(lines); i++) {
            restore_text(arena, file, json_array_get(lines, i), "text");
        }
    }
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at)) {
        restore_spans(mirror, arena, message, json_object_iter_value(at));
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        restore_spans(mirror, arena, message, json_array_get(value, i));
    }
}

void quotes_restore(void *user, Arena *scratch, Stream stream, const char *line, size_t len) {
    const Mirror *mirror = user;
    if (strlen(line) != len) {
        process_write(stream, line, len);
        return;
    }
    line = str_replace(scratch, line, mirror->dir, "");
    json_t *message = json_loads(line, JSON_ALLOW_NUL, NULL);
    restore_spans(mirror, scratch, message, message);
    char *text = message ? json_dumps(message, JSON_COMPACT) : NULL;
    line = text ? str_format(scratch, "%s\n", text) : line;
    process_write(stream, line, strlen(line));
    free(text);
    json_decref(message);
}
