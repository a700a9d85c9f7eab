// Finds the settings that no subscriber has a use for.
#ifndef ENSIGN_RESOLVE_UNUSED_H
#define ENSIGN_RESOLVE_UNUSED_H

#include "resolve/plan.h"

// A global of a package that is built on one side.
typedef struct Subscription {
    const Package *package;
    Side side;
    const Global *global;
} Subscription;
typedef VEC(Subscription) SubscriptionList;

// Whether the setting is meant for the subscriber, and has a value that is valid for it.
bool subscription_takes(Subscription subscription, const Setting *setting);

// Reports the unused settings of the request, the profiles and `roots`. False if one is from the
// command line.
bool unused_check(Context *ctx, const Graph *graph, const Request *request, PackageList roots,
                  SubscriptionList all);

#endif
