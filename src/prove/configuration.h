// One position of all of a model's switches: as a command line, and as the resolver sees it.
#ifndef ENSIGN_PROVE_CONFIGURATION_H
#define ENSIGN_PROVE_CONFIGURATION_H

#include "prove/model.h"

typedef struct Configuration {
    bool *on; // parallel to `Model.switches`
} Configuration;
typedef VEC(Configuration) ConfigurationList;

// From the solver's latest solution.
Configuration configuration_solved(const Model *model);

// For each switch, the literal that holds.
LitList configuration_lits(const Model *model, Configuration configuration);

// How many switches are on.
uint32_t configuration_size(const Model *model, Configuration configuration);

// "-p app --no-default-features --features a,b --globals x=y", quoted where a shell needs it.
const char *configuration_args(const Model *model, Configuration configuration);

// Asks the ordinary resolver. NULL if the configuration is not valid, with the errors in `*errors`
// unless that is NULL. The plan lasts until the next call.
const Plan *configuration_plan(Model *model, Configuration configuration, DiagList *errors);

// Plans a request in the same way, without adding to the context's diagnostics.
const Plan *configuration_plan_request(Model *model, const Request *request, DiagList *errors);

#endif
