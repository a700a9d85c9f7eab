#include "lower/pin.h"

#include "lower/flatten.h"

static void add_line(Arena *arena, Pin *pin, Toml *parent, DepKind kind, const Placed *to,
                     StrList features) {
    Toml *line = layout_line(arena, to, PIN_DIR);
    toml_set_string(arena, line, "package", to->package->name);
    toml_set_bool(arena, line, "default-features", false);
    toml_set(arena, line, "features", toml_new_strings(arena, features));
    toml_set(arena, toml_ensure_table(arena, parent, dep_table_name(kind)),
             str_format(arena, SYNTHETIC "%u", to->package->index), line);
    vec_push(arena, &pin->edges, to->package);
}

// Where there are several platforms, a package must not be drawn onto one that does without it: its
// own lines for that platform would ask for features.
static void pin_target_side(const Layout *layout, Pin *pin, const Placed *placed) {
    Arena *arena = layout->site->ctx->arena;
    VEC_EACH (const UnitRef, unit, placed->units) {
        if ((*unit)->node->side == SIDE_TARGET) {
            Toml *parent = pin->manifest;
            if (layout->build->targets.len > 1) {
                parent = toml_ensure_table(arena, parent, "target");
                parent = toml_ensure_table(arena, parent, (*unit)->platform->name);
            }
            add_line(arena, pin, parent, DEP_NORMAL, placed, placed->features[SIDE_TARGET]);
        }
    }
}

static void add_targets(const Layout *layout, Toml *manifest) {
    Arena *arena = layout->site->ctx->arena;
    Toml *target = toml_new(arena, TOML_TABLE);
    toml_set_string(arena, target, "name", PIN_CRATE);
    toml_set_string(arena, target, "path", PIN_SOURCE_FILE);
    if (layout->single) {
        toml_set(arena, manifest, "lib", target);
        return;
    }
    // A package must have a target. Cargo skips one whose features are off without a word.
    StrList never = str_split(arena, "never", " ");
    toml_set(arena, target, "required-features", toml_new_strings(arena, never));
    toml_set(arena, toml_ensure_table(arena, manifest, "features"), "never",
             toml_new(arena, TOML_ARRAY));
    Toml *benches = toml_new(arena, TOML_ARRAY);
    vec_push(arena, &benches->array, target);
    toml_set(arena, manifest, "bench", benches);
}

Pin pin_make(const Layout *layout) {
    Arena *arena = layout->site->ctx->arena;
    Pin pin = {toml_new(arena, TOML_TABLE)};
    Toml *package = toml_ensure_table(arena, pin.manifest, "package");
    toml_set_string(arena, package, "name", PIN_NAME);
    toml_set_string(arena, package, "version", PIN_VERSION);
    toml_set_string(arena, package, "edition", "2021");
    add_targets(layout, pin.manifest);

    VEC_EACH (const PlacedRef, item, layout->placed) {
        const Placed *placed = *item;
        // Cargo finds a package that is selected but no member only among the members'
        // dependencies.
        bool stray = placed->selected && !placed->member;
        if ((placed->features[SIDE_TARGET].len || stray) && !placed->by_flag) {
            pin_target_side(layout, &pin, placed);
        }
        bool owner = layout->single && placed->selected && manifest_is_proc_macro(placed->manifest);
        if ((placed->features[SIDE_HOST].len || (stray && placed->sides[SIDE_HOST])) && !owner) {
            add_line(arena, &pin, pin.manifest, DEP_BUILD, placed, placed->features[SIDE_HOST]);
        }
    }
    // Cargo warns of a patch that nothing uses, and only it knows which of them are within reach.
    VEC_EACH (const Redirect, redirect, layout->redirects) {
        if (!redirect->to->units.len) {
            Toml *nowhere = toml_ensure_table(arena, pin.manifest, "target");
            nowhere = toml_ensure_table(arena, nowhere, "cfg(any())");
            add_line(arena, &pin, nowhere, DEP_NORMAL, redirect->to, (StrList){0});
        }
    }
    return pin.edges.len || (!layout->single && !layout_selects_members(layout)) ? pin : (Pin){0};
}

void pin_attach(const Layout *layout, const Placed *root, Toml *manifest) {
    Arena *arena = layout->site->ctx->arena;
    // Something that a dev-dependency brings in may depend on the root, and only those may form a
    // cycle.
    DepKind kind = DEP_NORMAL;
    VEC_EACH (const UnitRef, unit, root->units) {
        VEC_EACH (const UnitEdge, edge, (*unit)->edges) {
            kind = edge->dep && edge->dep->kind == DEP_DEV ? DEP_DEV : kind;
        }
    }
    toml_set(arena, toml_ensure_table(arena, manifest, dep_table_name(kind)), PIN_NAME,
             layout_line(arena, &(Placed){.dir = PIN_DIR}, root->dir));
}

const char *pin_feature_flag(const Layout *layout) {
    Arena *arena = layout->site->ctx->arena;
    StrList items = {0};
    VEC_EACH (const PackageRef, package, layout->build->selected) {
        const Placed *placed = layout->by_index[(*package)->index];
        if (!placed->by_flag) {
            continue;
        }
        if (!layout->single) {
            VEC_EACH (const Str, feature, placed->features[SIDE_TARGET]) {
                vec_push(arena, &items, str_format(arena, "%s/%s", (*package)->name, *feature));
            }
            continue;
        }
        strlist_extend(arena, &items, placed->features[SIDE_TARGET]);
        if (manifest_is_proc_macro(placed->manifest)) {
            strlist_extend(arena, &items, placed->features[SIDE_HOST]);
        }
    }
    return str_join(arena, items, ",");
}
