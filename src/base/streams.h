// For spawn.c: a terminal for a child, and the lending of our own streams to its descendants.
//
// The streams travel over a socket, and only on request. Were they inherited, a server that the
// child starts would hold them open, and whoever reads our output would wait for it.
#ifndef ENSIGN_BASE_STREAMS_H
#define ENSIGN_BASE_STREAMS_H

#include "base/process.h"

// As with `pipe`, the first end is ours and the second the child's.
bool streams_open_terminal(int ends[2]);
bool streams_open_loan(int ends[2]);

// Gives the terminal the size of our stderr.
void streams_copy_size(int terminal);

// Has the child inherit its end, for `process_borrow_streams` to find.
void streams_offer_loan(Arena *arena, int end, Command *child);

// Answers one request.
void streams_lend(int end);

#endif
