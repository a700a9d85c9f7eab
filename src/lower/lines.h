// Cuts a stream into lines as it arrives.
#ifndef ENSIGN_LOWER_LINES_H
#define ENSIGN_LOWER_LINES_H

#include "base/process.h"

// `line` has its ending, if any, and a NUL after that. What is allocated in `scratch` lasts until
// the next line.
typedef void LineSink(void *user, Arena *scratch, Stream stream, const char *line, size_t len);

// Start one with `Lines lines = {arena, sink, user}`.
typedef struct Lines {
    Arena *arena;
    LineSink *sink;
    void *user;
    bool progress; // on stderr, `\r` ends a line too
    Buf pending[2];
    Arena scratch;
} Lines;

// A StreamSink, whose `user` is a Lines.
void lines_feed(void *user, Stream stream, const char *data, size_t len);

#endif
