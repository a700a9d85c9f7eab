// The resolver's answer: what gets built, and the cause of every fact in it.
#ifndef ENSIGN_RESOLVE_PLAN_H
#define ENSIGN_RESOLVE_PLAN_H

#include "cargo/graph.h"
#include "resolve/request.h"

typedef struct Node Node;
typedef struct Fact Fact;
typedef struct Cause Cause;

typedef enum FactKind {
    FACT_PACKAGE, // the package takes part on this side
    FACT_FEATURE, // one of its features is on
    FACT_DEP,     // one of its optional dependencies is on
    FACT_VALUE,   // one of its globals has a value, whose `when` is in force
} FactKind;

typedef enum CauseKind {
    CAUSE_SELECTED,   // it is a root, or the default feature of one
    CAUSE_FLAG,       // `--features` or `--all-features`
    CAUSE_UNIFIED,    // it is not selected, but unification takes it into account
    CAUSE_DEPENDENCY, // a dependency line names the package
    CAUSE_REQUEST,    // a dependency line lists the feature
    CAUSE_DEFAULTS,   // a dependency line leaves default features on
    CAUSE_FEATURE,    // a feature's list has it
    CAUSE_VALUE,      // a value's `when` has it
    CAUSE_SETTING,    // the value was chosen; its Choice says how
    CAUSE_OTHER_SIDE, // the two sides share their features
} CauseKind;

struct Cause {
    CauseKind kind;
    const Fact *from; // NULL at the start of a chain
    const Dep *dep;   // the dependency line that was followed, or NULL
    Span span;        // the manifest text to point at; nowhere for flags
    Cause *next;
};

struct Fact {
    FactKind kind;
    Node *node;
    Name name;     // the feature, the dependency's key, or the global
    Name value;    // of a FACT_VALUE
    Cause *causes; // following the first of each fact always ends, at a root or a flag
    Cause *last_cause;
};
typedef Fact *FactRef;
typedef VEC(FactRef) FactList;

// The values of one global for one subscriber on one side.
typedef struct Choice {
    const Global *global;
    bool chosen;    // false for an overlay's global that nobody set
    StrList values; // interned; a `multi` global may have none
    Level level;
    Span span;      // of the value, where it was chosen
    const Fact *by; // the root, proposer or requirer; or NULL
} Choice;

// A dependency line that is in force.
typedef struct Link {
    const Dep *dep;
    Node *to;
} Link;

// A request that an `exclusive` global dropped.
typedef struct Overruled {
    Name feature;
    const Choice *by;
    Cause cause;
} Overruled;

// A package on one side.
struct Node {
    uint32_t index; // in `Resolution.nodes`
    Package *package;
    const Manifest *manifest;
    Side side;
    Fact fact;
    FactRef *features; // parallel to `manifest->features`; NULL where it is off
    FactList deps;     // its optional dependencies that are on
    FactList values;
    VEC(Link) links;
    VEC(Choice) choices; // one for each of `package->declarations->globals`
    CfgSet cfgs;         // its values, and their `when.….cfg`
    VEC(Overruled) overruled;
};
typedef Node *NodeRef;
typedef VEC(NodeRef) NodeList;

// A member that resolution starts from, with its share of the feature flags.
typedef struct Seed {
    Package *package;
    VEC(Enable) features;
    bool all_features;
    bool default_features;
    bool selected;    // otherwise it only takes part in unification
    bool without_dev; // its dev-dependencies take no part, whatever the command
} Seed;
typedef VEC(Seed) SeedList;

// One run of feature resolution. Not all of its nodes are built.
typedef struct Resolution {
    SeedList seeds;
    NodeList nodes;
    NodeRef *table; // at `node_slot`; NULL if absent
} Resolution;
typedef const Resolution *ResolutionRef;

typedef struct Unit Unit;
typedef Unit *UnitRef;
typedef VEC(UnitRef) UnitList;
typedef const Target *TargetRef;

typedef struct UnitEdge {
    const Dep *dep; // NULL from a proc macro's tests or binaries to its own library
    Unit *to;
} UnitEdge;

// A package on one side, of which Cargo compiles a target other than the build script.
struct Unit {
    uint32_t index; // in `Plan.units`; equal units of different builds share it
    const Node *node;
    const Platform *platform;
    VEC(UnitEdge) edges;    // one for each dependency line that is built
    VEC(TargetRef) targets; // those that the command selects; none unless it is a root
    const Target *program;  // one of them that is a final artifact, or NULL
    const Target *test;     // the same, among those that have the dev-dependencies too
    bool runs_build_script;
};

// What one Cargo invocation can build: no package has two forms on one side and platform.
typedef struct Build {
    PackageList selected;
    PlatformList targets;
    UnitList roots;
    UnitList units;
    VEC(ResolutionRef) resolutions; // they agree on every node that they share
} Build;
typedef VEC(Build) BuildList;

typedef struct Plan {
    Graph *graph;
    const Request *request;
    BuildList builds; // several in `package` mode, under `--split`, or for targets that differ
    UnitList roots;   // of all builds, without repeats
    UnitList units;   // of all builds, without repeats, sorted by name, version and side

    // Cargo would build exactly this from the user's own files and flags, were they in the portable
    // spelling: no global has a value, and unification is Cargo's.
    bool plain;
} Plan;
typedef Plan *PlanRef;
typedef VEC(PlanRef) PlanList;

// Resolves and checks. NULL after an error, or with `graph->gap` set and no diagnostic when Cargo
// has to lock or download first. All of the plan lives in `arena`, which may be a scratch one.
Plan *plan_make(Context *ctx, Arena *arena, Graph *graph, const Request *request);

// Reports the settings that none of the plans uses. False if one is from the command line.
bool plan_check_settings(Context *ctx, PlanList plans);

// Plans from different lockfiles as one, for showing. Their units are numbered anew; the graph
// lists the packages of each in turn, under their old indices.
Plan *plan_join(Arena *arena, PlanList plans);

static inline uint32_t node_slot(const Package *package, Side side) {
    return package->index * SIDE_COUNT + side;
}

// NULL if the package is not on that side, or the feature is off.
Node *resolution_node(const Resolution *resolution, const Package *package, Side side);
const Fact *node_feature(const Node *node, const char *name);

// NULL if the optional dependency is off.
Fact *node_dep(const Node *node, const char *key);

// The fact that a package's key depends on: its feature, or with none the package itself. NULL if
// that is off.
const Fact *node_fact(const Node *node, Name feature);

// Equal for nodes with the same features and values.
uint64_t node_signature(const Node *node);

// The features that are on, sorted.
StrList node_features(Arena *arena, const Node *node);

// The distinct indices of a unit's dependencies, ascending.
typedef VEC(uint32_t) IndexList;
IndexList unit_dependencies(Arena *arena, const Unit *unit);

#endif
