// What the parts of `why` share while they answer one query.
#ifndef ENSIGN_EXPLAIN_INQUIRY_H
#define ENSIGN_EXPLAIN_INQUIRY_H

#include "base/map.h"
#include "explain/why.h"

// A node, and a platform that it is resolved for.
typedef struct Presence {
    const Node *node;
    const Platform *platform;
    bool built; // otherwise it only takes part in feature resolution
} Presence;

typedef struct Inquiry {
    Context *ctx;
    const Plan *plan;
    const Query *query;
    Explanation *explanation;
    VEC(Presence) presences; // of all the plan's resolutions
    Map said;                // the grounds given so far
} Inquiry;

// Whether the query asks about this package and side.
bool inquiry_covers(const Inquiry *inquiry, const Node *node);

// Adds an answer, or finds the one with the same statement for the same package.
Answer *inquiry_answer(Inquiry *inquiry, Answer answer);

// Adds a ground to `answer`, or with NULL to the voices, unless an equal one is there.
void inquiry_add_ground(Inquiry *inquiry, Answer *answer, Ground ground);

// The first chain that leads to a fact; an empty one for NULL.
Chain inquiry_chain(const Inquiry *inquiry, const Fact *fact);

// Adds the requests that an `exclusive` global dropped: those for `feature`, or with NULL, those
// that `answer->choice` dropped.
void inquiry_add_overruled(Inquiry *inquiry, Answer *answer, const Node *node, const char *feature);

// Answers a query for a global. False after an error.
bool inquiry_explain_global(Inquiry *inquiry);

// Says why the lines that name a package do not bring it in.
void inquiry_explain_absence(Inquiry *inquiry, const Package *package);

#endif
