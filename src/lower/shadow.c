#include "lower/shadow.h"

#include "base/diag.h"
#include "base/path.h"
#include "lower/flatten.h"
#include "lower/handoff.h"
#include "lower/label.h"
#include "lower/top.h"
#include "lower/tree.h"

#include <inttypes.h>
#include <string.h>

// A shadow is removed once it has not been used for this long, and as many others have been since.
#define KEPT_NANOSECONDS ((int64_t)6 * 3600 * 1000000000)
#define KEPT_SHADOWS 16

static void add_manifest(Tree *tree, const char *dir, const Toml *manifest, int64_t modified) {
    Buf text = {.arena = tree->ctx->arena};
    toml_write_document(&text, manifest);
    tree_add_file(tree, path_join(text.arena, dir, "Cargo.toml"), text.data, text.len, modified);
}

static void add_package(Tree *tree, const Layout *layout, const Placed *placed,
                        const Toml *manifest) {
    Arena *arena = tree->ctx->arena;
    const Manifest *real = placed->manifest;
    bool local = placed->package->source.kind == SOURCE_PATH;
    Label label = {real->dir, placed->package->version_text, local,
                   .scanned = local || real->declarations.globals.len};
    Buf text = {.arena = arena};
    label_write(&text, &label, placed->forms);
    tree_add_file(tree, path_join(arena, placed->dir, LABEL_FILE), text.data, text.len, 0);
    if (real->build_script) {
        tree_add_link(tree, path_join(arena, placed->dir, ROLE_LAUNCHER), layout->site->self);
    }
    // The newest file of a package decides whether its build script and documentation are fresh.
    add_manifest(tree, placed->dir, manifest, fs_info(real->path).modified);
}

static bool add_manifests(Tree *tree, const Layout *layout, Pin *pin) {
    Arena *arena = tree->ctx->arena;
    TomlRef *manifests = NEW_ARRAY(arena, TomlRef, layout->placed.len);
    for (uint32_t i = 0; i < layout->placed.len; i++) {
        Placed *placed = layout->placed.items[i];
        manifests[i] = placed->dir ? flatten_manifest(layout, placed) : NULL;
        if (placed->dir && !manifests[i]) {
            return false;
        }
    }
    *pin = pin_make(layout);
    if (pin->manifest) {
        add_manifest(tree, PIN_DIR, pin->manifest, 0);
        tree_add_file(tree, PIN_DIR "/" PIN_SOURCE_FILE, PIN_SOURCE, strlen(PIN_SOURCE), 0);
    }
    bool virtual = true;
    for (uint32_t i = 0; i < layout->placed.len; i++) {
        const Placed *placed = layout->placed.items[i];
        if (!placed->dir) {
            continue;
        }
        if (pin->manifest && layout->single && placed->selected) {
            pin_attach(layout, placed, manifests[i]);
        }
        if (!*placed->dir) {
            top_manifest(layout, pin, manifests[i]);
            virtual = false;
        }
        add_package(tree, layout, placed, manifests[i]);
    }
    if (virtual) {
        Toml *manifest = toml_new(arena, TOML_TABLE);
        top_manifest(layout, pin, manifest);
        add_manifest(tree, "", manifest, 0);
    }
    return true;
}

// Links stand for all else in a package's folder, and in the folders on the way to one inside it.
static void add_links(Tree *tree, const Layout *layout, bool everywhere) {
    Context *ctx = tree->ctx;
    const Workspace *workspace = layout->site->workspace;
    Map packages = {0};
    VEC_EACH (const PlacedRef, item, layout->placed) {
        const Placed *placed = *item;
        if (!placed->dir) {
            continue;
        }
        const char *target = path_beneath(workspace->target_dir, placed->manifest->dir);
        if (target) {
            tree_reserve(tree, path_join(ctx->arena, placed->dir, target));
        }
        map_put(ctx->arena, &packages, intern(ctx, placed->dir), placed);
    }
    tree_reserve(tree, "Cargo.lock");
    StrList dirs = tree_dirs(tree);
    VEC_EACH (const Str, dir, dirs) {
        const Placed *placed = map_get(&packages, intern(ctx, *dir));
        bool inside = everywhere || map_get(&packages, intern(ctx, ""));
        for (const char *up = *dir; up && !inside; up = path_parent(ctx->arena, up)) {
            inside = map_get(&packages, intern(ctx, up));
        }
        if (placed) {
            tree_fill(tree, *dir, placed->manifest->dir);
        } else if (inside && !path_beneath(*dir, OWN_DIR)) {
            tree_fill(tree, *dir, path_join(ctx->arena, workspace->root_dir, *dir));
        }
    }
}

typedef struct Aged {
    const char *path;
    int64_t used;
} Aged;

static int newest_first(const void *a, const void *b) {
    int64_t first = ((const Aged *)a)->used;
    int64_t second = ((const Aged *)b)->used;
    return (first < second) - (first > second);
}

// Each use writes the lockfile, and so dates the folder.
static void remove_old_shadows(Arena *arena, const char *dir) {
    DirList entries;
    fs_list(arena, dir, &entries);
    VEC(Aged) shadows = {0};
    VEC_EACH (const DirEntry, entry, entries) {
        const char *path = path_join(arena, dir, entry->name);
        vec_push(arena, &shadows, (Aged){path, fs_link_info(path).modified});
    }
    vec_sort(&shadows, newest_first);
    for (uint32_t i = KEPT_SHADOWS; i < shadows.len; i++) {
        const Aged *shadow = &shadows.items[i];
        const char *doomed = fs_temp_name(arena, path_join(arena, dir, "old"));
        if (shadow->used < process_now() - KEPT_NANOSECONDS && fs_rename(shadow->path, doomed)) {
            fs_remove(arena, doomed);
        }
    }
}

static bool publish(const Tree *tree, const char *root) {
    Arena *arena = tree->ctx->arena;
    const char *temp = fs_temp_name(arena, root);
    if (!tree_write(tree, temp)) {
        return false;
    }
    // Another run may have got there first, with the same contents.
    bool ok = fs_rename(temp, root) || fs_is_dir(root);
    if (!ok) {
        diag_file_error(tree->ctx, NO_SPAN, "create", root);
    }
    fs_remove(arena, temp);
    remove_old_shadows(arena, path_parent(arena, root));
    return ok;
}

bool shadow_open(const Layout *layout, bool for_fixing, Shadow *shadow) {
    Context *ctx = layout->site->ctx;
    Tree tree = {.ctx = ctx};
    Pin pin = {0};
    if (!add_manifests(&tree, layout, &pin)) {
        return false;
    }
    add_links(&tree, layout, for_fixing);
    const char *lockfile = top_lockfile(layout, &pin);
    const char *root =
        str_format(ctx->arena, "%s/shadows/%016" PRIx64, layout->site->workspace->cache_dir,
                   tree_hash(&tree, hash_text(0, lockfile)));
    root = for_fixing ? fs_temp_name(ctx->arena, str_format(ctx->arena, "%s-fix", root)) : root;
    *shadow = (Shadow){layout, root};
    if (!fs_is_dir(root) && !publish(&tree, root)) {
        return false;
    }
    // Cargo prunes the lockfile by truncating and writing it. Were it killed between the two, the
    // next run would pick new versions, so no run relies on what the last one left.
    const char *path = path_join(ctx->arena, root, "Cargo.lock");
    if (!fs_replace(ctx->arena, path, lockfile, strlen(lockfile))) {
        diag_file_error(ctx, NO_SPAN, "write", path);
        return false;
    }
    return true;
}

static void add_config(Command *cargo, Buf *key, const char *value) {
    buf_add(key, "=");
    toml_write_string(key, value);
    command_add(key->arena, cargo, "--config", key->data, NULL);
}

static void redirect_config(const Shadow *shadow, Command *cargo) {
    const Site *site = shadow->layout->site;
    Arena *arena = site->ctx->arena;
    VEC_EACH (const Redirect, redirect, shadow->layout->redirects) {
        if (redirect->from_config && redirect->to->dir) {
            Buf key = {.arena = arena};
            buf_add(&key, "patch.");
            toml_write_key(&key, redirect->table);
            buf_add(&key, ".");
            toml_write_key(&key, redirect->key);
            buf_add(&key, ".path");
            add_config(cargo, &key, path_resolve(arena, shadow->root, redirect->to->dir));
        }
    }
    // A build directory that is named after the workspace would be a new one for every shadow.
    const char *pattern = config_word(site->config, "build.build-dir").name;
    if (pattern && strstr(pattern, "{workspace-")) {
        const char *root = site->workspace->root_dir;
        const char *hash = str_format(arena, "ensign-%016" PRIx64, hash_text(0, root));
        const char *dir =
            pattern[0] == '{' ? pattern : config_path(site->config, "build.build-dir");
        dir = str_replace(arena, dir, "{workspace-path-hash}", hash);
        Buf key = {.arena = arena};
        buf_add(&key, "build.build-dir");
        add_config(cargo, &key, str_replace(arena, dir, "{workspace-root}", root));
    }
}

static void select_by_flags(const Shadow *shadow, bool install, Command *cargo) {
    const Layout *layout = shadow->layout;
    Context *ctx = layout->site->ctx;
    VEC_EACH (const PackageRef, selected, layout->build->selected) {
        const Placed *placed = layout->by_index[(*selected)->index];
        Package package = layout_disguise(ctx, placed, shadow->root);
        if (install) {
            command_add(ctx->arena, cargo, "--locked", "--path", package.source.location, NULL);
        } else if (placed->member || placed->units.len) {
            command_add(ctx->arena, cargo, "--package", package_id(ctx->arena, &package), NULL);
        }
    }
    if (!layout->single) {
        command_add(ctx->arena, cargo, "--package", PIN_NAME, NULL);
    }
}

void shadow_add_flags(const Shadow *shadow, const char *subcommand, Command *cargo) {
    const Layout *layout = shadow->layout;
    Arena *arena = layout->site->ctx->arena;
    bool install = str_eq(subcommand, "install");
    if (!layout_selects_members(layout)) {
        select_by_flags(shadow, install, cargo);
    }
    if (!install) {
        command_add(arena, cargo, "--manifest-path", path_join(arena, shadow->root, "Cargo.toml"),
                    NULL);
    }
    command_add(arena, cargo, "--target-dir", layout->site->workspace->target_dir, NULL);
    command_add(arena, cargo, "--no-default-features", NULL);
    const char *features = pin_feature_flag(layout);
    if (*features) {
        command_add(arena, cargo, str_format(arena, "--features=%s", features), NULL);
    }
    redirect_config(shadow, cargo);
}
