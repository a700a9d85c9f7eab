// Where the native spelling keeps ensign's keys, and how they move to the portable one.
#include "cargo/declarations_keys.h"
#include "cargo/manifest.h"

#include <string.h>

static const char *const top_keys[] = {"globals", "requires", "provides", NULL};
static const char *const package_keys[] = {"set-globals", "propose-globals", "require-globals",
                                           "requires",    "provides",        NULL};
static const char *const target_keys[] = {"globals", "set-globals", "propose-globals",
                                          "require-globals", NULL};
static const char *const workspace_keys[] = {"globals", "set-globals", NULL};
static const char *const profile_keys[] = {"set-globals", NULL};

static bool has_any(const Toml *table, const char *const *keys) {
    while (*keys && !toml_get(table, *keys)) {
        keys++;
    }
    return *keys != NULL;
}

// `global::` respelled outside strings, or NULL if the key has none.
static const char *respell(Arena *arena, const char *key) {
    Buf out = {.arena = arena};
    bool quoted = false;
    bool changed = false;
    while (*key) {
        const char *rest = quoted ? NULL : str_after(key, CFG_GLOBAL_NATIVE);
        if (rest) {
            buf_add(&out, CFG_GLOBAL_PORTABLE);
            key = rest;
            changed = true;
        } else {
            quoted ^= *key == '"';
            buf_add_char(&out, *key++);
        }
    }
    return changed ? buf_text(&out) : NULL;
}

static bool inherits_in(const Toml *globals, const Toml *settings, const Toml *targets) {
    bool found = manifest_inherits(settings);
    TOML_EACH (entry, globals) {
        found |= manifest_inherits(entry->value);
    }
    TOML_EACH (entry, targets) {
        found |= manifest_inherits(toml_get(entry->value, "set-globals"));
    }
    return found;
}

bool declarations_inherit(const Toml *manifest) {
    const Toml *portable = toml_get_path(manifest, PORTABLE_PACKAGE);
    return inherits_in(toml_get(manifest, "globals"),
                       toml_get_path(manifest, "package.set-globals"),
                       toml_get(manifest, "target")) ||
           inherits_in(toml_get(portable, "globals"), toml_get(portable, "set-globals"),
                       toml_get(portable, "target"));
}

bool declarations_are_native(const Toml *manifest) {
    bool native = has_any(manifest, top_keys) ||
                  has_any(toml_get(manifest, "package"), package_keys) ||
                  has_any(toml_get(manifest, "workspace"), workspace_keys);
    const Toml *targets = toml_get(manifest, "target");
    const Toml *features = toml_get(manifest, "features");
    const Toml *profiles = toml_get(manifest, "profile");
    TOML_EACH (entry, targets) {
        native |= has_any(entry->value, target_keys) || strstr(entry->key, CFG_GLOBAL_NATIVE);
    }
    TOML_EACH (entry, features) {
        native |= entry->value->kind == TOML_TABLE;
    }
    TOML_EACH (entry, profiles) {
        native |= has_any(entry->value, profile_keys);
    }
    return native;
}

// Puts `value` under `key`, joining it with the table or array that is there.
static void merge(Arena *arena, Toml *table, const char *key, Toml *value) {
    Toml *present = toml_get(table, key);
    if (present && present->kind == TOML_TABLE && value->kind == TOML_TABLE) {
        TOML_EACH (entry, value) {
            merge(arena, present, entry->key, entry->value);
        }
    } else if (present && present->kind == TOML_ARRAY && value->kind == TOML_ARRAY) {
        VEC_EACH (const TomlRef, item, value->array) {
            vec_push(arena, &present->array, *item);
        }
    } else {
        toml_set(arena, table, key, value);
    }
}

// Takes the keys out of `from`, as a table; NULL if it has none of them.
static Toml *take(Arena *arena, Toml *from, const char *const *keys) {
    if (!has_any(from, keys)) {
        return NULL;
    }
    Toml *taken = toml_new(arena, TOML_TABLE);
    for (; *keys; keys++) {
        Toml *value = toml_remove(from, *keys);
        if (value) {
            toml_set(arena, taken, *keys, value);
        }
    }
    return taken;
}

// Adds `keys` to `owner.metadata.ensign`, or to its table `group.name` if a group is given.
static void give(Arena *arena, Toml *owner, const char *group, const char *name, Toml *keys) {
    if (!keys || !owner || owner->kind != TOML_TABLE) {
        return;
    }
    Toml *metadata = toml_ensure_table(arena, owner, "metadata");
    if (group) {
        merge(arena, toml_ensure_table(arena, toml_ensure_table(arena, metadata, "ensign"), group),
              name, keys);
    } else {
        merge(arena, metadata, "ensign", keys);
    }
}

static Toml *respell_targets(Arena *arena, const Toml *targets) {
    Toml *respelled = toml_new(arena, TOML_TABLE);
    TOML_EACH (entry, targets) {
        const char *key = respell(arena, entry->key);
        merge(arena, respelled, key ? key : entry->key, entry->value);
    }
    return respelled;
}

void declarations_make_portable(Arena *arena, Toml *manifest) {
    Toml *package = toml_get(manifest, "package");
    Toml *workspace = toml_get(manifest, "workspace");
    give(arena, package, NULL, NULL, take(arena, manifest, top_keys));
    give(arena, package, NULL, NULL, take(arena, package, package_keys));
    give(arena, workspace, NULL, NULL, take(arena, workspace, workspace_keys));

    Toml *profiles = toml_get(manifest, "profile");
    TOML_EACH (entry, profiles) {
        give(arena, workspace ? workspace : package, "profile", entry->key,
             take(arena, entry->value, profile_keys));
    }
    Toml *features = toml_get(manifest, "features");
    TOML_EACH (entry, features) {
        Toml *table = entry->value;
        if (table->kind == TOML_TABLE) {
            Toml *enables = toml_remove(table, "enables");
            entry->value = enables ? enables : toml_new(arena, TOML_ARRAY);
            give(arena, package, "features", entry->key, table->table.len ? table : NULL);
        }
    }
    Toml *targets = toml_get(manifest, "target");
    if (targets && targets->kind == TOML_TABLE) {
        *targets = *respell_targets(arena, targets);
        TOML_EACH (entry, targets) {
            give(arena, package, "target", entry->key, take(arena, entry->value, target_keys));
        }
    }
}
