#include "explain/form.h"

#include "base/diag.h"
#include "base/map.h"
#include "base/path.h"
#include "base/text.h"

#include <string.h>

const char *form_package(Arena *arena, const Package *package) {
    return str_format(arena, "%s v%s", package->name, package->version_text);
}

const char *form_source(Arena *arena, const Package *package) {
    return package_display(arena, package) + strlen(form_package(arena, package));
}

const char *form_label(Arena *arena, const Unit *unit) {
    const char *package = form_package(arena, unit->node->package);
    if (unit->node->side == SIDE_HOST) {
        return str_format(arena, "%s (host)", package);
    }
    return unit->platform->argument ? str_format(arena, "%s (%s)", package, unit->platform->name)
                                    : package;
}

StrList form_choice_values(Arena *arena, const Choice *choice) {
    StrList values = {0};
    VEC_EACH (const Str, value, choice->values) {
        vec_push(arena, &values, str_format(arena, "%s=%s", choice->global->name.name, *value));
    }
    return values;
}

StrList form_values(Arena *arena, const Node *node) {
    StrList values = {0};
    VEC_EACH (const Choice, choice, node->choices) {
        strlist_extend(arena, &values, form_choice_values(arena, choice));
    }
    strlist_sort(&values);
    return values;
}

const char *form_no_value(const Choice *choice) {
    return choice->chosen ? "empty" : "not set";
}

const Choice *form_choice(const Node *node, const char *global) {
    VEC_EACH (const Choice, choice, node->choices) {
        if (str_eq(choice->global->name.name, global)) {
            return choice;
        }
    }
    return NULL;
}

const char *form_line(Arena *arena, const char *text) {
    return text_printable(arena, str_join(arena, str_split(arena, text, "\t\r\n"), " "));
}

const char *form_identity(Arena *arena, const Package *package, const char *root) {
    bool local = root && package->source.kind == SOURCE_PATH;
    const char *folder = local ? path_beneath(package->source.location, root) : NULL;
    return folder ? str_format(arena, "%s (%s)", form_package(arena, package), folder)
                  : package_id(arena, package);
}

static bool is_beneath_library(const UnitEdge *edge) {
    return edge->dep && edge->dep->kind != DEP_DEV;
}

static uint64_t hash_unit(Arena *arena, const Unit *unit, const char *root,
                          const uint64_t *hashes) {
    const Node *node = unit->node;
    uint64_t hash = hash_text(0, form_identity(arena, node->package, root));
    hash = hash_text(hash, str_join(arena, node_features(arena, node), ","));
    hash = hash_text(hash, str_join(arena, form_values(arena, node), "\n"));

    // Two lines may name one dependency, and their order is of no account.
    Map seen = {0};
    uint64_t beneath = 0;
    VEC_EACH (const UnitEdge, edge, unit->edges) {
        if (is_beneath_library(edge)) {
            uint64_t term = hash_int(hashes[edge->to->index], edge->dep->kind);
            beneath += map_get_int(&seen, term) ? 0 : term;
            map_put_int(arena, &seen, term, edge);
        }
    }
    return hash_int(hash, beneath);
}

const uint64_t *form_hashes(Arena *arena, UnitList units, const char *root) {
    uint64_t *hashes = NEW_ARRAY(arena, uint64_t, units.len);
    bool *entered = NEW_ARRAY(arena, bool, units.len);
    uint32_t *next_edge = NEW_ARRAY(arena, uint32_t, units.len);
    UnitList path = {0};
    for (uint32_t start = 0; start < units.len; start++) {
        if (!entered[start]) {
            entered[start] = true;
            vec_push(arena, &path, units.items[start]);
        }
        while (path.len) {
            const Unit *unit = *vec_last(&path);
            if (next_edge[unit->index] == unit->edges.len) {
                hashes[unit->index] = hash_unit(arena, unit, root, hashes);
                path.len--;
                continue;
            }
            const UnitEdge *edge = &unit->edges.items[next_edge[unit->index]++];
            if (is_beneath_library(edge) && !entered[edge->to->index]) {
                entered[edge->to->index] = true;
                vec_push(arena, &path, units.items[edge->to->index]);
            }
        }
    }
    return hashes;
}

static const char *origin_of(const Package *package) {
    return package->source.text ? package->source.text : package->source.location;
}

int form_compare_packages(const Package *a, const Package *b) {
    if (a == b) {
        return 0;
    }
    int order = strcmp(a->name, b->name);
    order = order ? order : version_compare(&a->version, &b->version);
    order = order ? order : (int)a->source.kind - (int)b->source.kind;
    order = order ? order : strcmp(origin_of(a), origin_of(b));
    return order ? order : strcmp(a->version_text, b->version_text);
}

bool form_same_package(const Package *a, const Package *b) {
    return a->name == b->name && form_compare_packages(a, b) == 0;
}

PackageList form_find_locked(Context *ctx, const Graph *graph, const PackageSpec *spec) {
    Arena *arena = ctx->arena;
    PackageList found = {0};

    StrList versions = {0};
    VEC_EACH (const PackageRef, package, graph->packages) {

        if (package_spec_matches(arena, spec, *package)) {
            vec_push(arena, &found, *package);
        } else if (str_eq((*package)->name, spec->name)) {
            strlist_add(arena, &versions,
                        str_format(arena, "%s@%s", spec->name, (*package)->version_text));
        }
    }
    if (!found.len) {
        Diag *diag = diag_error(
            ctx, NO_SPAN, "package ID specification `%s` did not match any packages", spec->text);
        if (versions.len) {
            diag_help(diag, "the lockfile has %s", str_join_quoted(arena, versions));
        } else {
            diag_suggest(diag, spec->name, package_names(arena, graph->packages));
        }
    }
    return found;
}
