// What the parts of a model share while it is made. Each restates one stage of the resolver, for
// all configurations at once; tests/prove holds them to it.
//
//     switches     the members, the feature flags, and the seeds that they give
//     instances    every package and dependency line that the lockfiles allow
//     dials        the values to try for each global, and their switches
//     activation   which features and lines are on
//     built        what is compiled
//     values       which values each subscriber takes
//     faults       capabilities, `links` and `rust-version`
#ifndef ENSIGN_PROVE_ENCODING_H
#define ENSIGN_PROVE_ENCODING_H

#include "prove/model.h"
#include "resolve/resolver.h"
#include "resolve/unused.h"

// A dependency line that some configuration may follow.
typedef struct Line {
    const Dep *dep;
    Instance *to; // NULL if the package is not locked or not downloaded
    Lit applies;  // it counts, optional or not
    Lit followed; // it takes part in feature resolution
    Lit compiled; // Cargo compiles `to` for it
} Line;

// One global of one instance.
struct Subscriber {
    Instance *instance;
    const Global *global;
    Dial *dial;
    Map values; // the variable of each value that is asked about, by its interned text
    Lit chosen; // it has a value, or for a `multi` global perhaps a list of none
};

struct Instance {
    uint32_t index; // in `Model.instances`
    Node node;      // only its package, manifest and side, for the resolver's helpers
    const Declarations *declarations;
    VEC(Line) lines;
    Subscriber *subscribers; // parallel to its globals

    Lit active;    // it takes part in feature resolution
    Lit *features; // parallel to the manifest's
    Lit built;
    Lit program; // it is a root with a final target that is no test
    Lit tested;  // it is a root with a target that has the dev-dependencies

    const Lit *beneath; // for one with requirements: what is built beneath it, by index
};

// A feature flag, as one seed takes it.
typedef struct Ask {
    Enable item;
    Lit flag;
} Ask;

// A member that resolution may start from.
typedef struct Start {
    Package *package;
    Lit selected;
    Lit present; // selected, or unified with the selection
    VEC(Ask) asks;
} Start;

typedef struct Encoder {
    Model *model;
    Arena *arena;
    Logic *logic;
    VEC(Start) starts;
    const WantedList *wanted; // by package index
    bool dev_features;        // the seeds' dev-dependencies take part in unification
    Lit alone;                // only one member is selected
    LitList unlocked;         // each holds if a package is needed that the lockfiles lack
    LitList absent;           // the same, for one that is not downloaded
} Encoder;

// The stages, in order. Those that can fail return false after an error.
bool encode_switches(Encoder *encoder);
bool encode_instances(Encoder *encoder);
void encode_dials(Encoder *encoder);
void encode_activation(Encoder *encoder);
void encode_built(Encoder *encoder);
void encode_values(Encoder *encoder);
void encode_faults(Encoder *encoder);

// Returns `lit`.
Lit encoder_add_switch(Encoder *encoder, SwitchKind kind, const char *text, Lit lit, bool held);

// No valid configuration has all of `parts`.
void encoder_add_fault(Encoder *encoder, LitList parts);

// Whether a [target] table matches. `author` has the cfgs of its values; either may be NULL.
Lit encoder_condition(Encoder *encoder, Instance *author, const Condition *condition,
                      const Platform *platform);

const Platform *encoder_platform(const Encoder *encoder, Side side);

// NULL if no configuration has it.
Instance *instance_find(const Model *model, const Package *package, Side side);

// With a NULL name, that it is active. LIT_FALSE if it has no such feature.
Lit instance_feature(const Instance *instance, Name name);

// The dial of that name; it is made if there is none yet.
Dial *dial_get(Model *model, Name name);

// That the subscriber has the value. Asking makes it one of the dial's.
Lit subscriber_value(Encoder *encoder, Subscriber *subscriber, Name value);

Subscription subscriber_subscription(const Subscriber *subscriber);

// Which instances lie beneath others, through lines that are compiled.
typedef struct Reach {
    Encoder *encoder;
    bool linked; // it stops at proc macros
    Lit *at;     // by instance index; LIT_FALSE where it never comes
    InstanceList found;
} Reach;

Reach reach_new(Encoder *encoder, bool linked);
void reach_enter(Reach *reach, Instance *instance, LitList when);

// Enters the dependencies of one kind.
void reach_follow(Reach *reach, const Instance *instance, DepKind kind, Lit when);

#endif
