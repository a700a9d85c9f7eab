// A manifest that needs neither its workspace nor ensign to be understood.
#include "base/fs.h"
#include "base/path.h"
#include "cargo/reader.h"

// The workspace that a manifest inherits from.
typedef struct Parent {
    Arena *arena;
    const char *dir;
    const Toml *workspace; // its [workspace] table, in the portable spelling
} Parent;

const char *manifest_default_readme(Arena *arena, const char *dir) {
    static const char *const names[] = {"README.md", "README.txt", "README"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (fs_is_file(path_join(arena, dir, names[i]))) {
            return names[i];
        }
    }
    return NULL;
}

static Toml *absolute(const Parent *parent, const char *path) {
    return toml_new_string(parent->arena, path_resolve(parent->arena, parent->dir, path));
}

static void inherit_value(const Parent *parent, TomlEntry *entry, const Toml *table) {
    const Toml *shared = entry ? toml_get(table, entry->key) : NULL;
    if (shared && manifest_inherits(entry->value)) {
        entry->value = toml_clone(parent->arena, shared);
    }
}

static void inherit_package(const Parent *parent, Toml *package) {
    TOML_EACH (entry, package) {
        if (!manifest_inherits(entry->value) || !schema_is_inheritable(entry->key)) {
            continue;
        }
        inherit_value(parent, entry, toml_get(parent->workspace, "package"));
        const Toml *value = entry->value;
        bool is_readme = str_eq(entry->key, "readme");
        if (value->kind == TOML_STRING && (is_readme || str_eq(entry->key, "license-file"))) {
            entry->value = absolute(parent, value->text);
        } else if (is_readme && (value->kind != TOML_BOOLEAN || value->boolean)) {
            const char *name = manifest_default_readme(parent->arena, parent->dir);
            entry->value = absolute(parent, name ? name : "README.md");
        }
    }
}

static void append_list(Arena *arena, Toml *table, const char *key, const Toml *more) {
    Toml *list = toml_ensure_array(arena, table, key);
    for (uint32_t i = 0; more && more->kind == TOML_ARRAY && i < more->array.len; i++) {
        vec_push(arena, &list->array, more->array.items[i]);
    }
}

static Toml *remove_defaults(Toml *line) {
    Toml *old = toml_remove(line, "default_features");
    Toml *defaults = toml_remove(line, "default-features");
    return defaults ? defaults : old;
}

static Toml *inherit_dependency(const Parent *parent, Toml *own, const Toml *shared) {
    Arena *arena = parent->arena;
    Toml *line = toml_clone(arena, shared);
    if (line->kind == TOML_STRING) {
        Toml *version = line;
        line = toml_new(arena, TOML_TABLE);
        toml_set(arena, line, "version", version);
    }
    const Toml *path = toml_get(line, "path");
    if (path) {
        toml_set(arena, line, "path", absolute(parent, path->text));
    }
    if (toml_get(own, "features")) {
        append_list(arena, line, "features", toml_get(own, "features"));
    }
    if (toml_get(own, "optional")) {
        toml_set(arena, line, "optional", toml_get(own, "optional"));
    }
    const Toml *own_defaults = remove_defaults(own);
    Toml *defaults = remove_defaults(line);
    if (defaults && !(own_defaults && own_defaults->boolean)) {
        toml_set(arena, line, "default-features", defaults);
    }
    return line;
}

static bool is_dependency_table(const TomlEntry *entry) {
    return str_ends_with(entry->key, "dependencies") && entry->value->kind == TOML_TABLE;
}

static void inherit_dependencies(const Parent *parent, const Toml *tables) {
    TOML_EACH (table, tables) {
        TOML_EACH (entry, is_dependency_table(table) ? table->value : NULL) {
            const Toml *shared = toml_get(toml_get(parent->workspace, "dependencies"), entry->key);
            if (shared && manifest_inherits(entry->value)) {
                entry->value = inherit_dependency(parent, entry->value, shared);
            }
        }
    }
}

static void inherit(const Parent *parent, Toml *toml) {
    Toml *package = manifest_package_table(toml);
    inherit_package(parent, package);
    inherit_value(parent, toml_entry(toml, "lints"), parent->workspace);
    inherit_dependencies(parent, toml);
    TOML_EACH (target, toml_get(toml, "target")) {
        inherit_dependencies(parent, target->value);
    }
    const Toml *own = toml_get_path(package, "metadata.ensign");
    const Toml *shared = toml_get_path(parent->workspace, "metadata.ensign");
    inherit_value(parent, toml_entry(own, "set-globals"), shared);
    TOML_EACH (target, toml_get(own, "target")) {
        inherit_value(parent, toml_entry(target->value, "set-globals"), shared);
    }
    TOML_EACH (global, toml_get(own, "globals")) {
        inherit_value(parent, global, toml_get(shared, "globals"));
    }
}

static void reveal_dependencies(Arena *arena, Toml *toml) {
    TOML_EACH (target, manifest_portable_table(toml, "target")) {
        for (uint32_t i = target->value->table.len; i-- > 0;) {
            TomlEntry table = target->value->table.items[i];
            if (!is_dependency_table(&table)) {
                continue;
            }
            Toml *targets = toml_ensure_table(arena, toml, "target");
            Toml *lines =
                toml_ensure_table(arena, toml_ensure_table(arena, targets, target->key), table.key);
            TOML_EACH (line, table.value) {
                toml_set(arena, lines, line->key, line->value);
            }
            toml_remove(target->value, table.key);
        }
    }
}

static void reveal_features(Arena *arena, Toml *toml, const Manifest *manifest) {
    TOML_EACH (entry, manifest_portable_table(toml, "features")) {
        const Feature *feature = manifest_feature(manifest, entry->key);
        if (feature && !feature->implicit) {
            const Toml *enables = entry->value->kind == TOML_TABLE
                                      ? toml_remove(entry->value, "enables")
                                      : entry->value;
            append_list(arena, toml_ensure_table(arena, toml, "features"), entry->key, enables);
        }
    }
}

static Toml *read_portable(Context *ctx, Arena *arena, const char *path) {
    // Any warning was given when the manifest was first read.
    uint32_t diags = ctx->diags.len;
    bool repeated = false;
    Toml *toml = toml_parse_file(ctx, arena, path, (TomlOptions){.repeated_features = &repeated});
    if (toml) {
        ctx->diags.len = diags;
        reveal_dependencies(arena, toml);
        declarations_make_portable(arena, toml);
    }
    return toml;
}

Toml *manifest_standalone(Context *ctx, Arena *arena, const Manifest *manifest) {
    Toml *toml = read_portable(ctx, arena, manifest->path);
    if (!toml) {
        return NULL;
    }
    reveal_features(arena, toml, manifest);
    if (manifest->workspace_root) {
        const Toml *root = read_portable(ctx, arena, manifest->workspace_root);
        if (!root) {
            return NULL;
        }
        const char *dir = path_parent(arena, manifest->workspace_root);
        inherit(&(Parent){arena, dir, toml_get(root, "workspace")}, toml);
    }
    return toml;
}
