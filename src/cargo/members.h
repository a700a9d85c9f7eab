// Which packages make up a workspace. Private to src/cargo.
#ifndef ENSIGN_CARGO_MEMBERS_H
#define ENSIGN_CARGO_MEMBERS_H

#include "cargo/loader.h"
#include "cargo/workspace.h"

// Fills in `members` and `default_members`. `start` is the manifest that we started from.
bool members_find(Workspace *workspace, const Document *root, Loaded *start);

// Fills in `patches`.
bool patches_read(Workspace *workspace);

#endif
