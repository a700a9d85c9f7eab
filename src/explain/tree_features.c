// `tree -e features`: a dependency line points at features, and a feature at its package and at
// the features that it turns on.
#include "base/map.h"
#include "explain/form.h"
#include "explain/tree.h"

typedef struct Weaver {
    Context *ctx;
    Tree *tree;
    Map known; // from a unit and a name to its vertex
    Name default_name;
} Weaver;

static void point(const Weaver *weaver, Vertex *from, ArrowKind kind, Vertex *to) {
    if (from && to) {
        vec_push(weaver->ctx->arena, &from->arrows, (Arrow){kind, to});
    }
}

static uint64_t key_of(const Unit *unit, Name name) {
    return hash_int(hash_int(0, unit->index), (uintptr_t)name);
}

static Vertex *vertex_for(Weaver *weaver, VertexKind kind, const Unit *unit, Name name) {
    Arena *arena = weaver->ctx->arena;
    VertexList *vertices = &weaver->tree->vertices;
    Vertex *vertex = map_get_int(&weaver->known, key_of(unit, name));
    if (!vertex) {
        vertex = NEW(arena, Vertex);
        *vertex = (Vertex){vertices->len, kind, unit, name};
        point(weaver, vertex, ARROW_FEATURE, vertices->items[unit->index]);
        map_put_int(arena, &weaver->known, key_of(unit, name), vertex);
        vec_push(arena, vertices, vertex);
    }
    return vertex;
}

// NULL for a feature that a global overruled. Cargo draws "default", and a feature for each
// optional dependency, even where the package has none of that name.
static Vertex *feature_vertex(Weaver *weaver, const Unit *unit, Name name) {
    if (manifest_feature(unit->node->manifest, name) && !node_feature(unit->node, name)) {
        return NULL;
    }
    return vertex_for(weaver, VERTEX_FEATURE, unit, name);
}

static void add_line(Weaver *weaver, const Unit *unit, const UnitEdge *edge) {
    Vertex *from = weaver->tree->vertices.items[unit->index];
    ArrowKind kind = (ArrowKind)edge->dep->kind;
    uint32_t before = from->arrows.len;
    if (edge->dep->default_features) {
        point(weaver, from, kind, feature_vertex(weaver, edge->to, weaver->default_name));
    }
    VEC_EACH (const Word, feature, edge->dep->features) {
        point(weaver, from, kind, feature_vertex(weaver, edge->to, feature->name));
    }
    if (from->arrows.len == before) {
        point(weaver, from, kind, weaver->tree->vertices.items[edge->to->index]);
    }
}

static void turn_on(Weaver *weaver, Vertex *from, const Unit *unit, Name feature) {
    Vertex *vertex = feature_vertex(weaver, unit, feature);
    if (vertex && !from) {
        vertex->mark = "command-line";
    }
    point(weaver, from, ARROW_FEATURE, vertex);
}

// `from` is NULL for the command line.
static void follow(Weaver *weaver, Vertex *from, const Unit *unit, const Enable *enable) {
    if (enable->kind == ENABLE_FEATURE) {
        turn_on(weaver, from, unit, enable->feature);
    }
    if (enable->kind != ENABLE_DEP_FEATURE) {
        return;
    }
    VEC_EACH (const UnitEdge, edge, unit->edges) {
        if (edge->dep->key != enable->dep) {
            continue;
        }
        if (edge->dep->optional && !(from && enable->weak)) {
            turn_on(weaver, from, unit, enable->dep);
        }
        turn_on(weaver, from, edge->to, enable->feature);
    }
}

static void add_flags(Weaver *weaver, const Unit *root, const Seed *seed) {
    if (seed->default_features) {
        turn_on(weaver, NULL, root, weaver->default_name);
    }
    if (seed->all_features) {
        VEC_EACH (const Feature, feature, root->node->manifest->features) {
            turn_on(weaver, NULL, root, feature->name);
        }
    }
    VEC_EACH (const Enable, enable, seed->features) {
        follow(weaver, NULL, root, enable);
    }
}

static void add_command_line(Weaver *weaver, const Plan *plan, UnitList roots) {
    VEC_EACH (const Build, build, plan->builds) {
        VEC_EACH (const ResolutionRef, resolution, build->resolutions) {
            VEC_EACH (const Seed, seed, (*resolution)->seeds) {
                VEC_EACH (const UnitRef, root, roots) {
                    if (seed->selected &&
                        form_same_package((*root)->node->package, seed->package)) {
                        add_flags(weaver, *root, seed);
                    }
                }
            }
        }
    }
}

static void add_values(Weaver *weaver, const Unit *unit) {
    Context *ctx = weaver->ctx;
    VEC_EACH (const Choice, choice, unit->node->choices) {
        VEC_EACH (const Str, value, choice->values) {
            const char *name = str_format(ctx->arena, "%s=%s", choice->global->name.name, *value);
            Vertex *vertex = vertex_for(weaver, VERTEX_VALUE, unit, intern(ctx, name));
            const Effect *effect = global_effect(choice->global, *value);
            for (uint32_t i = 0; effect && i < effect->features.len; i++) {
                Word word = effect->features.items[i];
                Enable enable = enable_parse(ctx, word.name, word.span);
                follow(weaver, vertex, unit, &enable);
            }
        }
    }
}

// Follows the lists of the features from `*done` on, and of those that they lead to.
static void add_lists(Weaver *weaver, uint32_t *done) {
    for (; *done < weaver->tree->vertices.len; ++*done) {
        Vertex *vertex = weaver->tree->vertices.items[*done];
        const Feature *feature = manifest_feature(vertex->unit->node->manifest, vertex->name);
        if (feature) {
            VEC_EACH (const Enable, enable, feature->enables) {
                follow(weaver, vertex, vertex->unit, enable);
            }
        }
    }
}

static bool comes_from_outside(const Fact *feature) {
    const Fact *from = feature->causes->from;
    return !from || from->kind != FACT_FEATURE || from->node != feature->node;
}

// Features that are on because of something outside the tree, such as a member that is not
// selected.
static void add_unified(Weaver *weaver, const Unit *unit) {
    for (uint32_t i = 0; i < unit->node->manifest->features.len; i++) {
        const Fact *feature = unit->node->features[i];
        if (feature && comes_from_outside(feature) &&
            !map_get_int(&weaver->known, key_of(unit, feature->name))) {
            vertex_for(weaver, VERTEX_FEATURE, unit, feature->name)->mark = "unified";
        }
    }
}

void tree_add_features(Tree *tree, const Plan *plan, UnitList roots) {
    Weaver weaver = {tree->ctx, tree, .default_name = intern(tree->ctx, "default")};
    uint32_t packages = tree->vertices.len;
    for (uint32_t i = 0; i < packages; i++) {
        const Unit *unit = tree->vertices.items[i]->unit;
        VEC_EACH (const UnitEdge, edge, unit->edges) {
            add_line(&weaver, unit, edge);
        }
        add_values(&weaver, unit);
    }
    add_command_line(&weaver, plan, roots);
    uint32_t done = packages;
    add_lists(&weaver, &done);
    for (uint32_t i = 0; i < packages && !plan->plain; i++) {
        add_unified(&weaver, tree->vertices.items[i]->unit);
    }
    add_lists(&weaver, &done);
}
