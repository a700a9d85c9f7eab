// Makes the output of `cargo metadata`, run on a replica, describe the user's own workspace.
#ifndef ENSIGN_LOWER_METADATA_H
#define ENSIGN_LOWER_METADATA_H

#include "lower/errand.h"
#include "resolve/plan.h"

// Restores paths and sources, and removes what ensign added. With a `plan`, the resolved graph also
// gets the features and edges that the values bring, and loses those that they rule out.
// False after an error.
bool metadata_restore(const Errand *errand, const Plan *plan, const char *text, Buf *out);

#endif
