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

// Whether the command compiles all its targets as tests.
bool targets_are_tests(const Request *request);

// Whether the command can build something that has the dev-dependencies.
bool targets_need_dev(const Request *request);

// Whether `doc` takes in the dev-dependencies' features for a selected member's examples. Stable
// Cargo does so for `doc-scrape-examples = true`, although it scrapes nothing.
bool targets_scrape_examples(const Request *request, PackageList selected);

Side target_side(const Target *target);

// Whether two names are the same to rustc, for which a `-` is a `_`.
bool target_names_eq(const char *a, const char *b);

// "the binary `app`", "the library `core`", …
const char *target_display(Arena *arena, const Target *target);

#endif
