#include "prove/property.h"

Property property_selected(const Member *member) {
    return (Property){PROPERTY_SELECTED, member->selected, member->package, member->side};
}

Property property_feature(const Model *model, const Member *member, uint32_t feature, bool on) {
    Lit enabled = model_member_feature(model, member, feature);
    return (Property){
        .kind = PROPERTY_FEATURE,
        .lit = logic_and(model->logic, member->selected, on ? enabled : -enabled),
        .package = member->package,
        .side = member->side,
        .name = member->package->manifest->features.items[feature].name,
        .off = !on,
    };
}

Property property_value(const Model *model, const Dial *dial, Name value, bool on) {
    Lit has = model_subscribes(model, dial, value, true);
    return (Property){
        .kind = PROPERTY_VALUE,
        .lit =
            on ? has : logic_and(model->logic, model_subscribes(model, dial, value, false), -has),
        .name = dial->name,
        .value = value,
        .off = !on,
    };
}

Property property_built(const Model *model, const Package *package, Side side, Name feature) {
    return (Property){PROPERTY_BUILT, model_builds(model, package, side, feature), package, side,
                      feature};
}

// A root has a node even when `required-features` leaves it without a unit.
static const Node *root_node(const Property *property, const Plan *plan) {
    VEC_EACH (const Build, build, plan->builds) {
        VEC_EACH (const PackageRef, selected, build->selected) {
            if (*selected == property->package) {
                return resolution_node(build->resolutions.items[0], *selected, property->side);
            }
        }
    }
    return NULL;
}

static bool value_holds(const Property *property, const Plan *plan) {
    bool subscribed = false;
    VEC_EACH (const UnitRef, unit, plan->units) {
        VEC_EACH (const Choice, choice, (*unit)->node->choices) {
            if (choice->global->name.name != property->name) {
                continue;
            }
            if (strlist_has(choice->values, property->value)) {
                return !property->off;
            }
            subscribed |= global_accepts(choice->global, property->value);
        }
    }
    return subscribed && property->off;
}

const Fact *property_fact(const Property *property, const Plan *plan) {
    VEC_EACH (const UnitRef, unit, plan->units) {
        const Node *node = (*unit)->node;
        if (node->package == property->package && node->side == property->side) {
            return node_fact(node, property->name);
        }
    }
    return NULL;
}

bool property_holds(const Property *property, const Plan *plan) {
    if (property->kind == PROPERTY_VALUE) {
        return value_holds(property, plan);
    }
    if (property->kind == PROPERTY_BUILT) {
        return property_fact(property, plan) != NULL;
    }
    const Node *root = root_node(property, plan);
    return root && (!property->name || !node_feature(root, property->name) == property->off);
}
