// What may be true of a configuration, in two forms: for the solver, and as a test of a plan.
#ifndef ENSIGN_PROVE_PROPERTY_H
#define ENSIGN_PROVE_PROPERTY_H

#include "prove/model.h"

typedef enum PropertyKind {
    PROPERTY_SELECTED, // the member is a root
    PROPERTY_FEATURE,  // it is, and has the feature `name`
    PROPERTY_VALUE,    // a subscriber of the global `name` is built with `value`
    PROPERTY_BUILT,    // the package is built on `side`, with the feature `name` if there is one
} PropertyKind;

typedef struct Property {
    PropertyKind kind;
    Lit lit;
    const Package *package;
    Side side;
    Name name;
    Name value;
    bool off; // the root or the subscribers are there, but without the feature or the value
} Property;
typedef VEC(Property) PropertyList;

Property property_selected(const Member *member);
Property property_feature(const Model *model, const Member *member, uint32_t feature, bool on);
Property property_value(const Model *model, const Dial *dial, Name value, bool on);
Property property_built(const Model *model, const Package *package, Side side, Name feature);

bool property_holds(const Property *property, const Plan *plan);

// The fact that makes a PROPERTY_BUILT hold, or NULL.
const Fact *property_fact(const Property *property, const Plan *plan);

#endif
