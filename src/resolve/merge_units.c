// Units are compared by hashes of all that is beneath them. Dev-dependencies make cycles, so those
// edges use the hashes of the round before, until a round tells no more units apart.
#include "resolve/merge.h"

#include <string.h>

typedef struct Entry {
    Unit *unit;
    uint64_t label;
    uint64_t hash;
    uint64_t previous;
    uint32_t stamp; // of the unit that last counted this one as a dependency
} Entry;
typedef VEC(Entry) EntryList;

static uint64_t label_of(const Unit *unit) {
    const Package *package = unit->node->package;
    Name source = package->source.text ? package->source.text : package->source.location;
    uint64_t hash = hash_int(node_signature(unit->node), unit->node->side);
    hash = hash_text(hash_text(hash, package->name), package->version_text);
    return hash_text(hash_text(hash, source), unit->platform->name);
}

// The dependencies count as a set: one that is there under two names or kinds counts once.
static void rehash(EntryList entries, Entry *entry, uint32_t stamp) {
    uint64_t beneath = 0;
    entry->stamp = stamp;
    for (int dev = 0; dev < 2; dev++) {
        VEC_EACH (const UnitEdge, edge, entry->unit->edges) {
            Entry *to = &entries.items[edge->to->index];
            if ((edge->dep && edge->dep->kind == DEP_DEV) == dev && to->stamp != stamp) {
                to->stamp = stamp;
                beneath += hash_int(dev, dev ? to->previous : to->hash);
            }
        }
    }
    entry->hash = hash_int(entry->label, beneath);
}

static void refine(EntryList entries) {
    Arena scratch = {0};
    uint32_t stamp = 0;
    for (uint32_t classes = 0;;) {
        Map seen = {0};
        VEC_EACH (Entry, entry, entries) {
            entry->previous = entry->hash;
        }
        VEC_EACH (Entry, entry, entries) {
            rehash(entries, entry, ++stamp);
            map_put_int(&scratch, &seen, entry->hash, entry);
        }
        arena_reset(&scratch);
        if (seen.len <= classes) {
            break;
        }
        classes = seen.len;
    }
    arena_free(&scratch);
}

static int compare_units(const void *a, const void *b) {
    const Unit *first = *(const UnitRef *)a;
    const Unit *second = *(const UnitRef *)b;
    const Package *one = first->node->package;
    const Package *other = second->node->package;
    int order = strcmp(one->name, other->name);
    order = order ? order : version_compare(&one->version, &other->version);
    order = order ? order : (int)first->node->side - (int)second->node->side;
    return order ? order : (first->index > second->index) - (first->index < second->index);
}

// Of units that are one, a root stands for the rest, since it has the selected targets.
static Map find_representatives(Arena *arena, EntryList entries) {
    Map representatives = {0};
    VEC_EACH (const Entry, entry, entries) {
        const Unit *known = map_get_int(&representatives, entry->hash);
        if (!known || (!known->targets.len && entry->unit->targets.len)) {
            map_put_int(arena, &representatives, entry->hash, entry->unit);
        }
    }
    return representatives;
}

void merge_units(Arena *arena, BuildList builds, Plan *plan) {
    EntryList entries = {0};
    VEC_EACH (const Build, build, builds) {
        vec_reserve(arena, &entries, build->units.len);
        VEC_EACH (const UnitRef, unit, build->units) {
            (*unit)->index = entries.len;
            uint64_t label = builds.len > 1 ? label_of(*unit) : entries.len;
            vec_push(arena, &entries, (Entry){*unit, label, label});
        }
    }
    if (builds.len > 1) {
        refine(entries);
    }
    Map representatives = find_representatives(arena, entries);
    VEC_EACH (const Entry, entry, entries) {
        if (map_get_int(&representatives, entry->hash) == entry->unit) {
            vec_push(arena, &plan->units, entry->unit);
        }
    }
    vec_sort(&plan->units, compare_units);
    for (uint32_t i = 0; i < plan->units.len; i++) {
        plan->units.items[i]->index = i;
        if (plan->units.items[i]->targets.len) {
            vec_push(arena, &plan->roots, plan->units.items[i]);
        }
    }
    VEC_EACH (const Entry, entry, entries) {
        entry->unit->index = ((const Unit *)map_get_int(&representatives, entry->hash))->index;
    }
}

Plan *plan_join(Arena *arena, PlanList plans) {
    Plan *joined = NEW(arena, Plan);
    joined->graph = arena_copy(arena, plans.items[0]->graph, sizeof(Graph));
    joined->graph->packages = (PackageList){0};
    joined->request = plans.items[0]->request;
    VEC_EACH (const PlanRef, plan, plans) {
        VEC_EACH (const PackageRef, package, (*plan)->graph->packages) {
            vec_push(arena, &joined->graph->packages, *package);
        }
        VEC_EACH (const Build, build, (*plan)->builds) {
            vec_push(arena, &joined->builds, *build);
        }
    }
    merge_units(arena, joined->builds, joined);
    return joined;
}
