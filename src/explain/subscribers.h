// The globals of a plan, each with the units that subscribe to it: `ensign globals`.
#ifndef ENSIGN_EXPLAIN_SUBSCRIBERS_H
#define ENSIGN_EXPLAIN_SUBSCRIBERS_H

#include "explain/record.h"

typedef struct Subscriber {
    const Unit *unit;
    const Choice *choice;
} Subscriber;

// Each subscriber declares the global for itself, so descriptions and values may differ.
typedef struct Subscribed {
    Name global;
    VEC(Subscriber) subscribers;
} Subscribed;
typedef VEC(Subscribed) SubscribedList;

// Sorted by name.
SubscribedList subscribers_gather(Arena *arena, const Plan *plan);

void subscribers_print(Context *ctx, SubscribedList globals, Buf *out);
json_t *subscribers_record(Context *ctx, SubscribedList globals);

#endif
