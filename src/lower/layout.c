#include "lower/layout.h"

#include "base/diag.h"
#include "base/path.h"

#include <inttypes.h>
#include <string.h>

static Placed *enter(Layout *layout, Package *package) {
    Arena *arena = layout->site->ctx->arena;
    if (!layout->by_index[package->index]) {
        Placed *placed = NEW(arena, Placed);
        *placed = (Placed){package, package->manifest, .version = package->version_text};
        layout->by_index[package->index] = placed;
        vec_push(arena, &layout->placed, placed);
    }
    return layout->by_index[package->index];
}

static bool has_values(const Node *node) {
    for (uint32_t i = 0; node && i < node->choices.len; i++) {
        if (node->choices.items[i].values.len) {
            return true;
        }
    }
    return false;
}

static bool subscribes(const Node *node) {
    return node && (has_values(node) || node->manifest->declarations.globals.len);
}

// Sides that are not built count too, so that a package is in the same place for every selection.
static bool is_subscriber(const Layout *layout, const Package *package) {
    VEC_EACH (const Resolution *const, resolution, layout->build->resolutions) {
        if (subscribes(resolution_node(*resolution, package, SIDE_TARGET)) ||
            subscribes(resolution_node(*resolution, package, SIDE_HOST))) {
            return true;
        }
    }
    return false;
}

static bool may_be_overruled(const Placed *placed) {
    VEC_EACH (const UnitRef, unit, placed->units) {
        VEC_EACH (const Link, link, (*unit)->node->links) {
            if (link->to->overruled.len) {
                return true;
            }
        }
    }
    return false;
}

static const char *place_in_workspace(const Layout *layout, const Package *package) {
    return package->source.kind == SOURCE_PATH && !package->overrides
               ? path_beneath(package->source.location, layout->site->workspace->root_dir)
               : NULL;
}

// Cargo's own resolution of all other packages gives the plan, once the pin adds what is missing.
static bool needs_shadow(const Layout *layout, const Placed *placed) {
    const Package *package = placed->package;
    return package->member || place_in_workspace(layout, package) ||
           (placed->selected && layout->single) ||
           (placed->manifest && placed->manifest->native &&
            package->source.kind != SOURCE_REGISTRY) ||
           (placed->units.len && (is_subscriber(layout, package) || may_be_overruled(placed)));
}

// A path package is named by its folder, and no [patch] can make its dependents look elsewhere.
static bool names_shadowed_folder(const Layout *layout, const Placed *placed) {
    VEC_EACH (const PackageRef, to, placed->package->locked) {
        const Placed *other = layout->by_index[(*to)->index];
        if ((*to)->source.kind == SOURCE_PATH &&
            (other ? other->dir != NULL : (*to)->member || place_in_workspace(layout, *to))) {
            return placed->package->source.kind == SOURCE_PATH;
        }
    }
    return false;
}

// Cargo hashes a package's path in the workspace, so one that stays in its place shares artifacts
// with plain Cargo. That is wrong for a subscriber, for a build script (which needs its launcher),
// and for sources outside the package's folder (whose path changes). Documentation is stale when
// any file in the folder changes, and at the top the shadow's lockfile does so in every run.
static bool stays_in_place(const Layout *layout, const Placed *placed, const char *place) {
    const Manifest *manifest = placed->manifest;
    VEC_EACH (const Target, target, manifest->targets) {
        if (!path_beneath(target->path, manifest->dir)) {
            return false;
        }
    }
    return !manifest->build_script && !is_subscriber(layout, placed->package) &&
           (*place || layout->plan->request->mode != MODE_DOC);
}

static bool put_in_shadow(Layout *layout, Placed *placed) {
    Context *ctx = layout->site->ctx;
    Package *package = placed->package;
    if (package->overrides) {
        Diag *diag = diag_error(ctx, NO_SPAN,
                                "`%s` comes from `paths` in Cargo's configuration, which ensign "
                                "cannot apply globals to",
                                package->name);
        diag_help(diag, "name its folder under [patch] instead");
        return false;
    }
    placed->manifest = graph_manifest(layout->plan->graph, package);
    if (!placed->manifest) {
        diag_error(ctx, NO_SPAN, "could not read `%s`", package_display(ctx->arena, package));
        return false;
    }
    placed->member = package->member || (placed->selected && layout->single);
    placed->dir = place_in_workspace(layout, package);
    placed->moved = !placed->dir || !stays_in_place(layout, placed, placed->dir);
    if (placed->moved) {
        const char *origin = package->source.kind == SOURCE_PATH
                                 ? path_relative(ctx->arena, layout->site->workspace->root_dir,
                                                 placed->manifest->dir)
                                 : package->source.text;
        uint64_t hash = hash_text(hash_text(hash_text(0, origin), package->name), placed->version);
        placed->dir = str_format(ctx->arena, OWN_DIR "/%016" PRIx64, hash);
    }
    return true;
}

// A manifest in the shadow has only the lines that are built. Any other still has all of its own.
static bool place_all(Layout *layout) {
    Arena *arena = layout->site->ctx->arena;
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = 0; i < layout->placed.len; i++) {
            Placed *placed = layout->placed.items[i];
            if (placed->dir) {
                continue;
            }
            if (needs_shadow(layout, placed) || names_shadowed_folder(layout, placed)) {
                if (!put_in_shadow(layout, placed)) {
                    return false;
                }
                placed->edges.len = 0;
                changed = true;
            } else if (!placed->edges.len) {
                VEC_EACH (const PackageRef, to, placed->package->locked) {
                    Package *package =
                        enter(layout, (*to)->replacement ? (*to)->replacement : *to)->package;
                    vec_push(arena, &placed->edges, package);
                }
            }
        }
    }
    return true;
}

// A lockfile cannot tell two path packages of one name and version apart.
static void separate_namesakes(Layout *layout) {
    Context *ctx = layout->site->ctx;
    VEC_EACH (const PlacedRef, item, layout->placed) {
        const Package *package = (*item)->package;
        if (!(*item)->dir || package->source.kind == SOURCE_PATH) {
            continue;
        }
        for (const Package *other = graph_find(layout->plan->graph, package->name); other;
             other = other->namesake) {
            if (other != package && other->version_text == package->version_text) {
                const char *joint = strchr(package->version_text, '+') ? "." : "+";
                (*item)->version =
                    intern(ctx, str_format(ctx->arena, "%s%s" SYNTHETIC "%s", package->version_text,
                                           joint, path_file_name((*item)->dir)));
            }
        }
    }
}

static const char *patch_table(Arena *arena, const Source *source) {
    return source->location ? source_url(arena, source) : SOURCE_DEFAULT_NAME;
}

static bool is_patched_in(const Patch *patch, const Package *package) {
    const Source *source = &patch->dep.source;
    return !patch->replace && patch->dep.package == package->name &&
           source_eq(source, &package->source) &&
           (!patch->dep.req || version_req_matches(patch->dep.req, &package->version));
}

static void redirect(Layout *layout, const Placed *placed) {
    Arena *arena = layout->site->ctx->arena;
    const Package *package = placed->package;
    const char *key = str_format(arena, SYNTHETIC "%u", package->index);
    bool patched = false;
    VEC_EACH (const Patch, patch, layout->site->workspace->patches) {
        if (is_patched_in(patch, package)) {
            patched = true;
            vec_push(arena, &layout->redirects,
                     (Redirect){patch->table.name, patch->dep.key, placed, patch->from_config});
        }
    }
    // [replace] cannot stand beside [patch], so it becomes one.
    if (package->replaces && !package->overrides) {
        vec_push(arena, &layout->redirects,
                 (Redirect){patch_table(arena, &package->replaces->source), key, placed});
    } else if (!patched && placed->dir && package->source.kind != SOURCE_PATH) {
        vec_push(arena, &layout->redirects,
                 (Redirect){patch_table(arena, &package->source), key, placed});
    }
}

static bool choose_features(Layout *layout, Placed *placed) {
    Context *ctx = layout->site->ctx;
    Arena *arena = ctx->arena;
    const Target *lib = manifest_lib(placed->manifest);
    placed->by_flag =
        placed->selected && placed->member && (!lib || lib->proc_macro || layout->single);
    bool subscriber = placed->moved && is_subscriber(layout, placed->package);
    if (subscriber) {
        placed->synthetic = form_features(arena, UINT64_MAX, BANK_FIRST);
    }
    uint64_t host_hash = 0;
    for (int side = SIDE_HOST; side >= SIDE_TARGET; side--) {
        if (!placed->sides[side]) {
            continue;
        }
        placed->features[side] = node_features(arena, placed->sides[side]->node);
        if (!subscriber) {
            continue;
        }
        placed->forms[side] = form_describe(ctx, placed->sides[side]->node);
        if (!placed->forms[side]) {
            return false;
        }
        uint64_t hash = form_hash(arena, placed->forms[side]);
        Bank bank = BANK_FIRST;
        if (side == SIDE_HOST) {
            host_hash = hash;
        } else if (lib && lib->proc_macro && host_hash && hash != host_hash) {
            bank = BANK_SECOND;
            strlist_extend(arena, &placed->synthetic, form_features(arena, UINT64_MAX, bank));
        }
        strlist_extend(arena, &placed->features[side], form_features(arena, hash, bank));
    }
    return true;
}

Layout *layout_make(const Site *site, const Plan *plan, const Build *build, bool single) {
    Arena *arena = site->ctx->arena;
    Layout *layout = NEW(arena, Layout);
    *layout = (Layout){site, plan, build, single};
    layout->by_index = NEW_ARRAY(arena, PlacedRef, plan->graph->packages.len);
    VEC_EACH (const PackageRef, package, build->selected) {
        enter(layout, *package)->selected = true;
    }
    VEC_EACH (const UnitRef, unit, build->units) {
        Placed *placed = enter(layout, (*unit)->node->package);
        vec_push(arena, &placed->units, *unit);
        placed->sides[(*unit)->node->side] = *unit;
    }
    // The configuration's patches cannot be left out, so they must all lead into the shadow.
    VEC_EACH (const Patch, patch, site->workspace->patches) {
        VEC_EACH (const PackageRef, package, plan->graph->packages) {
            if (patch->from_config && is_patched_in(patch, *package)) {
                enter(layout, *package);
            }
        }
    }
    if (!place_all(layout)) {
        return NULL;
    }
    separate_namesakes(layout);
    VEC_EACH (const PlacedRef, placed, layout->placed) {
        redirect(layout, *placed);
        if ((*placed)->units.len && !choose_features(layout, *placed)) {
            return NULL;
        }
    }
    return layout;
}

bool layout_selects_members(const Layout *layout) {
    VEC_EACH (const PackageRef, package, layout->build->selected) {
        if (!(*package)->member) {
            return false;
        }
    }
    return !layout->single;
}

const Package *layout_locked_as(const Placed *placed) {
    return placed->package->overrides ? placed->package->replaces : placed->package;
}

Package layout_disguise(Context *ctx, const Placed *placed, const char *root) {
    Package package = *placed->package;
    if (placed->dir) {
        Name location = intern(ctx, path_resolve(ctx->arena, root, placed->dir));
        package.source = (Source){.kind = SOURCE_PATH, .location = location};
        package.version_text = placed->version;
        package.checksum = NULL;
    }
    return package;
}

Toml *layout_line(Arena *arena, const Placed *to, const char *from) {
    if (to->dir) {
        Name path =
            path_relative(arena, path_join(arena, "/", from), path_join(arena, "/", to->dir));
        return source_line(arena, &(Source){SOURCE_PATH, path});
    }
    const Package *package = layout_locked_as(to);
    Toml *line = source_line(arena, &package->source);
    if (package->source.kind != SOURCE_PATH) {
        toml_set_string(arena, line, "version",
                        str_format(arena, "=%.*s", (int)strcspn(package->version_text, "+"),
                                   package->version_text));
    }
    return line;
}
