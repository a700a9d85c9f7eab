// Adds to a TOML file by inserting text, so that its comments, order and line endings stay.
#ifndef ENSIGN_SYNTAX_TOML_EDIT_H
#define ENSIGN_SYNTAX_TOML_EDIT_H

#include "syntax/toml.h"

typedef struct TomlEdit {
    Context *ctx;
    const char *path; // for messages
    const char *text; // as it stands after the changes so far
    const Toml *root; // the same, parsed
} TomlEdit;

// Each of these returns false after an error. A key that names an array of tables stands for its
// last table, as it does in a header.
bool toml_edit_open(Context *ctx, const char *path, const char *text, TomlEdit *edit);

// Sets a key that is absent, or appends the items of `value` to the array that is there. A table is
// continued in the form that it has; if the first `header_len` keys name none yet, they become a
// header at the end of the file.
bool toml_edit_add(TomlEdit *edit, StrList keys, uint32_t header_len, const Toml *value);

// Starts another `[[keys]]` at the end of the file.
bool toml_edit_add_array_table(TomlEdit *edit, StrList keys);

#endif
