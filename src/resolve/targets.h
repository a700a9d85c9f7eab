// Cargo's rules for which targets of the selected packages a command builds.
#ifndef ENSIGN_RESOLVE_TARGETS_H
#define ENSIGN_RESOLVE_TARGETS_H

#include "resolve/plan.h"

// A target that is built unless its `required-features` are off.
typedef struct Wanted {
    const Target *target;
    bool dev;   // it is compiled with the dev-dependencies
    bool named; // missing features are an error
} Wanted;
typedef VEC(Wanted) WantedList;

// One list for each package of the graph, by its index. The manifests of `selected` must be
// loaded. NULL after an error.
const WantedList *targets_wanted(Context *ctx, Arena *arena, const Graph *graph,
                                 const Request *request, PackageList selected);

// Whether the command can build something that has the dev-dependencies.
bool targets_need_dev(const Request *request);

Side target_side(const Target *target);

// "the binary `app`", "the library `core`", …
const char *target_display(Arena *arena, const Target *target);

#endif
