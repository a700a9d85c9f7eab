// What the values of globals mean for one package, and how that gets past Cargo to the compiler.
//
// Each package of a shadow has a label beside its manifest, which says where it really is and lists
// its forms. A form's hash is spelled in synthetic features, one for each bit that is set. Cargo
// thus keeps each form's artifacts apart, and tells the wrapper which form it is compiling. The
// features are the same for all values, because declaring other features makes a package dirty.
#ifndef ENSIGN_LOWER_FORM_H
#define ENSIGN_LOWER_FORM_H

#include "lower/rewrite.h"
#include "resolve/plan.h"

// All names that lowering makes up start with this.
#define SYNTHETIC "ensign--"

// In a package's folder of the shadow.
#define LABEL_FILE ".ensign-label"

#define FORM_BITS 40

// Cargo gives a selected proc macro's features to both sides. Where its tests have another form
// than its library, theirs is spelled in a second bank of features, which the first one overrides.
typedef enum Bank { BANK_FIRST, BANK_SECOND } Bank;

typedef struct Form {
    RewriteGlobalList globals;
    CfgSet cfgs;
    StrList check_cfgs;             // as `--check-cfg` takes them
    StrList env;                    // as in `Command.env`
    const char *denies_static_link; // the setting that does, as "sys=dynamic"; or NULL
} Form;

typedef struct Label {
    const char *dir;     // the real one
    const char *version; // the real one
    bool local;          // a path package, whose warnings Cargo shows
    bool scanned;        // its source may name globals
    Form form;           // zeroed if it has no values
} Label;

// The form of a node, as a table for a label. NULL after an error.
Toml *form_describe(Context *ctx, const Node *node);

// Never 0.
uint64_t form_hash(Arena *arena, const Toml *form);

// The features that spell a hash. With all bits set, those that the package has to declare.
StrList form_features(Arena *arena, uint64_t hash, Bank bank);

// Writes a label, with the tables in `forms` (either may be NULL) in place of `label->form`.
void label_write(Buf *out, const Label *label, Toml *const forms[SIDE_COUNT]);

// Reads the label in `dir`, with the form that the synthetic ones among `features` spell, or
// without one if that is NULL.
bool label_read(Context *ctx, const char *dir, const StrList *features, Label *label);

#endif
