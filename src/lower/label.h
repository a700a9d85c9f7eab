// The file beside each manifest of a shadow, which says where the package really is, and lists its
// forms.
#ifndef ENSIGN_SRC_LOWER_LABEL_H
#define ENSIGN_SRC_LOWER_LABEL_H

#include "lower/form.h"

// In a package's folder of the shadow.
#define LABEL_FILE ".ensign-label"

typedef struct Label {
    const char *dir;     // the real one
    const char *version; // the real one
    bool local;          // a path package, whose warnings Cargo shows
    bool scanned;        // its source may name globals
    Form form;           // zeroed if it has no values
} Label;

// Writes a label, with the tables in `forms` (either may be NULL) in place of `label->form`.
void label_write(Buf *out, const Label *label, Toml *const forms[SIDE_COUNT]);

// Reads the label in `dir`, with the form that the synthetic ones among `features` spell, or
// without one if that is NULL.
bool label_read(Context *ctx, const char *dir, const StrList *features, Label *label);

#endif
