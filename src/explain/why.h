// Answers `ensign why`: the chains of manifest lines behind a package, a feature or a global.
#ifndef ENSIGN_EXPLAIN_WHY_H
#define ENSIGN_EXPLAIN_WHY_H

#include "explain/record.h"

// [SIDE:]PKG, [SIDE:]PKG/FEATURE or [SIDE:][PKG/]global::NAME
typedef struct Query {
    bool one_side;
    Side side;
    PackageSpec package; // its `text` is NULL for any subscriber of the global
    const char *feature; // perhaps `dep:NAME`; or NULL
    const char *global;  // or NULL
} Query;

// A chain from a root, and what follows from its last step. Either may be empty.
typedef struct Ground {
    Chain chain;
    const char *text;
    Span span; // of `text`
} Ground;
typedef VEC(Ground) GroundList;

// What holds for one form of one package.
typedef struct Answer {
    const Package *package;
    const Node *node;     // NULL if the package takes no part
    const Choice *choice; // for a global
    bool holds;           // it is built, the feature is on, or the global has a value
    const char *statement;
    GroundList grounds;
} Answer;

typedef struct Explanation {
    VEC(Answer) answers;
    GroundList voices; // for a global: all that set, propose or require it
} Explanation;

// Each returns false after an error.
bool why_parse(Context *ctx, const char *text, Query *query);
bool why_explain(Context *ctx, const Plan *plan, const Query *query, Explanation *explanation);

// Past the first few, a chain is cut to its last step unless `whole`.
void why_print(Context *ctx, const Explanation *explanation, bool whole, Buf *out);
json_t *why_record(Context *ctx, const Explanation *explanation);

#endif
