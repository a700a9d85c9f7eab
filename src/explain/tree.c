#include "explain/tree.h"

#include "base/diag.h"
#include "explain/form.h"

#include <string.h>

static int compare_packages(Arena *arena, const Unit *a, const Unit *b) {
    int order = form_compare_packages(a->node->package, b->node->package);
    if (order) {
        return order;
    }
    order = strcmp(str_join(arena, node_features(arena, a->node), " "),
                   str_join(arena, node_features(arena, b->node), " "));
    const char *first = a->platform->argument;
    const char *second = b->platform->argument;
    return order ? order : strcmp(first ? first : "", second ? second : "");
}

// Cargo's order: packages by name, then features in the order in which their packages were met.
static int compare_vertices(const void *a, const void *b) {
    const Vertex *first = *(const VertexRef *)a;
    const Vertex *second = *(const VertexRef *)b;
    int order = (int)first->kind - (int)second->kind;
    if (!order && first->kind == VERTEX_PACKAGE) {
        Arena scratch = {0};
        order = compare_packages(&scratch, first->unit, second->unit);
        arena_free(&scratch);
    }
    order = order ? order : (int)first->unit->index - (int)second->unit->index;
    return order || !first->name ? order : strcmp(first->name, second->name);
}

static int compare_arrows(const void *a, const void *b) {
    const Arrow *first = a;
    const Arrow *second = b;
    int order = (int)first->kind - (int)second->kind;
    return order ? order : compare_vertices(&first->to, &second->to);
}

static void tidy_arrows(Vertex *vertex) {
    vec_sort(&vertex->arrows, compare_arrows);
    uint32_t all = vertex->arrows.len;
    vertex->arrows.len = 0;
    for (uint32_t i = 0; i < all; i++) {
        Arrow arrow = vertex->arrows.items[i];
        if (!vertex->arrows.len || compare_arrows(vec_last(&vertex->arrows), &arrow)) {
            vertex->arrows.items[vertex->arrows.len++] = arrow;
        }
    }
}

static bool check_unambiguous(Context *ctx, const Graph *graph, const char *text,
                              VertexList found) {
    StrList specs = {0};
    bool ambiguous = false;
    VEC_EACH (const VertexRef, vertex, found) {
        const Package *package = (*vertex)->unit->node->package;
        ambiguous |= !form_same_package(package, found.items[0]->unit->node->package);
        strlist_add(ctx->arena, &specs, package_spec_of(ctx->arena, graph, package));
    }
    if (ambiguous) {
        Diag *diag = diag_error(ctx, NO_SPAN, "specification `%s` is ambiguous", text);
        diag_help(diag, "use one of %s", str_join_quoted(ctx->arena, specs));
    }
    return !ambiguous;
}

// Adds the vertices of the one package that `text` names; none if it is locked but not shown.
static bool find_package(const Tree *tree, const Graph *graph, const char *text,
                         VertexList *found) {
    Context *ctx = tree->ctx;
    PackageSpec spec = {0};
    if (!package_spec_parse(ctx, text, &spec)) {
        return false;
    }
    VertexList named = {0};
    VEC_EACH (const VertexRef, vertex, tree->vertices) {
        if ((*vertex)->kind == VERTEX_PACKAGE &&
            package_spec_matches(ctx->arena, &spec, (*vertex)->unit->node->package)) {
            vec_push(ctx->arena, &named, *vertex);
            vec_push(ctx->arena, found, *vertex);
        }
    }
    return named.len ? check_unambiguous(ctx, graph, text, named)
                     : form_find_locked(ctx, graph, &spec).len > 0;
}

static bool find_packages(const Tree *tree, const Graph *graph, StrList specs, VertexList *found) {
    bool ok = true;
    VEC_EACH (const Str, spec, specs) {
        ok &= find_package(tree, graph, *spec, found);
    }
    return ok;
}

// Cuts off all that the roots don't reach, and says for each vertex whether they do.
static const bool *keep_reachable(Tree *tree) {
    Arena *arena = tree->ctx->arena;
    bool *reached = NEW_ARRAY(arena, bool, tree->vertices.len);
    VertexList pending = {0};
    VEC_EACH (const VertexRef, root, tree->roots) {
        vec_push(arena, &pending, *root);
    }
    while (pending.len) {
        const Vertex *vertex = pending.items[--pending.len];
        if (!reached[vertex->index]) {
            reached[vertex->index] = true;
            VEC_EACH (const Arrow, arrow, vertex->arrows) {
                vec_push(arena, &pending, arrow->to);
            }
        }
    }
    VEC_EACH (const VertexRef, vertex, tree->vertices) {
        (*vertex)->arrows.len = reached[(*vertex)->index] ? (*vertex)->arrows.len : 0;
    }
    return reached;
}

// `-d` with `-i` looks only beneath the given packages.
static void root_at_duplicates(Tree *tree, UnitList units) {
    Arena *arena = tree->ctx->arena;
    const bool *reached = keep_reachable(tree);
    DuplicateList duplicates = duplicates_find(tree->ctx, units, reached);
    tree->roots = (VertexList){0};
    VEC_EACH (const Duplicate, duplicate, duplicates) {
        VertexList copies = {0};
        VEC_EACH (const UnitRef, unit, duplicate->units) {
            vec_push(arena, &copies, tree->vertices.items[(*unit)->index]);
        }
        vec_sort(&copies, compare_vertices);
        VEC_EACH (const VertexRef, copy, copies) {
            (*copy)->duplicate = copy == copies.items ? duplicate : NULL;
            vec_push(arena, &tree->roots, *copy);
        }
    }
}

static void invert(Tree *tree) {
    Arena *arena = tree->ctx->arena;
    Vertex *turned = NEW_ARRAY(arena, Vertex, tree->vertices.len);
    VEC_EACH (const VertexRef, vertex, tree->vertices) {
        VEC_EACH (const Arrow, arrow, (*vertex)->arrows) {
            vec_push(arena, &turned[arrow->to->index].arrows, (Arrow){arrow->kind, *vertex});
        }
    }
    VEC_EACH (const VertexRef, vertex, tree->vertices) {
        (*vertex)->arrows = turned[(*vertex)->index].arrows;
    }
    tree->inverted = true;
}

static void add_packages(Tree *tree, UnitList units) {
    Arena *arena = tree->ctx->arena;
    Vertex *vertices = NEW_ARRAY(arena, Vertex, units.len);
    for (uint32_t i = 0; i < units.len; i++) {
        const Unit *unit = units.items[i];
        vertices[i] = (Vertex){i, VERTEX_PACKAGE, unit};
        vertices[i].hidden = tree->options->members_only && !unit->node->package->member;
        vec_push(arena, &tree->vertices, &vertices[i]);
        if (tree->options->features) {
            continue;
        }
        VEC_EACH (const UnitEdge, edge, unit->edges) {
            Arrow arrow = {(ArrowKind)edge->dep->kind, &vertices[edge->to->index]};
            vec_push(arena, &vertices[i].arrows, arrow);
        }
    }
}

// As in `cargo tree`, a selected package that the host needs too is drawn for both sides.
static VertexList selected_vertices(const Tree *tree, Outline outline) {
    VertexList selected = {0};
    VEC_EACH (const UnitRef, root, outline.roots) {
        VEC_EACH (const UnitRef, unit, outline.units) {
            const Node *node = (*unit)->node;
            if (*unit == *root ||
                (node->package == (*root)->node->package && node->side != (*root)->node->side)) {
                vec_push(tree->ctx->arena, &selected, tree->vertices.items[(*unit)->index]);
            }
        }
    }
    return selected;
}

static void set_roots(Tree *tree, VertexList roots) {
    vec_sort(&roots, compare_vertices);
    VEC_EACH (const VertexRef, root, roots) {
        if (!tree->roots.len || *vec_last(&tree->roots) != *root) {
            vec_push(tree->ctx->arena, &tree->roots, *root);
        }
    }
}

bool tree_make(Context *ctx, const Plan *plan, const TreeOptions *options, Tree *tree) {
    *tree = (Tree){ctx, options, plan->request->targets.len > 1};
    Outline outline = outline_make(ctx->arena, plan, options->filter);
    add_packages(tree, outline.units);
    if (options->features) {
        tree_add_features(tree, plan, outline.roots);
    }

    VertexList roots = {0};
    VertexList pruned = {0};
    if (!find_packages(tree, plan->graph, options->invert, &roots) ||
        !find_packages(tree, plan->graph, options->prune, &pruned)) {
        return false;
    }
    VEC_EACH (const VertexRef, vertex, pruned) {
        (*vertex)->hidden = true;
    }
    set_roots(tree, options->invert.len ? roots : selected_vertices(tree, outline));
    if (options->duplicates) {
        root_at_duplicates(tree, outline.units);
    }
    if (options->duplicates || options->invert.len) {
        invert(tree);
    }
    VEC_EACH (const VertexRef, vertex, tree->vertices) {
        tidy_arrows(*vertex);
    }
    return true;
}

static const char *with_tags(const Tree *tree, const Vertex *vertex, const char *text) {
    Arena *arena = tree->ctx->arena;
    const Node *node = vertex->unit->node;
    StrList tags = {0};
    if (node->side == SIDE_HOST) {
        vec_push(arena, &tags, side_name(SIDE_HOST));
    } else if (tree->several_targets) {
        vec_push(arena, &tags, vertex->unit->platform->name);
    }
    if (vertex->kind == VERTEX_PACKAGE) {
        strlist_extend(arena, &tags, form_values(arena, node));
    }
    return tags.len ? str_format(arena, "%s [%s]", text, str_join(arena, tags, ", ")) : text;
}

static const char *make_label(const Tree *tree, const Vertex *vertex) {
    Arena *arena = tree->ctx->arena;
    const TreeOptions *options = tree->options;
    const Node *node = vertex->unit->node;
    if (vertex->kind == VERTEX_PACKAGE) {
        return options->has_pattern
                   ? pattern_expand(tree->ctx, options->pattern, node)
                   : form_line(arena, with_tags(tree, vertex, pattern_package(arena, node)));
    }
    const char *text =
        str_format(arena, "%s %s \"%s\"", node->package->name,
                   vertex->kind == VERTEX_VALUE ? "global" : "feature", vertex->name);
    text = vertex->mark ? str_format(arena, "%s (%s)", text, vertex->mark) : text;
    return form_line(arena, options->has_pattern ? text : with_tags(tree, vertex, text));
}

const char *tree_label(const Tree *tree, Vertex *vertex) {
    if (!vertex->label) {
        vertex->label = make_label(tree, vertex);
    }
    return vertex->label;
}
