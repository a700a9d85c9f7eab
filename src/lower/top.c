#include "lower/top.h"

#include "cargo/lockfile.h"

static void add_members(const Layout *layout, const Pin *pin, Toml *workspace) {
    Arena *arena = layout->site->ctx->arena;
    StrList members = {0};
    StrList excluded = {0};
    StrList selected = {0};
    VEC_EACH (const PlacedRef, item, layout->placed) {
        const Placed *placed = *item;
        // Listing the root package would overrule every exclusion.
        if (placed->dir && *placed->dir) {
            vec_push(arena, placed->member ? &members : &excluded, placed->dir);
        }
        if (placed->dir && placed->selected) {
            vec_push(arena, &selected, *placed->dir ? placed->dir : ".");
        }
    }
    if (pin->manifest) {
        vec_push(arena, layout->single ? &excluded : &members, PIN_DIR);
        vec_push(arena, &selected, PIN_DIR);
    }
    toml_set(arena, workspace, "members", toml_new_strings(arena, members));
    toml_set(arena, workspace, "exclude", toml_new_strings(arena, excluded));
    if (layout_selects_members(layout)) {
        toml_set(arena, workspace, "default-members", toml_new_strings(arena, selected));
    }
}

static void add_patches(const Layout *layout, Toml *manifest) {
    Arena *arena = layout->site->ctx->arena;
    VEC_EACH (const Redirect, redirect, layout->redirects) {
        if (!redirect->from_config) {
            Toml *line = layout_line(arena, redirect->to, "");
            toml_set_string(arena, line, "package", redirect->to->package->name);
            Toml *patches = toml_ensure_table(arena, manifest, "patch");
            toml_set(arena, toml_ensure_table(arena, patches, redirect->table), redirect->key,
                     line);
        }
    }
}

// Cargo warns of an override that matches nothing, and the shadow has only part of the graph. One
// that names a source no longer matches a copy.
static Toml *adapt_overrides(const Layout *layout, const Toml *overrides) {
    Context *ctx = layout->site->ctx;
    Toml *kept = toml_new(ctx->arena, TOML_TABLE);
    TOML_EACH (entry, overrides) {
        PackageSpec spec = {0};
        const char *key = entry->key;
        bool known = false;
        bool built = false;
        if (!str_eq(key, "*") && package_spec_parse(ctx, key, &spec)) {
            VEC_EACH (const PackageRef, package, layout->plan->graph->packages) {
                const Placed *placed = layout->by_index[(*package)->index];
                if (!package_spec_matches(ctx->arena, &spec, *package)) {
                    continue;
                }
                known = true;
                built |= placed && placed->units.len;
                if (placed && placed->dir && spec.url) {
                    key = str_format(ctx->arena, "%s@%s", spec.name, placed->version);
                }
            }
        }
        if (built || !known) {
            toml_set(ctx->arena, kept, key, entry->value);
        }
    }
    return kept;
}

static Toml *debug_from_text(Arena *arena, const char *text) {
    int64_t level = 0;
    if (str_eq(text, "true") || str_eq(text, "false")) {
        return toml_new_bool(arena, str_eq(text, "true"));
    }
    return str_to_integer(text, &level) ? toml_new_integer(arena, level)
                                        : toml_new_string(arena, text);
}

// The `debug` of the profile in force; NULL if it is the default of `release`.
static Toml *profile_debug(const Layout *layout, const Toml *profiles) {
    Arena *arena = layout->site->ctx->arena;
    const Config *config = layout->site->config;
    StrList chain = layout->plan->request->profiles;
    VEC_EACH (const Str, name, chain) {
        const char *key = str_format(arena, "profile.%s.debug", *name);
        const char *text = process_env(config_variable(arena, key));
        Toml *value = toml_get_path(config_table(config), key);
        value = value ? value : toml_get(toml_get(profiles, *name), "debug");
        if (text || value) {
            return text ? debug_from_text(arena, text) : value;
        }
    }
    return str_eq(*vec_last(&chain), "dev") ? toml_new_bool(arena, true) : NULL;
}

// Cargo gives a host unit debug info only if the selection also builds it for the target, so equal
// features are not enough to share it between selections. A `debug` in `build-override` ends that.
// It goes into the profile that all others inherit from, where any setting of the user's overrides
// it.
static void fix_host_debug(const Layout *layout, Toml *profiles) {
    Arena *arena = layout->site->ctx->arena;
    const Request *request = layout->plan->request;
    // Members checked one by one build nothing for the target, so debug info would only cost time.
    bool checked_alone = request->unify == UNIFY_PACKAGE && request->mode == MODE_CHECK;
    bool shares = !checked_alone && (request->unify != UNIFY_SELECTED || request->unify_dev ||
                                     request->as_dependency_of);
    Toml *debug = shares && request->profiles.len ? profile_debug(layout, profiles) : NULL;
    if (debug) {
        Toml *base = toml_ensure_table(arena, profiles, *vec_last(&request->profiles));
        Toml *override = toml_ensure_table(arena, base, "build-override");
        if (!toml_get(override, "debug")) {
            toml_set(arena, override, "debug", debug);
        }
    }
}

static void add_profiles(const Layout *layout, Toml *manifest) {
    Arena *arena = layout->site->ctx->arena;
    const Toml *own = toml_get(layout->site->workspace->root, "profile");
    Toml *profiles = own ? toml_clone(arena, own) : toml_new(arena, TOML_TABLE);
    TOML_EACH (profile, profiles) {
        const Toml *overrides = toml_get(profile->value, "package");
        toml_remove(profile->value, "set-globals");
        if (overrides && overrides->kind == TOML_TABLE) {
            toml_set(arena, profile->value, "package", adapt_overrides(layout, overrides));
        }
    }
    fix_host_debug(layout, profiles);
    toml_set(arena, manifest, "profile", profiles);
}

void top_manifest(const Layout *layout, const Pin *pin, Toml *manifest) {
    Arena *arena = layout->site->ctx->arena;
    Toml *workspace = toml_ensure_table(arena, manifest, "workspace");
    // Whatever the user's resolver is, the plan has its result, and this one keeps the sides apart.
    toml_set_string(arena, workspace, "resolver", "2");
    add_members(layout, pin, workspace);
    add_patches(layout, manifest);
    add_profiles(layout, manifest);
    Toml *unstable = toml_get(layout->site->workspace->root, "cargo-features");
    if (unstable) {
        toml_set(arena, manifest, "cargo-features", unstable);
    }
}

static LockId lock_id(const Placed *placed) {
    const Package *package = layout_locked_as(placed);
    return placed->dir ? (LockId){package->name, placed->version}
                       : (LockId){package->name, package->version_text, package->source.text};
}

static void add_edges(const Layout *layout, PackageList edges, LockEntry *entry) {
    Arena *arena = layout->site->ctx->arena;
    Map seen = {0};
    VEC_EACH (const PackageRef, to, edges) {
        if (!map_get(&seen, *to)) {
            map_put(arena, &seen, *to, *to);
            vec_push(arena, &entry->dependencies, lock_id(layout->by_index[(*to)->index]));
        }
    }
}

const char *top_lockfile(const Layout *layout, const Pin *pin) {
    Context *ctx = layout->site->ctx;
    Lockfile lockfile = {.version = 4};
    LockEntry pin_entry = {{intern(ctx, PIN_NAME), intern(ctx, PIN_VERSION)}};
    if (pin->manifest) {
        add_edges(layout, pin->edges, &pin_entry);
        vec_push(ctx->arena, &lockfile.entries, pin_entry);
    }
    VEC_EACH (const PlacedRef, item, layout->placed) {
        const Placed *placed = *item;
        LockEntry entry = {lock_id(placed),
                           placed->dir ? NULL : layout_locked_as(placed)->checksum};
        add_edges(layout, placed->edges, &entry);
        if (pin->manifest && layout->single && placed->selected) {
            vec_push(ctx->arena, &entry.dependencies, pin_entry.id);
        }
        vec_push(ctx->arena, &lockfile.entries, entry);
    }
    Buf text = {.arena = ctx->arena};
    lockfile_write(&text, &lockfile);
    return text.data;
}
