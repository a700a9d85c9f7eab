// What the stages of resolution share. Outside src/resolve only src/prove includes this, to
// restate them as a formula: a change of their rules is a change there too.
//
//     select, targets    what the command line asks for
//     draft              cuts that into scopes, and takes each through the stages below
//       roots            learns which values each root would have alone
//       globals          repeats the next two until they agree
//         features       finds the nodes and their facts, given values
//         audience       finds who speaks to each subscriber; `choose` then picks the values
//       units            keeps what is built
//       coarse           refuses what Cargo does for the sake of lines that are not built
//       capability       checks it
//     report, mend       put the problems into words, and find a change that ends each
//     merge              joins the builds, and numbers the units
#ifndef ENSIGN_RESOLVE_RESOLVER_H
#define ENSIGN_RESOLVE_RESOLVER_H

#include "base/diag.h"
#include "resolve/select.h"
#include "resolve/targets.h"

typedef struct Resolver {
    Context *ctx;
    Arena *arena;
    Graph *graph;
    const Request *request;
    const WantedList *wanted; // by package index
    bool dev_features;        // the seeds' dev-dependencies take part in unification
    bool trial;               // a package that cannot be read yet counts as having no effect
} Resolver;

// What one root would choose for one subscriber, were it built alone.
typedef struct Opinion {
    const Package *root;
    const Package *package;
    Side side;
    Choice choice; // without `by`, which is in another resolution and is described below
    const Package *by_package;
    Side by_side;
    Name by_feature;
} Opinion;

// The input of one resolution.
typedef struct Scope {
    SeedList seeds;
    PackageList roots; // to be built: the selected seeds, and selected packages that are no members
    PlatformList targets;
    Map pins; // Opinions that must be followed, by `pin_key`
} Scope;

static inline uint64_t pin_key(const Package *package, Side side, const Global *global) {
    return (uint64_t)node_slot(package, side) << 32 |
           (uint64_t)(global - package->declarations->globals.items);
}

typedef enum ProblemKind {
    PROBLEM_NO_VALUE,
    PROBLEM_PROPOSALS,    // they differ
    PROBLEM_UNMET,        // a setting fails the requirements
    PROBLEM_REQUIREMENTS, // they have no value in common
    PROBLEM_LOOP,
    PROBLEM_DISAGREEMENT,
    PROBLEM_RIVALS,  // several providers of a capability
    PROBLEM_MISSING, // no provider
    PROBLEM_LINKS,   // several packages link one native library
} ProblemKind;

// Someone with a part in a problem. Which members are set depends on the kind.
typedef struct Party {
    const Fact *fact;
    const Setting *setting;
    const Claim *claim;
    const Opinion *opinion;
    Name value;
} Party;
typedef VEC(Party) PartyList;

// Problems are data until the end, so that a change can be tried without a word being said.
typedef struct Problem {
    ProblemKind kind;
    Name name;        // of the global, the capability or the library
    const Node *node; // the subscriber; or the package whose copy or artifact is at fault
    PartyList parties;
    const Package *root; // where a setting would settle it; or NULL

    Choice choice; // for a global: what stands in for its value

    const char *artifact;  // for a `global:` capability, as "the binary `app`"
    DepKind artifact_kind; // of the dependencies that only this artifact has
    const char *advisory;  // if set, this is a warning with this note
    NodeList reach;        // the nodes in which a provider would count
} Problem;
typedef VEC(Problem) ProblemList;

// The platform that a side is built for, where one has to stand for all of a scope's targets.
const Platform *scope_platform(const Resolver *resolver, const Scope *scope, Side side);

// Whether Cargo compiles the node's build script when it builds the node for `platform`.
bool node_runs_build_script(const Node *node, const Platform *platform);

// Whether a node on `platform` is built with this dependency, if its kind is wanted.
bool link_is_built(const Resolver *resolver, const Node *from, const Link *link,
                   const Platform *platform);

// A package's node on the target side, or else on the host's; NULL if it has neither.
Node *resolution_either_node(const Resolution *resolution, const Package *package);

#endif
