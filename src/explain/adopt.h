// Proposes the capabilities that say what a package's `compile_error!` guards say.
//
// A proposal never refuses a choice of features that the guards accept on some platform.
#ifndef ENSIGN_EXPLAIN_ADOPT_H
#define ENSIGN_EXPLAIN_ADOPT_H

#include "cargo/graph.h"
#include "syntax/toml_edit.h"

#include <jansson.h>

typedef struct Capability {
    const char *name;
    StrList providers;
    bool required;       // always
    StrList required_by; // otherwise by these features, if any
} Capability;
typedef VEC(Capability) CapabilityList;

typedef struct Verdict {
    Span guard;
    const char *obstacle; // why capabilities do not replace the guard; NULL if they do
} Verdict;

typedef struct Adoption {
    const Package *package;
    CapabilityList capabilities; // only what is not declared yet
    VEC(Verdict) verdicts;
} Adoption;

// The package's manifest must be loaded. `declared` has the user's overlays applied.
Adoption adopt_propose(Context *ctx, const Package *package, const Declarations *declared);

// The manifest that a proposal belongs in: a member's own, or the root's for an overlay.
const char *adopt_destination(const Graph *graph, const Adoption *adoption);

// Adds the proposal to that manifest, in the portable spelling. `has_workspace` says whether the
// root manifest has a [workspace] table. False after an error.
bool adopt_declare(TomlEdit *edit, const Adoption *adoption, bool has_workspace);

// `toml` is the proposal as text.
json_t *adopt_record(Context *ctx, const Graph *graph, const Adoption *adoption, const char *toml);

#endif
