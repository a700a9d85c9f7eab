// Errors and warnings: collected as data, then rendered in rustc's style or as its JSON.
//
// A function that can fail adds a diagnostic to the context and returns false or NULL.
#ifndef ENSIGN_BASE_DIAG_H
#define ENSIGN_BASE_DIAG_H

#include "base/context.h"

// DIAG_NOTE is shown only under `--verbose`.
typedef enum DiagLevel { DIAG_ERROR, DIAG_WARNING, DIAG_NOTE } DiagLevel;

typedef enum DiagPartKind { DIAG_PART_LABEL, DIAG_PART_NOTE, DIAG_PART_HELP } DiagPartKind;

typedef struct DiagPart {
    DiagPartKind kind;
    Span span;        // of a label
    const char *text; // may have several lines
} DiagPart;

struct Diag {
    Arena *arena;
    DiagLevel level;
    const char *message;
    VEC(DiagPart) parts; // shown in this order; the first label is the primary one
};

// `span` becomes the primary label, unless it points nowhere.
PRINTF_LIKE(4, 5) Diag *diag_add(Context *ctx, DiagLevel level, Span span, const char *format, ...);

#define NO_SPAN ((Span){0})
#define diag_error(ctx, span, ...) diag_add((ctx), DIAG_ERROR, (span), __VA_ARGS__)
#define diag_warning(ctx, span, ...) diag_add((ctx), DIAG_WARNING, (span), __VA_ARGS__)

// Adds a label, or gives its text to the primary one if that has the same span.
PRINTF_LIKE(3, 4) void diag_label(Diag *diag, Span span, const char *format, ...);
PRINTF_LIKE(2, 3) void diag_note(Diag *diag, const char *format, ...);
PRINTF_LIKE(2, 3) void diag_help(Diag *diag, const char *format, ...);

// Adds "did you mean" if one of `candidates` is near `text`, and says whether it did.
bool diag_suggest(Diag *diag, const char *text, StrList candidates);

size_t diag_error_count(const Context *ctx);

// The error after a function of fs.h has failed: "failed to VERB `PATH`: CAUSE".
Diag *diag_file_error(Context *ctx, Span span, const char *verb, const char *path);

// All text is made safe for a terminal.
void diag_render(Context *ctx, const Diag *diag, bool color, Buf *out);

// One object in the form of rustc's `--error-format json`, without a line ending.
void diag_render_json(Context *ctx, const Diag *diag, bool color, Buf *out);

#endif
