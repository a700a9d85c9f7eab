// The form in which a package is built: what tells one of its units from another.
#ifndef ENSIGN_EXPLAIN_FORM_H
#define ENSIGN_EXPLAIN_FORM_H

#include "resolve/plan.h"

// "name v1.2.3"
const char *form_package(Arena *arena, const Package *package);

// " (path or URL)" where Cargo shows one after the version, otherwise nothing.
const char *form_source(Arena *arena, const Package *package);

// "name v1.2.3", then "(host)", or the platform if it was asked for by name.
const char *form_label(Arena *arena, const Unit *unit);

// "sys=static", once for each value of the choice, or of all the node's choices.
StrList form_choice_values(Arena *arena, const Choice *choice);
StrList form_values(Arena *arena, const Node *node);

// What stands in for a choice's values where it has none: "empty" or "not set".
const char *form_no_value(const Choice *choice);

// NULL if the node does not subscribe to that global.
const Choice *form_choice(const Node *node, const char *global);

// A stranger's text on one line, safe for a terminal.
const char *form_line(Arena *arena, const char *text);

// The package's ID, but for one beneath `root` (which may be NULL) the same wherever that is.
const char *form_identity(Arena *arena, const Package *package, const char *root);

// For each unit, a hash of its `form_identity`, features and values, and of the same for all that
// its library is built on. Sides and platforms are left out. A unit's index is its place in
// `units`.
const uint64_t *form_hashes(Arena *arena, UnitList units, const char *root);

// Cargo's order: by name, version and source.
int form_compare_packages(const Package *a, const Package *b);

// Plans made from several lockfiles hold one package at several addresses.
bool form_same_package(const Package *a, const Package *b);

// The locked packages that a specification names; none after an error.
PackageList form_find_locked(Context *ctx, const Graph *graph, const PackageSpec *spec);

#endif
