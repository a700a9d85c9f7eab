#include "lower/lines.h"

static void emit(Lines *lines, Stream stream, Buf *pending) {
    if (pending->len) {
        lines->sink(lines->user, &lines->scratch, stream, pending->data, pending->len);
        arena_reset(&lines->scratch);
        pending->len = 0;
    }
}

void lines_feed(void *user, Stream stream, const char *data, size_t len) {
    Lines *lines = user;
    Buf *pending = &lines->pending[stream == STREAM_ERR];
    pending->arena = lines->arena;
    size_t start = 0;
    for (size_t i = 0; i < len; i++) {
        if (data[i] == '\n' || (data[i] == '\r' && lines->progress && stream == STREAM_ERR)) {
            buf_write(pending, data + start, i + 1 - start);
            emit(lines, stream, pending);
            start = i + 1;
        }
    }
    buf_write(pending, data + start, len - start);
    if (!len) {
        emit(lines, stream, pending);
        arena_free(&lines->scratch);
    }
}
