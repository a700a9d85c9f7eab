// All configurations of a selection as one formula.
//
// A configuration is a set of switches: which of the selected members are built, with which feature
// flags and which `--globals`. The formula admits every valid configuration, so "no solution" is a
// proof. It may admit others too, so each solution goes before the resolver (see search.h).
#ifndef ENSIGN_PROVE_MODEL_H
#define ENSIGN_PROVE_MODEL_H

#include "base/logic.h"
#include "resolve/plan.h"

typedef enum SwitchKind {
    SWITCH_MEMBER,   // -p TEXT, or nothing if that is NULL
    SWITCH_DEFAULTS, // the absence of --no-default-features
    SWITCH_FEATURE,  // --features TEXT
    SWITCH_SETTING,  // --globals TEXT
} SwitchKind;

typedef struct Switch {
    SwitchKind kind;
    const char *text;
    Lit lit;
    bool held; // the user gave it
} Switch;

// A package on one side, as far as any configuration brings it in.
typedef struct Instance Instance;
typedef Instance *InstanceRef;
typedef VEC(InstanceRef) InstanceList;

typedef struct Member {
    Package *package;
    Side side; // where it is built as a root
    Lit selected;
    Lit *flags; // parallel to its features: the switch that asks for each
} Member;

typedef struct DialValue {
    Name name;
    Lit flag;      // its switch, or LIT_FALSE
    bool in_use;   // a setting, a proposal or a default names it
    bool declared; // it is not only the catalog's, nor made up to stand for others
} DialValue;

typedef struct Subscriber Subscriber;
typedef Subscriber *SubscriberRef;

// The globals of one name, which one key of `--globals` sets together.
typedef struct Dial {
    Name name;
    VEC(SubscriberRef) subscribers;
    VEC(DialValue) values;
    const Global *declaration; // the first outside the catalog, or NULL
    bool held;                 // `--globals` names it
    Lit spelled;               // it is set, or cannot be
} Dial;
typedef Dial *DialRef;

// Which values a model tries.
typedef enum Breadth {
    BREADTH_NAMED,    // the values that manifests name
    BREADTH_DECLARED, // also a stand-in for the others, where a global takes any
    BREADTH_LOCKED,   // also the catalog's, where the lockfiles hold all that they bring
    BREADTH_CATALOG,  // all of the catalog's
} Breadth;

typedef struct Model {
    Context *ctx;
    Arena *arena;
    Graph *graph;
    const Request *request;
    Breadth breadth;
    Logic *logic;

    VEC(Switch) switches;
    VEC(Member) members;
    bool apart; // members are resolved one by one, so a configuration has only one
    VEC(DialRef) dials;
    InstanceList instances;
    InstanceRef *slots; // by `node_slot`

    LitList faults;   // each holds when one rule is broken
    Lit valid;        // none does
    LitList certain;  // wishes that keep a solution clear of what the formula leaves open
    LitList settling; // the same for the catalog's globals, which are set only as a last resort

    Arena scratch;      // holds the latest plan
    uint32_t surprises; // how often the resolver has refused a solution
} Model;

// NULL after an error, or with `graph->gap` set when Cargo has to lock or download first.
Model *model_new(Context *ctx, Graph *graph, const Request *request, Breadth breadth);
void model_free(Model *model);

// A feature of a member that is selected, by its place in the manifest.
Lit model_member_feature(const Model *model, const Member *member, uint32_t feature);

// The package is built on that side, and with `feature` unless that is NULL.
Lit model_builds(const Model *model, const Package *package, Side side, Name feature);

// A subscriber is built for which the value is valid and, if `with_it`, which has it.
Lit model_subscribes(const Model *model, const Dial *dial, Name value, bool with_it);

// Whether any flags, valid or not, make `lit` hold.
bool model_allows(const Model *model, Lit lit);

// Reports the settings that no configuration has a use for. False if one of them is an error.
bool model_check_settings(const Model *model);

#endif
