// The rules that Cargo applies to its first, coarse pass over the graph, not to what it builds.
//
// That pass starts from the same members and flags as the build, but follows every platform's
// tables and the members' dev-dependencies, has no sides, and lets `d?/f` turn `d` on. Few commands
// depend on it, so it is made only when one does.
#ifndef ENSIGN_RESOLVE_COARSE_H
#define ENSIGN_RESOLVE_COARSE_H

#include "resolve/resolver.h"

typedef struct Coarse {
    const Resolver *resolver;
    SeedList seeds;
    const Resolution *resolution; // once it has been needed
} Coarse;

// Each of these returns false after an error, or with `graph->gap` set.

// `-p` looks among the packages of that pass: drops the others, and refuses a specification that
// is then left with none, or with several.
bool coarse_narrow_selection(const Resolver *resolver, PackageList *selected);

// Refuses `--features d/f` where `d` has no `f`, even if `d` is not built.
bool coarse_check_flags(Coarse *coarse);

// Refuses a dependency that its dependent knows by two names, even if only one line is built.
bool coarse_check_names(Coarse *coarse, const Unit *unit);

// Adds to `lines` those of the package's dependency lines that lead to `to` in that pass.
typedef VEC(const Dep *) LineList;
bool coarse_lines(Coarse *coarse, const Package *package, const Package *to, LineList *lines);

#endif
