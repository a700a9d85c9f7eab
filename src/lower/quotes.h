// Makes a compiler's messages about a mirror speak of the user's own text.
#ifndef ENSIGN_LOWER_QUOTES_H
#define ENSIGN_LOWER_QUOTES_H

#include "lower/lines.h"
#include "lower/mirror.h"

// A LineSink for `--error-format=json`, whose `user` is a Mirror. Besides what people read, it
// mends the offsets and replacements that `cargo fix` applies to the original files.
void quotes_restore(void *user, Arena *scratch, Stream stream, const char *line, size_t len);

#endif
