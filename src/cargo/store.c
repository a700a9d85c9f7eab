// Packages from registries and from vendor directories.
#include "cargo/store.h"

#include "base/fs.h"
#include "base/path.h"

#include <string.h>

// A folder under `registry/` that may be a source's: it is named after the right host.
typedef struct Folder {
    const char *src;
    const char *index;
    bool trusted; // it is known to be the source's
} Folder;

// What has been learnt about one source.
typedef struct Shelf {
    Place place;
    bool broken;
    VEC(Folder) folders;
    bool contested; // the folders belong to different registries
    Map vendored;   // the names of a vendor directory's entries
    StrList vendored_dirs;

} Shelf;

bool store_is_of(const Manifest *manifest, const Package *package) {
    return manifest && manifest->name.name == package->name &&
           manifest->version.name == package->version_text;
}

StrList store_folders(Arena *arena, const char *parent, const char *stem) {
    StrList names = {0};
    DirList entries;
    fs_list(arena, parent, &entries);
    VEC_EACH (const DirEntry, entry, entries) {
        const char *rest = stem ? str_after(entry->name, stem) : strrchr(entry->name, '-');
        size_t digits = rest && *rest == '-' ? strspn(rest + 1, "0123456789abcdef") : 0;
        if (digits && (!rest[1 + digits] || str_eq(rest + 1 + digits, "-shallow"))) {
            vec_push(arena, &names, entry->name);
        }
    }
    return names;
}

static void find_folders(Loader *loader, const Source *source, Shelf *shelf) {
    Arena *arena = loader->ctx->arena;
    const char *home = path_join(arena, config_cargo_home(loader->config), "registry");
    bool local = shelf->place.kind == PLACE_LOCAL_REGISTRY;
    const char *host = local ? "" : source_host(arena, shelf->place.location);
    // Only the default registry is ever reached through the default's own URL.
    bool certain = !source->location && str_eq(shelf->place.location, STORE_DEFAULT_SPARSE_URL);
    StrList names = store_folders(arena, path_join(arena, home, local ? "src" : "index"), host);
    const char *first_config = NULL;
    VEC_EACH (const Str, name, names) {
        Folder folder = {
            .src = str_concat(arena, home, "/src/", *name, NULL),
            .index = str_concat(arena, home, "/index/", *name, NULL),
            .trusted = certain || local,
        };
        if (local && fs_exists(folder.index)) {
            continue;
        }
        if (!folder.trusted && names.len > 1) {
            const char *config =
                fs_read(arena, path_join(arena, folder.index, "config.json"), NULL);
            first_config = name == names.items ? config : first_config;
            shelf->contested |= !config || !str_eq(config, first_config);
        }
        vec_push(arena, &shelf->folders, folder);
    }
}

static void list_vendored(Context *ctx, Shelf *shelf) {
    DirList entries;
    fs_list(ctx->arena, shelf->place.location, &entries);

    VEC_EACH (const DirEntry, entry, entries) {
        if (entry->name[0] != '.' && entry->kind != FILE_REGULAR) {
            map_put(ctx->arena, &shelf->vendored, intern(ctx, entry->name), shelf);
            vec_push(ctx->arena, &shelf->vendored_dirs, entry->name);
        }
    }
}

static Shelf *shelf_of(Loader *loader, const Source *source) {
    Context *ctx = loader->ctx;
    Shelf *shelf = map_get(&loader->shelves, source->text);
    if (shelf) {
        return shelf;
    }
    shelf = NEW(ctx->arena, Shelf);
    map_put(ctx->arena, &loader->shelves, source->text, shelf);
    shelf->broken = !store_place(loader, source, &shelf->place);
    if (!shelf->broken && shelf->place.kind == PLACE_DIRECTORY) {
        list_vendored(ctx, shelf);
    } else if (!shelf->broken && shelf->place.kind != PLACE_GIT) {
        find_folders(loader, source, shelf);
    }
    return shelf;
}

bool store_open(Loader *loader, const Source *source) {
    return !shelf_of(loader, source)->broken;
}

// Several registries may share a host, and a name and version too. The checksum tells them apart.
static bool holds(Loader *loader, const Shelf *shelf, Folder *folder, const Package *package) {
    if (folder->trusted || !package->checksum) {
        return true;
    }
    arena_reset(&loader->scratch);
    const char *line = index_line(&loader->scratch, folder->index, true, package);
    bool found = line && strstr(line, package->checksum);
    folder->trusted = found && !shelf->contested;
    return found;
}

// The manifest at `path`, or NULL if there is none. It counts only if `mark`, where given, is
// beside it.
static const Manifest *read_at(Loader *loader, uint64_t key, const char *path, const char *mark,
                               const Package *package, Gap *gap) {
    Context *ctx = loader->ctx;

    bool published = package->source.kind == SOURCE_REGISTRY;
    const Manifest *known = key && published ? digest_find(loader, key, path) : NULL;
    if (known || !key) {
        return known;
    }
    Name dir = intern(ctx, path_parent(ctx->arena, path));
    if (mark && !fs_exists(path_join(ctx->arena, dir, mark))) {
        return NULL;
    }
    bool is_new = !map_get(&loader->fetched, dir);
    Loaded *loaded = loader_read(loader, dir, &package->source, NO_SPAN);
    if (!loaded) {
        *gap = GAP_BROKEN;
        return NULL;
    }
    if (is_new && published) {
        digest_add(loader, key, &loaded->manifest);
    }
    return &loaded->manifest;
}

static const Manifest *unpacked_manifest(Loader *loader, Shelf *shelf, const Package *package,
                                         Gap *gap) {
    const Manifest *manifest = NULL;
    VEC_EACH (Folder, folder, shelf->folders) {
        if (!manifest && *gap != GAP_BROKEN && holds(loader, shelf, folder, package)) {
            const char *path = str_concat(loader->ctx->arena, folder->src, "/", package->name, "-",
                                          package->version_text, "/" MANIFEST_NAME, NULL);
            uint64_t key = hash_text(digest_folder_key(loader, folder->src), path) | 1;
            manifest = read_at(loader, key, path, STORE_COMPLETE_MARK, package, gap);
        }
    }
    return manifest;
}

// `cargo vendor` names a directory after its package, but Cargo accepts any name.
static const Manifest *vendored_manifest(Loader *loader, const Shelf *shelf, const Package *package,
                                         Gap *gap) {
    Context *ctx = loader->ctx;
    Name usual =
        intern(ctx, str_concat(ctx->arena, package->name, "-", package->version_text, NULL));
    usual = map_get(&shelf->vendored, usual) ? usual : package->name;
    const char *path =
        str_concat(ctx->arena, shelf->place.location, "/", usual, "/" MANIFEST_NAME, NULL);
    const Manifest *manifest = read_at(loader, digest_file_key(path), path, NULL, package, gap);
    if (*gap == GAP_BROKEN || store_is_of(manifest, package)) {
        return manifest;
    }
    VEC_EACH (const Str, name, shelf->vendored_dirs) {
        Name dir = intern(ctx, path_join(ctx->arena, shelf->place.location, *name));
        const Loaded *loaded = loader_try(loader, dir, &package->source);
        if (loaded && store_is_of(&loaded->manifest, package)) {
            return &loaded->manifest;
        }
    }
    return NULL;
}

const Manifest *store_manifest(Loader *loader, const Package *package, Gap *gap) {
    Shelf *shelf = shelf_of(loader, &package->source);
    *gap = GAP_DOWNLOAD;
    switch (shelf->place.kind) {
    case PLACE_DIRECTORY:
        return vendored_manifest(loader, shelf, package, gap);
    case PLACE_GIT:
        return checkout_manifest(loader, shelf->place.location, package, gap);
    default:
        return unpacked_manifest(loader, shelf, package, gap);
    }
}

const Manifest *store_summary(Loader *loader, const Package *package) {
    const Shelf *shelf = shelf_of(loader, &package->source);
    Arena *scratch = &loader->scratch;
    arena_reset(scratch);
    if (shelf->place.kind == PLACE_LOCAL_REGISTRY) {
        const char *index = path_join(scratch, shelf->place.location, "index");
        const char *line = index_line(scratch, index, false, package);
        return line ? index_manifest(loader, line, package) : NULL;
    }
    VEC_EACH (const Folder, folder, shelf->folders) {
        const char *line = index_line(scratch, folder->index, true, package);
        if (line && (!package->checksum || strstr(line, package->checksum))) {
            return index_manifest(loader, line, package);
        }
    }
    return NULL;
}
