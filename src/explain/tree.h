// `ensign tree`: the graph that `cargo tree` draws, made from a plan.
#ifndef ENSIGN_EXPLAIN_TREE_H
#define ENSIGN_EXPLAIN_TREE_H

#include "explain/duplicates.h"
#include "explain/outline.h"
#include "explain/pattern.h"

typedef enum TreePrefix { PREFIX_INDENT, PREFIX_DEPTH, PREFIX_NONE } TreePrefix;

typedef struct TreeOptions {
    OutlineFilter filter;
    bool features; // they are vertices too
    StrList invert;
    StrList prune;
    bool duplicates;
    uint32_t depth;
    bool members_only;

    bool has_pattern; // without one, a package is followed by its side and values
    Pattern pattern;
    TreePrefix prefix;
    bool no_dedupe;
    bool ascii;
    bool color;
} TreeOptions;

// In the order of the sections that they are printed in. The first three are the `DepKind`s.
typedef enum ArrowKind { ARROW_NORMAL, ARROW_BUILD, ARROW_DEV, ARROW_FEATURE } ArrowKind;

typedef struct Vertex Vertex;
typedef Vertex *VertexRef;
typedef VEC(VertexRef) VertexList;

typedef struct Arrow {
    ArrowKind kind;
    Vertex *to;
} Arrow;

typedef enum VertexKind { VERTEX_PACKAGE, VERTEX_FEATURE, VERTEX_VALUE } VertexKind;

struct Vertex {
    uint32_t index;
    VertexKind kind;
    const Unit *unit;
    Name name;        // the feature, or "global=value"
    const char *mark; // "command-line" or "unified": what no arrow shows; or NULL
    bool hidden;      // by `--prune` or `--depth workspace`, unless it is a root
    VEC(Arrow) arrows;
    const Duplicate *duplicate; // on the first root of each name that `-d` finds
    const char *label;          // NULL until `tree_label`
};

typedef struct Tree {
    Context *ctx;
    const TreeOptions *options;
    bool several_targets;
    VertexList vertices; // the packages first, each at its unit's index
    VertexList roots;
    bool inverted;
} Tree;

// False after an error.
bool tree_make(Context *ctx, const Plan *plan, const TreeOptions *options, Tree *tree);

// Adds the packages' arrows as `-e features` has them: by way of a vertex for each feature.
void tree_add_features(Tree *tree, const Plan *plan, UnitList roots);

// Safe for a terminal.
const char *tree_label(const Tree *tree, Vertex *vertex);

// Writes to stdout as it goes, since `--no-dedupe` can give more than fits in memory.
bool tree_print(const Tree *tree);

// The part of the graph that `tree_print` would show, for Graphviz or as JSON.
void tree_write_dot(const Tree *tree, Buf *out);
json_t *tree_record(const Tree *tree);

#endif
