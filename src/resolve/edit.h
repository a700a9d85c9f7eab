// Small changes to a command line or a manifest: which might end a problem, and how to try one.
#ifndef ENSIGN_RESOLVE_EDIT_H
#define ENSIGN_RESOLVE_EDIT_H

#include "resolve/draft.h"

// In the order in which they are preferred.
typedef enum EditKind {
    EDIT_EXCLUDE,    // `package` from workspace unification
    EDIT_KEEP_SIDES, // apart
    EDIT_KEEP_DEV,   // apart
    EDIT_SPLIT,
    EDIT_PASS_FEATURE, // `name`
    EDIT_PASS_NO_DEFAULTS,
    EDIT_SET_GLOBAL,     // `name` to `value`
    EDIT_LIST_FEATURE,   // `name` on the line `dep`
    EDIT_UNLIST_FEATURE, // `name` at `span`, from the line `dep`
    EDIT_NO_DEFAULTS,    // on the line `dep`
    EDIT_UNLIST_ITEM,    // `name` at `span`, from the feature `value`
    EDIT_DEPEND,       // `owner` on `package`, as `dep_kind`; with only the feature `name`, if set
    EDIT_UNDEPEND,     // the line `dep`
    EDIT_DROP_FEATURE, // `name`, from the command line
    EDIT_DROP_ALL_FEATURES,
} EditKind;

// It points into the graph, but not into a resolution.
typedef struct Edit {
    EditKind kind;
    Name name;
    Name value;
    Span span;
    const Dep *dep;
    Package *package;
    const Package *owner;
    DepKind dep_kind;
} Edit;
typedef VEC(Edit) EditList;

// The edits that might end a problem, best first. Unless `may_drop` is set, none of them takes away
// what the command line asks for.
EditList edit_candidates(const Resolver *resolver, const Draft *draft, const Problem *problem,
                         bool may_drop);

// Lists of `request` are copied before they change.
void edit_apply(Arena *arena, const Edit *edit, Request *request);

bool edit_eq(const Edit *a, const Edit *b);

#endif
