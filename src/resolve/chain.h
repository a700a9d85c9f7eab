// Puts the recorded causes into words, for errors and for `why`.
#ifndef ENSIGN_RESOLVE_CHAIN_H
#define ENSIGN_RESOLVE_CHAIN_H

#include "resolve/plan.h"

// One step: `cause` made `fact` hold.
typedef struct Step {
    const Fact *fact;
    const Cause *cause;
} Step;
typedef VEC(Step) Chain;

// The steps from a root or flag down to `fact`, the last of them being `cause`.
Chain chain_to(Arena *arena, const Fact *fact, const Cause *cause);

// "app", "serde/derive", "serde/dep:serde_derive", "libz-sys/global::sys=static"
const char *fact_display(Arena *arena, const Fact *fact);

// A sentence without a place: "`app` asks for `mlua/lua54`".
const char *step_display(Arena *arena, Step step);

// The text, followed by its place in brackets if the span points into a file.
const char *chain_place(Context *ctx, const char *text, Span span);

// One line for each step, with its place in a manifest, each starting with `indent`.
const char *chain_display(Context *ctx, Chain chain, const char *indent);

// "the command line", "`app`'s set-globals", "its default", …
const char *choice_origin(Arena *arena, const Choice *choice);

#endif
