#include "lower/flatten.h"

#include "base/diag.h"
#include "base/path.h"
#include "lower/vcs.h"

#include <string.h>

// All edges of one kind from the package to one other.
typedef struct Line {
    const Dep *dep;
    const Placed *to;
    UnitList users;
} Line;

typedef struct Flattener {
    Arena *arena;
    const Layout *layout;
    Placed *placed;
    Toml *manifest;
    Toml *features;
    VEC(Line) lines;
    StrList renamed; // the keys that have a `package`
} Flattener;

static const char *const target_tables[] = {
    [TARGET_LIB] = "lib",   [TARGET_BIN] = "bin",     [TARGET_EXAMPLE] = "example",
    [TARGET_TEST] = "test", [TARGET_BENCH] = "bench",
};

static void remove_dependencies(Flattener *flattener, Toml *parent) {
    static const char *const tables[] = {"dependencies", "build-dependencies", "dev-dependencies",
                                         "build_dependencies", "dev_dependencies"};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        const Toml *table = toml_remove(parent, tables[i]);
        TOML_EACH (entry, table) {
            if (toml_get(entry->value, "package")) {
                vec_push(flattener->arena, &flattener->renamed, entry->key);
            }
        }
    }
}

static Line *line_for(Flattener *flattener, const UnitEdge *edge) {
    const Placed *to = flattener->layout->by_index[edge->to->node->package->index];
    VEC_EACH (Line, line, flattener->lines) {
        if (line->to == to && line->dep->kind == edge->dep->kind) {
            return line;
        }
    }
    vec_push(flattener->arena, &flattener->lines, (Line){edge->dep, to});
    vec_push(flattener->arena, &flattener->placed->edges, to->package);
    return vec_last(&flattener->lines);
}

static void collect_lines(Flattener *flattener) {
    VEC_EACH (const UnitRef, unit, flattener->placed->units) {
        VEC_EACH (const UnitEdge, edge, (*unit)->edges) {
            if (edge->dep) {
                Line *line = line_for(flattener, edge);
                vec_push(flattener->arena, &line->users, *unit);
            }
        }
    }
}

// Values can choose between two packages under one key, and the sides can choose differently. Also,
// `--features app/x` means a dependency, and not the package `app`, wherever there is such a key.
static bool key_clashes(const Flattener *flattener, const Line *line) {
    VEC_EACH (const Line, other, flattener->lines) {
        if (other->to != line->to && other->dep->key == line->dep->key) {
            return true;
        }
    }
    if (!flattener->placed->selected || flattener->layout->single) {
        return false;
    }
    VEC_EACH (const PackageRef, package, flattener->layout->build->selected) {
        if ((*package)->name == line->dep->key) {
            const Placed *namesake = flattener->layout->by_index[(*package)->index];
            if (namesake->by_flag && (namesake != line->to || namesake == flattener->placed)) {
                return true;
            }
        }
    }
    return false;
}

static const char *name_line(const Flattener *flattener, const Line *line, Toml *table) {
    Arena *arena = flattener->arena;
    const char *key = line->dep->key;
    bool renamed = strlist_has(flattener->renamed, key) || key != line->to->package->name;
    if (key_clashes(flattener, line)) {
        const Target *lib = manifest_lib(line->to->manifest);
        key = str_format(arena, "%s" RENAMED "%u", renamed || !lib ? key : lib->name,
                         line->to->package->index);
        renamed = true;
    }
    if (renamed) {
        toml_set_string(arena, table, "package", line->to->package->name);
    }
    return key;
}

static bool is_used_by(const Line *line, const Unit *unit) {
    VEC_EACH (const UnitRef, user, line->users) {
        if ((*user)->node->side == unit->node->side && (*user)->platform == unit->platform) {
            return true;
        }
    }
    return false;
}

// A feature that only this side has. One that is there anyway leaves Cargo's hashes as they are.
static const char *gate_of(Flattener *flattener, Side side) {
    Placed *placed = flattener->placed;
    VEC_EACH (const Str, feature, placed->features[side]) {
        if (!strlist_has(placed->features[side_other(side)], *feature)) {
            return *feature;
        }
    }
    const char *gate = str_format(flattener->arena, SYNTHETIC "%s", side_name(side));
    vec_push(flattener->arena, &placed->features[side], gate);

    return gate;
}

static void put_line(Flattener *flattener, const Line *line, Name platform, const char *key,
                     Toml *table) {
    Arena *arena = flattener->arena;
    Toml *parent = flattener->manifest;
    if (platform) {
        parent = toml_ensure_table(arena, toml_ensure_table(arena, parent, "target"), platform);
    }
    toml_set(arena, toml_ensure_table(arena, parent, dep_table_name(line->dep->kind)), key, table);
}

// A line that some units do without goes under the platforms of the others. If that does not keep
// it from the other side, it becomes optional. Build dependencies are all matched against the host.
static void write_line(Flattener *flattener, const Line *line) {
    Arena *arena = flattener->arena;
    Toml *table = layout_line(arena, line->to, flattener->placed->dir);
    const char *key = name_line(flattener, line, table);
    toml_set_bool(arena, table, "default-features", false);

    bool build = line->dep->kind == DEP_BUILD;
    bool everywhere = true;
    const Unit *rival = NULL;
    VEC_EACH (const UnitRef, unit, flattener->placed->units) {
        if (is_used_by(line, *unit)) {
            continue;
        }
        everywhere = false;
        VEC_EACH (const UnitRef, user, line->users) {
            if ((*user)->node->side != (*unit)->node->side &&
                (build || (*user)->platform->name == (*unit)->platform->name)) {
                rival = *user;
            }
        }
    }
    if (rival && line->dep->kind != DEP_DEV) {
        toml_set_bool(arena, table, "optional", true);
        toml_add_string(arena, flattener->features, gate_of(flattener, rival->node->side),
                        str_format(arena, "dep:%s", key));
    }
    if (everywhere || build) {
        put_line(flattener, line, NULL, key, table);
        return;
    }
    VEC_EACH (const UnitRef, user, line->users) {
        put_line(flattener, line, (*user)->platform->name, key, table);
    }
}

// Whether Cargo can tell in the shadow that a requirement such as `dep/feature` is met.
static bool can_see(const Flattener *flattener, const char *required) {
    Enable enable = enable_parse(flattener->layout->site->ctx, required, NO_SPAN);
    VEC_EACH (const Line, line, flattener->lines) {
        if (line->dep->key == enable.dep && line->dep->kind != DEP_BUILD &&
            line->to->sides[SIDE_TARGET] && !key_clashes(flattener, line)) {
            return true;
        }
    }
    return enable.kind != ENABLE_DEP_FEATURE;
}

// Cargo lets a dependency that is not built meet a target's requirements, and the shadow has no
// such.
static void waive_requirements(const Flattener *flattener, const Target *target) {
    StrList kept = {0};
    VEC_EACH (const Word, required, target->required_features) {
        if (can_see(flattener, required->name)) {
            vec_push(flattener->arena, &kept, required->name);
        }
    }
    const Toml *tables = kept.len < target->required_features.len
                             ? toml_get(flattener->manifest, target_tables[target->kind])
                             : NULL;
    for (uint32_t i = 0; tables && tables->kind == TOML_ARRAY && i < tables->array.len; i++) {
        const Toml *name = toml_get(tables->array.items[i], "name");
        if (name && name->kind == TOML_STRING && str_eq(name->text, target->name)) {
            toml_set(flattener->arena, tables->array.items[i], "required-features",
                     toml_new_strings(flattener->arena, kept));
        }
    }
}

// The shadow has links only for what is inside the package's folder.
static void anchor_path(const Flattener *flattener, Toml *table, const char *key) {
    const char *dir = flattener->placed->manifest->dir;
    const Toml *value = toml_get(table, key);
    if (value && value->kind == TOML_STRING) {
        const char *path = path_resolve(flattener->arena, dir, value->text);
        if (str_starts_with(path_resolve(flattener->arena, "", value->text), "../")) {
            toml_set_string(flattener->arena, table, key, path);
        }
    }
}

static void anchor_targets(const Flattener *flattener, Toml *package) {
    anchor_path(flattener, package, "build");
    anchor_path(flattener, toml_get(flattener->manifest, "lib"), "path");
    for (size_t i = TARGET_BIN; i < COUNT_OF(target_tables); i++) {
        const Toml *targets = toml_get(flattener->manifest, target_tables[i]);
        for (uint32_t j = 0; targets && targets->kind == TOML_ARRAY && j < targets->array.len;
             j++) {
            anchor_path(flattener, targets->array.items[j], "path");
        }
    }
}

// Programs see these in CARGO_PKG_README and CARGO_PKG_LICENSE_FILE, where inherited ones are
// relative.
static void relativize(const Flattener *flattener, Toml *package, const char *key) {
    const Toml *value = toml_get(package, key);
    if (value && value->kind == TOML_STRING && value->text[0] == '/') {
        const char *path =
            path_relative(flattener->arena, flattener->placed->manifest->dir, value->text);
        toml_set_string(flattener->arena, package, key, path);
    }
}

// A build script that names no inputs is run again when any file of the package changes. In a git
// repository, Cargo counts hidden files and not ignored ones; the shadow is in none.
static void exclude_ignored_files(const Flattener *flattener, Toml *package) {
    Arena *arena = flattener->arena;
    const char *dir = flattener->placed->manifest->dir;
    if (!vcs_work_tree(arena, dir)) {
        return;
    }
    StrList rules = str_split(arena, "!.* .git .ensign*", " ");
    strlist_extend(arena, &rules, vcs_ignore_rules(arena, dir));
    Toml *exclude = toml_new_strings(arena, rules);
    const Toml *own = toml_get(package, "exclude");
    for (uint32_t i = 0; own && own->kind == TOML_ARRAY && i < own->array.len; i++) {
        vec_push(arena, &exclude->array, own->array.items[i]);
    }
    toml_set(arena, package, "exclude", exclude);
}

static void flatten_package_table(const Flattener *flattener) {
    const Placed *placed = flattener->placed;
    Toml *package = manifest_package_table(flattener->manifest);
    toml_remove(package, "workspace");
    toml_remove(package, "resolver");
    toml_remove(package, "metadata");
    if (placed->version != placed->package->version_text) {
        toml_set_string(flattener->arena, package, "version", placed->version);
    }
    if (!placed->units.len) {
        toml_remove(package, "links");
    }
    relativize(flattener, package, "readme");
    relativize(flattener, package, "license-file");
    anchor_targets(flattener, package);
    if (placed->package->source.kind == SOURCE_PATH && placed->manifest->build_script) {
        exclude_ignored_files(flattener, package);
    }
}

Toml *flatten_manifest(const Layout *layout, Placed *placed) {
    Context *ctx = layout->site->ctx;
    Arena *arena = ctx->arena;
    Toml *manifest = manifest_standalone(ctx, arena, placed->manifest);
    if (!manifest) {
        return NULL;
    }
    Flattener flattener = {arena, layout, placed, manifest, toml_new(arena, TOML_TABLE)};
    // Elsewhere in a member, Cargo warns of these as it would have.
    if (!placed->package->member ||
        str_eq(placed->manifest->path, layout->site->workspace->root_manifest)) {
        toml_remove(manifest, "profile");
        toml_remove(manifest, "patch");
        toml_remove(manifest, "replace");
    }
    toml_remove(manifest, "workspace");
    flatten_package_table(&flattener);

    toml_set(arena, manifest, "features", flattener.features);
    VEC_EACH (const Feature, feature, placed->manifest->features) {
        toml_ensure_array(arena, flattener.features, feature->name);
    }
    VEC_EACH (const Str, feature, placed->synthetic) {
        toml_ensure_array(arena, flattener.features, *feature);
    }

    const Toml *platforms = toml_remove(manifest, "target");
    TOML_EACH (platform, platforms) {
        remove_dependencies(&flattener, platform->value);
    }
    remove_dependencies(&flattener, manifest);
    collect_lines(&flattener);
    VEC_EACH (const Line, line, flattener.lines) {
        write_line(&flattener, line);
    }
    VEC_EACH (const UnitRef, unit, placed->units) {
        VEC_EACH (const TargetRef, target, (*unit)->targets) {
            waive_requirements(&flattener, *target);
        }
    }
    return manifest;
}
