// A Tree for Graphviz, and as JSON.
#include "explain/tree.h"

// The vertices within `--depth` of the roots, numbered from 0 with the roots first.
typedef struct Extent {
    VertexList vertices;
    uint32_t *numbers; // for each vertex of the tree that is among them
    uint32_t inner;    // so many, from the first, have their arrows drawn
} Extent;

static Extent measure(const Tree *tree) {
    Arena *arena = tree->ctx->arena;
    Extent extent = {.numbers = NEW_ARRAY(arena, uint32_t, tree->vertices.len)};
    bool *taken = NEW_ARRAY(arena, bool, tree->vertices.len);
    VEC_EACH (const VertexRef, root, tree->roots) {
        taken[(*root)->index] = true;
        extent.numbers[(*root)->index] = extent.vertices.len;
        vec_push(arena, &extent.vertices, *root);
    }
    for (uint32_t depth = 0; depth < tree->options->depth && extent.inner < extent.vertices.len;
         depth++) {
        for (uint32_t end = extent.vertices.len; extent.inner < end; extent.inner++) {
            const Vertex *vertex = extent.vertices.items[extent.inner];
            VEC_EACH (const Arrow, arrow, vertex->arrows) {
                if (!arrow->to->hidden && !taken[arrow->to->index]) {
                    taken[arrow->to->index] = true;
                    extent.numbers[arrow->to->index] = extent.vertices.len;
                    vec_push(arena, &extent.vertices, arrow->to);
                }
            }
        }
    }
    return extent;
}

static const char *arrow_name(ArrowKind kind) {
    static const char *const names[] = {"normal", "build", "dev", "feature"};
    return names[kind];
}

static const char *dot_text(Arena *arena, const char *text) {
    // Graphviz reads entities such as `&lt;` even in a quoted label.
    text = str_replace(arena, str_replace(arena, text, "\\", "\\\\"), "&", "&amp;");
    return str_replace(arena, text, "\"", "\\\"");
}

static void add_dot_arrows(const Tree *tree, const Extent *extent, uint32_t number, Buf *out) {
    static const char *const styles[] = {
        [ARROW_NORMAL] = "",
        [ARROW_BUILD] = " [style=dashed, color=royalblue, label=\"build\"]",
        [ARROW_DEV] = " [style=dotted, color=teal, label=\"dev\"]",
        [ARROW_FEATURE] = " [color=gray]",
    };
    VEC_EACH (const Arrow, arrow, extent->vertices.items[number]->arrows) {
        if (!arrow->to->hidden) {
            // An arrow points at the dependency, whichever way the tree is walked.
            uint32_t other = extent->numbers[arrow->to->index];
            buf_format(out, "    %u -> %u%s;\n", tree->inverted ? other : number,
                       tree->inverted ? number : other, styles[arrow->kind]);
        }
    }
}

void tree_write_dot(const Tree *tree, Buf *out) {
    Arena *arena = tree->ctx->arena;
    Extent extent = measure(tree);
    buf_add(out, "digraph ensign {\n    rankdir=LR;\n    node [shape=box];\n");
    for (uint32_t i = 0; i < extent.vertices.len; i++) {
        Vertex *vertex = extent.vertices.items[i];
        buf_format(out, "    %u [label=\"%s\"%s%s%s];\n", i,
                   dot_text(arena, tree_label(tree, vertex)),
                   vertex->kind == VERTEX_PACKAGE ? "" : ", shape=ellipse",
                   vertex->unit->node->side == SIDE_HOST ? ", style=dashed" : "",
                   i < tree->roots.len ? ", penwidth=2" : "");
    }
    for (uint32_t i = 0; i < extent.inner; i++) {
        add_dot_arrows(tree, &extent, i, out);
    }
    buf_add(out, "}\n");
}

static json_t *record_arrows(const Extent *extent, uint32_t number) {
    json_t *edges = json_array();
    VEC_EACH (const Arrow, arrow, extent->vertices.items[number]->arrows) {
        if (number < extent->inner && !arrow->to->hidden) {
            json_array_append_new(edges, json_pack("{ss si}", "kind", arrow_name(arrow->kind), "to",
                                                   (int)extent->numbers[arrow->to->index]));
        }
    }
    return edges;
}

static json_t *record_vertex(Arena *arena, const Vertex *vertex) {
    if (vertex->kind == VERTEX_PACKAGE) {
        return record_merge(json_pack("{ss}", "kind", "package"), record_unit(arena, vertex->unit));
    }
    const char *kind = vertex->kind == VERTEX_FEATURE ? "feature" : "global";
    return record_merge(record_package(arena, vertex->unit->node->package),
                        json_pack("{ss ss so ss?}", "kind", kind, "side",
                                  side_name(vertex->unit->node->side), kind,
                                  record_text(arena, vertex->name), "from", vertex->mark));
}

json_t *tree_record(const Tree *tree) {
    Arena *arena = tree->ctx->arena;
    Extent extent = measure(tree);
    json_t *roots = json_array();
    json_t *nodes = json_array();
    json_t *duplicates = json_array();
    for (uint32_t i = 0; i < extent.vertices.len; i++) {
        const Vertex *vertex = extent.vertices.items[i];
        json_t *edges = json_pack("{so}", "edges", record_arrows(&extent, i));
        json_array_append_new(nodes, record_merge(record_vertex(arena, vertex), edges));
        if (i < tree->roots.len) {
            json_array_append_new(roots, json_integer(i));
        }
        if (vertex->duplicate) {
            json_array_append_new(duplicates, duplicates_record(arena, vertex->duplicate));
        }
    }
    return json_pack("{sb so so so}", "inverted", tree->inverted, "roots", roots, "nodes", nodes,
                     "duplicates", duplicates);
}
