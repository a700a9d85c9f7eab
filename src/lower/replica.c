#include "lower/replica.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "base/text.h"
#include "lower/tree.h"

#include <string.h>

// Cargo's search for a workspace stops at a folder called `target/package`. Without that, it would
// climb out of the replica and find the user's own manifest.
#define REPLICA_FOLDER "replica/target/package"

static Arena *arena_of(const Replica *replica) {
    return replica->site->ctx->arena;
}

const char *replica_path(const Replica *replica, const char *path) {
    return str_format(arena_of(replica), "%s%s", replica->dir, path);
}

ReplicaFile *replica_find(const Replica *replica, const char *path) {
    return map_get(&replica->by_path, intern(replica->site->ctx, path));
}

ReplicaFile *replica_file(Replica *replica, const char *path) {
    ReplicaFile *file = replica_find(replica, path);
    if (!file) {
        file = NEW(arena_of(replica), ReplicaFile);
        file->path = intern(replica->site->ctx, path);
        map_put(arena_of(replica), &replica->by_path, file->path, file);
        vec_push(arena_of(replica), &replica->files, file);
    }
    return file;
}

static ReplicaFile *add_manifest(Replica *replica, const char *path, Toml *toml) {
    ReplicaFile *file = toml ? replica_file(replica, path) : NULL;
    if (file) {
        file->toml = toml;
    }
    return file;
}

ReplicaFile *replica_add_package(Replica *replica, const Manifest *manifest) {
    ReplicaFile *file = replica_find(replica, manifest->path);
    return file
               ? file
               : add_manifest(replica, manifest->path,
                              manifest_standalone(replica->site->ctx, arena_of(replica), manifest));
}

ReplicaFile *replica_try_manifest(Replica *replica, const char *path) {
    Context *ctx = replica->site->ctx;
    if (replica_find(replica, path)) {
        return replica_find(replica, path);
    }
    uint32_t diags = ctx->diags.len;
    bool repeated = false;
    Toml *toml = toml_parse_file(ctx, ctx->arena, path, (TomlOptions){&repeated});
    ctx->diags.len = diags;
    if (toml) {
        declarations_make_portable(ctx->arena, toml);
    }
    return add_manifest(replica, path, toml);
}

static void add_lines(Arena *arena, const Toml *table, DependencyLines *lines) {
    TOML_EACH (entry, table) {
        if (entry->value->kind == TOML_TABLE) {
            vec_push(arena, lines, *entry);
        }
    }
}

static void add_tables(Arena *arena, const Toml *tables, DependencyLines *lines) {
    TOML_EACH (table, tables) {
        if (str_ends_with(table->key, "dependencies")) {
            add_lines(arena, table->value, lines);
        }
    }
}

DependencyLines replica_dependency_lines(Arena *arena, const Toml *manifest) {
    DependencyLines lines = {0};
    add_tables(arena, manifest, &lines);
    add_tables(arena, toml_get(manifest, "workspace"), &lines);
    add_lines(arena, toml_get(manifest, "replace"), &lines);
    TOML_EACH (target, toml_get(manifest, "target")) {
        add_tables(arena, target->value, &lines);
    }
    TOML_EACH (source, toml_get(manifest, "patch")) {
        add_lines(arena, source->value, &lines);
    }
    return lines;
}

static bool names_any(Context *ctx, const Toml *item, StrList keys) {
    Name dep = enable_parse(ctx, item->text, item->span).dep;
    return dep && strlist_has(keys, dep);
}

static void drop_dev_dependencies(Context *ctx, Toml *manifest) {
    StrList dev = {0};
    StrList other = {0};
    VEC(TomlRef) owners = {0};
    vec_push(ctx->arena, &owners, manifest);
    TOML_EACH (target, toml_get(manifest, "target")) {
        vec_push(ctx->arena, &owners, target->value);
    }
    VEC_EACH (const TomlRef, owner, owners) {
        TOML_EACH (table, *owner) {
            TOML_EACH (line, str_ends_with(table->key, "dependencies") ? table->value : NULL) {
                StrList *keys = str_starts_with(table->key, "dev") ? &dev : &other;
                vec_push(ctx->arena, keys, line->key);
            }
        }
        toml_remove(*owner, "dev-dependencies");
        toml_remove(*owner, "dev_dependencies");
    }
    TOML_EACH (feature, toml_get(manifest, "features")) {
        Toml *kept = toml_new(ctx->arena, TOML_ARRAY);
        VEC_EACH (const TomlRef, item, feature->value->array) {
            if (!names_any(ctx, *item, dev) || names_any(ctx, *item, other)) {
                vec_push(ctx->arena, &kept->array, *item);
            }
        }
        feature->value = kept;
    }
}

// Makes one member a workspace of its own, with the root's patches and resolver.
static void isolate(Replica *replica, const Manifest *only) {
    Arena *arena = arena_of(replica);
    const Workspace *workspace = replica->site->workspace;
    Toml *shared = toml_clone(arena, workspace->root);
    DependencyLines lines = replica_dependency_lines(arena, shared);
    VEC_EACH (const TomlEntry, line, lines) {
        const Toml *path = toml_get(line->value, "path");
        if (toml_text(path)) {
            const char *dir = path_resolve(arena, workspace->root_dir, path->text);
            toml_set_string(arena, line->value, "path", dir);
        }
    }
    VEC_EACH (const ReplicaFileRef, file, replica->files) {
        toml_remove((*file)->toml, "workspace");
        toml_remove(toml_get((*file)->toml, "package"), "workspace");
    }
    replica->root = replica->start = replica->host = replica_find(replica, only->path);
    Toml *manifest = replica->root->toml;
    if (replica->site->locks.no_dev) {
        drop_dev_dependencies(replica->site->ctx, manifest);
    }
    static const char *const tables[] = {"patch", "replace"};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        toml_remove(manifest, tables[i]);
        if (toml_get(shared, tables[i])) {
            toml_set(arena, manifest, tables[i], toml_get(shared, tables[i]));
        }
    }
    toml_set_string(arena, toml_ensure_table(arena, manifest, "package"), "resolver",
                    str_format(arena, "%d", workspace->resolver));
}

static bool add_workspace(Replica *replica) {
    const Workspace *workspace = replica->site->workspace;
    VEC_EACH (const ManifestRef, manifest, workspace->path_packages) {
        if (!replica_add_package(replica, *manifest)) {
            return false;
        }
    }
    if (replica->site->locks.only) {
        isolate(replica, replica->site->locks.only);
        return true;
    }
    replica->root = replica_find(replica, workspace->root_manifest);
    if (!replica->root) {
        Toml *root = toml_clone(arena_of(replica), workspace->root);
        declarations_make_portable(arena_of(replica), root);
        replica->root = add_manifest(replica, workspace->root_manifest, root);
    }
    replica->start = replica_file(replica, workspace->start_manifest);
    if (workspace->members.len) {
        replica->host = replica_find(replica, workspace->members.items[0]->path);
    }
    return true;
}

Replica *replica_open(const Site *site) {
    Arena *arena = site->ctx->arena;
    const char *cache_dir = site->workspace->cache_dir;
    Replica *replica = NEW(arena, Replica);
    *replica = (Replica){.site = site, .lock = -1};
    replica->home = path_join(arena, cache_dir, "replica");
    replica->dir = path_join(arena, cache_dir, REPLICA_FOLDER);
    if (workspace_make_cache_dir(arena, cache_dir)) {
        replica->lock = fs_lock(path_join(arena, cache_dir, "replica.lock"), LOCK_EXCLUSIVE);
    }
    if (replica->lock < 0 || !fs_remove(arena, replica->home)) {
        diag_file_error(site->ctx, NO_SPAN, "write to", cache_dir);
    } else if (add_workspace(replica)) {
        replica->lockfile = path_join(arena, path_parent(arena, replica->root->path), "Cargo.lock");
        return replica;
    }
    fs_unlock(replica->lock);
    return NULL;
}

void replica_close(Replica *replica) {
    if (replica) {
        fs_remove(arena_of(replica), replica->home);
        fs_unlock(replica->lock);
    }
}

// An absolute path would lead out of the replica.
static void redirect(const Replica *replica, Toml *path) {
    if (toml_text(path) && path->text[0] == '/') {
        *path = *toml_new_string(arena_of(replica), replica_path(replica, path->text));
    }
}

static Buf manifest_text(const Replica *replica, const ReplicaFile *file) {
    Arena *arena = arena_of(replica);
    Toml *manifest = toml_clone(arena, file->toml);
    DependencyLines lines = replica_dependency_lines(arena, manifest);
    VEC_EACH (const TomlEntry, line, lines) {
        redirect(replica, toml_get(line->value, "path"));
    }
    redirect(replica, toml_get_path(manifest, "package.workspace"));
    TOML_EACH (list, toml_get(manifest, "workspace")) {
        for (uint32_t i = 0; list->value->kind == TOML_ARRAY && i < list->value->array.len; i++) {
            redirect(replica, list->value->array.items[i]);
        }
    }
    Buf text = {.arena = arena};
    toml_write_document(&text, manifest);
    return text;
}

static void add_file(Tree *tree, const char *path, Buf text) {
    tree_add_file(tree, path + 1, text.data, text.len, process_now());
}

static bool is_in_package(const Replica *replica, const char *dir) {
    for (; dir; dir = path_parent(arena_of(replica), dir)) {
        if (replica_find(replica, path_join(arena_of(replica), dir, "Cargo.toml"))) {
            return true;
        }
    }
    return false;
}

// Makes the folders beneath `dir` for real. git reads no ignore file through a link.
static void deepen(const Replica *replica, Tree *tree, const char *dir) {
    Arena *arena = arena_of(replica);
    DirList entries;
    fs_list(arena, dir, &entries);
    VEC_EACH (const DirEntry, entry, entries) {
        const char *path = path_join(arena, dir, entry->name);
        Buf rules = {.arena = arena};
        if (str_eq(entry->name, ".git") || str_eq(path, replica->site->workspace->target_dir)) {
            tree_reserve(tree, path + 1);
        } else if (entry->kind == FILE_DIRECTORY) {
            tree_add_dir(tree, path + 1);
            deepen(replica, tree, path);
        } else if (str_eq(entry->name, ".gitignore") &&
                   (rules.data = fs_read(arena, path, &rules.len))) {
            add_file(tree, path, rules);
        }
    }
}

bool replica_write(const Replica *replica) {
    Arena *arena = arena_of(replica);
    Tree tree = {.ctx = replica->site->ctx};
    VEC_EACH (const ReplicaFileRef, each, replica->files) {
        const ReplicaFile *file = *each;
        Buf text = {arena, (char *)file->text, file->len};
        add_file(&tree, file->path, file->toml ? manifest_text(replica, file) : text);
    }
    // Cargo would write through a link.
    tree_reserve(&tree, replica->lockfile + 1);
    tree_reserve(&tree, replica->site->workspace->target_dir + 1);
    VEC_EACH (const Str, dir, replica->deep) {
        deepen(replica, &tree, *dir);
    }
    StrList dirs = tree_dirs(&tree);
    VEC_EACH (const Str, dir, dirs) {
        const char *real = path_join(arena, "/", *dir);
        if (is_in_package(replica, real)) {
            tree_reserve(&tree, path_join(arena, *dir, ".git"));
            tree_fill(&tree, *dir, real);
        }
    }
    return tree_write(&tree, replica->dir);
}

const char *replica_unmap(const Replica *replica, const char *text) {
    Context *ctx = replica->site->ctx;
    Buf json = {.arena = ctx->arena};
    text_add_json_string(&json, replica->dir);
    Source source = source_of_path(ctx, replica->dir);
    const char *url = strchr(source_id(ctx->arena, &source), '/') + strlen("//");
    text = str_replace(ctx->arena, text, replica->dir, "");
    text = str_replace(ctx->arena, text, str_slice(ctx->arena, json.data + 1, json.len - 2), "");
    text = str_replace(ctx->arena, text, url, "");

    // Cargo's diagnostics give paths from the working directory.
    const char *relative = path_relative(ctx->arena, ctx->cwd, replica->dir);
    text = str_replace(ctx->arena, text, str_format(ctx->arena, "%s%s/", relative, ctx->cwd), "");
    return str_replace(ctx->arena, text, relative, "");
}
