// Files that are compiled into the program by scripts/embed.py.
#ifndef ENSIGN_BASE_EMBEDDED_H
#define ENSIGN_BASE_EMBEDDED_H

#include <stddef.h>

// Arrays of these end with a zeroed one.
typedef struct EmbeddedFile {
    const char *name; // without its folder
    const char *text; // with a NUL after it
    size_t len;
} EmbeddedFile;

#endif
