#include "explain/diff.h"

#include "base/map.h"
#include "explain/form.h"
#include "resolve/targets.h"

#include <string.h>

// One of the two plans.
typedef struct Half {
    const Plan *plan;
    const uint64_t *hashes;
    UnitRef *partners; // for each unit, the one that stands for it in the other plan, or NULL
} Half;

// How alike two units of one name and side must be to be paired. The best pairs are made first.
typedef enum Likeness { SAME_FORM, SAME_PLATFORM, SAME_PACKAGE, SAME_NAME } Likeness;

static const char *profile_folder(const Request *request) {
    const char *profile = request->profiles.items[0];
    if (str_eq(profile, "test")) {
        return "dev";
    }
    return str_eq(profile, "bench") ? "release" : profile;
}

static bool only_checks(const Request *request) {
    return request->mode == MODE_CHECK || request->mode == MODE_DOC;
}

static uint64_t hash_platform(const Platform *platform) {
    uint64_t hash = hash_text(hash_text(0, platform->name), platform->argument);
    VEC_EACH (const Cfg, cfg, platform->cfgs) {
        hash = hash_text(hash_text(hash, cfg->name), cfg->value);
    }
    return hash;
}

// Equal for two units exactly when Cargo can use the library of one for the other.
static uint64_t library_key(const Half *half, const Unit *unit) {
    const Request *request = half->plan->request;
    Side side = unit->node->side;
    uint64_t key = hash_int(half->hashes[unit->index], hash_platform(unit->platform));
    key = hash_text(hash_int(key, side), profile_folder(request));
    return hash_int(key, side == SIDE_TARGET && only_checks(request));
}

// The same for one of a root's selected targets, with or without its tests.
static uint64_t target_key(const Half *half, const Unit *unit, const Target *target, bool tests) {
    bool documented = half->plan->request->mode == MODE_DOC;
    uint64_t key = library_key(half, unit);
    if (target->kind == TARGET_LIB && !tests && !documented) {
        return key;
    }
    key = hash_text(hash_int(key, target->kind), target->name);
    key = hash_int(hash_int(key, tests), documented);
    VEC_EACH (const UnitEdge, edge, unit->edges) {
        key += tests && edge->dep && edge->dep->kind == DEP_DEV ? library_key(half, edge->to) : 0;
    }
    return key;
}

typedef VEC(uint64_t) KeyList;

// One for each thing that Cargo compiles for the unit.
static KeyList keys_of(Arena *arena, const Half *half, const Unit *unit) {
    const Request *request = half->plan->request;
    bool tests = targets_are_tests(request) || request->filter.all_targets ||
                 request->filter.tests.all || request->filter.benches.all;
    KeyList keys = {0};
    vec_push(arena, &keys, library_key(half, unit));
    VEC_EACH (const TargetRef, target, unit->targets) {
        bool has_dev = (*target)->kind > TARGET_BIN;
        if (tests || has_dev) {
            vec_push(arena, &keys, target_key(half, unit, *target, true));
        }
        if (!has_dev && (!tests || request->filter.all_targets)) {
            vec_push(arena, &keys, target_key(half, unit, *target, false));
        }
    }
    return keys;
}

static UnitList find_rebuilt(Arena *arena, const Half *before, const Half *after) {
    Map built = {0};
    VEC_EACH (const UnitRef, unit, before->plan->units) {
        KeyList keys = keys_of(arena, before, *unit);
        VEC_EACH (const uint64_t, key, keys) {
            map_put_int(arena, &built, *key, *unit);
        }
    }
    UnitList rebuilt = {0};
    VEC_EACH (const UnitRef, unit, after->plan->units) {
        KeyList keys = keys_of(arena, after, *unit);
        bool fresh = true;
        VEC_EACH (const uint64_t, key, keys) {
            fresh &= map_get_int(&built, *key) != NULL;
        }
        if (!fresh) {
            vec_push(arena, &rebuilt, *unit);
        }
    }
    return rebuilt;
}

static const char *identity_of(Arena *arena, const Half *half, const Unit *unit) {
    return form_identity(arena, unit->node->package, half->plan->graph->root_dir);
}

static uint64_t likeness_key(Arena *arena, const Half *half, const Unit *unit, Likeness likeness) {
    const Package *package = unit->node->package;
    uint64_t key = hash_text(
        unit->node->side, likeness == SAME_NAME ? package->name : identity_of(arena, half, unit));
    key = likeness <= SAME_PLATFORM ? hash_text(key, unit->platform->name) : key;
    return likeness == SAME_FORM ? hash_int(key, half->hashes[unit->index]) : key;
}

static void pair_units(Arena *arena, const Half *before, const Half *after, Likeness likeness) {
    // Where one form becomes several, as in `package` mode, each of them is set against it.
    bool reuse = likeness == SAME_PLATFORM;
    Map candidates = {0};
    VEC_EACH (const UnitRef, unit, before->plan->units) {
        uint64_t key = likeness_key(arena, before, *unit, likeness);
        if (!before->partners[(*unit)->index] || (reuse && !map_get_int(&candidates, key))) {
            map_put_int(arena, &candidates, key, *unit);
        }
    }
    VEC_EACH (const UnitRef, unit, after->plan->units) {
        Unit *partner = map_get_int(&candidates, likeness_key(arena, after, *unit, likeness));
        if (partner && !after->partners[(*unit)->index] &&
            (reuse || !before->partners[partner->index])) {
            after->partners[(*unit)->index] = partner;
            before->partners[partner->index] = *unit;
        }
    }
}

// Removes the dependencies that differ only in their form, and says whether there were any.
static bool drop_beneath(DifferenceList *differences) {
    uint32_t all = differences->len;
    differences->len = 0;
    for (uint32_t i = 0; i < all; i++) {
        if (differences->items[i].kind != DIFFERENCE_BENEATH) {
            differences->items[differences->len++] = differences->items[i];
        }
    }
    return differences->len < all;
}

static void add_change(Arena *arena, const Half *before, const Half *after, Unit *unit,
                       Diff *diff) {
    Change change = {.before = after->partners[unit->index], .after = unit};
    if (!change.before) {
        vec_push(arena, &diff->changes, change);
        return;
    }
    Hashed old_form = {change.before, before->hashes};
    Hashed new_form = {unit, after->hashes};
    contrast_add(arena, old_form, new_form, &change.lost);
    contrast_add(arena, new_form, old_form, &change.gained);
    drop_beneath(&change.lost);
    bool beneath = drop_beneath(&change.gained);
    change.replaced =
        !str_eq(identity_of(arena, before, change.before), identity_of(arena, after, unit));
    if (change.lost.len || change.gained.len || change.replaced) {
        vec_push(arena, &diff->changes, change);
    } else if (beneath) {
        vec_push(arena, &diff->dependents, unit);
    }
}

static const char *platforms_display(Arena *arena, const Request *request) {
    StrList names = {0};
    VEC_EACH (const PlatformRef, platform, request->targets) {
        vec_push(arena, &names, (*platform)->argument ? (*platform)->name : "the host's");
    }
    return str_join(arena, names, ", ");
}

static StrList changed_settings(Arena *arena, const Request *before, const Request *after) {
    const char *const rows[][3] = {
        {"command", mode_name(before->mode), mode_name(after->mode)},
        {"profile", profile_folder(before), profile_folder(after)},
        {"platform", platforms_display(arena, before), platforms_display(arena, after)},
    };
    StrList settings = {0};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (!str_eq(rows[i][1], rows[i][2])) {
            vec_push(arena, &settings,
                     str_format(arena, "%s: %s -> %s", rows[i][0], rows[i][1], rows[i][2]));
        }
    }
    return settings;
}

static int compare_changes(const void *a, const void *b) {
    const Change *changes[] = {a, b};
    const Unit *first = changes[0]->after ? changes[0]->after : changes[0]->before;
    const Unit *second = changes[1]->after ? changes[1]->after : changes[1]->before;
    int order = strcmp(first->node->package->name, second->node->package->name);
    order = order ? order : !!changes[0]->after - !!changes[1]->after;
    return order ? order : (int)first->index - (int)second->index;
}

static Half half_of(Arena *arena, const Plan *plan) {
    return (Half){plan, form_hashes(arena, plan->units, plan->graph->root_dir),
                  NEW_ARRAY(arena, UnitRef, plan->units.len)};
}

Diff diff_plans(Arena *arena, const Plan *before, const Plan *after) {
    Half old_half = half_of(arena, before);
    Half new_half = half_of(arena, after);
    for (Likeness likeness = SAME_FORM; likeness <= SAME_NAME; likeness++) {
        pair_units(arena, &old_half, &new_half, likeness);
    }
    Diff diff = {
        .settings = changed_settings(arena, before->request, after->request),
        .rebuilt = find_rebuilt(arena, &old_half, &new_half),
        .units = after->units.len,
    };
    VEC_EACH (const UnitRef, unit, before->units) {
        if (!old_half.partners[(*unit)->index]) {
            vec_push(arena, &diff.changes, (Change){.before = *unit});
        }
    }
    VEC_EACH (const UnitRef, unit, after->units) {
        add_change(arena, &old_half, &new_half, *unit, &diff);
    }
    vec_sort(&diff.changes, compare_changes);
    return diff;
}
