// What the values of globals mean for one package, and how that gets past Cargo to the compiler.
//
// A form's hash is spelled in synthetic features, one for each bit that is set. Cargo thus keeps
// each form's artifacts apart, and tells the wrapper which form it is compiling. The features are
// the same for all values, because declaring other features makes a package dirty.
#ifndef ENSIGN_LOWER_FORM_H
#define ENSIGN_LOWER_FORM_H

#include "lower/rewrite.h"
#include "resolve/plan.h"

// All names that lowering makes up start with this.
#define SYNTHETIC "ensign--"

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

// The form of a node, as a table for a label. NULL after an error.
Toml *form_describe(Context *ctx, const Node *node);
Form form_read(Context *ctx, const Toml *table);

// Never 0.
uint64_t form_hash(Arena *arena, const Toml *form);

// The features that spell a hash. With all bits set, those that the package has to declare.
StrList form_features(Arena *arena, uint64_t hash, Bank bank);
uint64_t form_spelled_hash(StrList features);

// All of a global's values. False if they are too many to spell out in a `cfg`.
bool form_list_values(Context *ctx, const Global *global, StrList *values);

// Adds the arguments of `--check-cfg` that declare a global, and the cfgs of its values.
void form_add_check_cfgs(Context *ctx, const Global *global, StrList *specs);

#endif
