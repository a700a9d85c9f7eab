// Packages in git checkouts, where they may lie anywhere.
#include "base/fs.h"
#include "base/path.h"
#include "cargo/reader.h"
#include "cargo/store.h"
#include "cargo/workspace.h"

#include <inttypes.h>
#include <string.h>

typedef struct Scan {
    Loader *loader;
    const Source *origin;
    Map seen;
    LoadedList found;
    StrList *unreadable;
} Scan;

typedef struct Checkout {
    const char *dir;   // NULL if Cargo has none
    const char *notes; // the file in which the places of its packages are remembered
    const char *noted; // its text: lines of "name version directory"
} Checkout;

// Path dependencies are followed at once, even to where the walk does not go.
static void scan_package(Scan *scan, const char *dir) {
    Context *ctx = scan->loader->ctx;
    StrList stack = {0};
    vec_push(ctx->arena, &stack, intern(ctx, dir));
    while (stack.len) {
        Name next = stack.items[--stack.len];
        if (map_get(&scan->seen, next)) {
            continue;
        }
        map_put(ctx->arena, &scan->seen, next, next);
        Loaded *loaded = loader_try(scan->loader, next, scan->origin);
        if (!loaded) {
            vec_push(ctx->arena, scan->unreadable, next);
        } else if (!loaded->is_virtual) {
            vec_push(ctx->arena, &scan->found, loaded);
            for (uint32_t i = loaded->nested.len; i-- > 0;) {
                vec_push(ctx->arena, &stack, loaded->nested.items[i]);
            }
        }
    }
}

static bool has_entry(DirList entries, const char *name) {
    VEC_EACH (const DirEntry, entry, entries) {
        if (str_eq(entry->name, name)) {
            return true;
        }
    }
    return false;
}

LoadedList store_scan(Loader *loader, const char *top, const Source *origin, StrList *unreadable) {
    Scan scan = {.loader = loader, .origin = origin, .unreadable = unreadable};
    Arena arena = {0};
    StrList stack = {0};
    vec_push(&arena, &stack, top);
    while (stack.len) {
        const char *dir = stack.items[--stack.len];
        DirList entries;
        if (!fs_list(&arena, dir, &entries) || (dir != top && has_entry(entries, ".git"))) {
            continue;
        }
        bool is_package = has_entry(entries, MANIFEST_NAME);
        if (is_package) {
            scan_package(&scan, dir);
        }
        for (uint32_t i = entries.len; i-- > 0;) {
            const DirEntry *entry = &entries.items[i];
            if (entry->kind == FILE_DIRECTORY && entry->name[0] != '.' &&
                !(is_package && str_eq(entry->name, "target"))) {
                vec_push(&arena, &stack, path_join(&arena, dir, entry->name));
            }
        }
    }
    arena_free(&arena);
    return scan.found;
}

// A commit has the same files wherever it came from, so any checkout of it will do.
static const char *find_checkout(Loader *loader, const char *url, Name commit) {
    Context *ctx = loader->ctx;
    Source source;
    if (!source_of_url(ctx, SOURCE_GIT, url, &source)) {
        return NULL;
    }
    const char *parent = path_join(ctx->arena, config_cargo_home(loader->config), "git/checkouts");
    StrList folders = store_folders(ctx->arena, parent, path_file_name(source.canonical));
    // A name with escapes in it, or none at all, is spelled differently there.
    folders = folders.len ? folders : store_folders(ctx->arena, parent, NULL);
    VEC_EACH (const Str, folder, folders) {
        DirList entries;
        fs_list(ctx->arena, path_join(ctx->arena, parent, *folder), &entries);
        VEC_EACH (const DirEntry, entry, entries) {
            const char *dir = str_concat(ctx->arena, parent, "/", *folder, "/", entry->name, NULL);
            if (str_starts_with(commit, entry->name) &&
                fs_exists(path_join(ctx->arena, dir, STORE_COMPLETE_MARK))) {
                return dir;
            }
        }
    }
    return NULL;
}

static Checkout *checkout_of(Loader *loader, const char *url, Name commit) {
    Arena *arena = loader->ctx->arena;
    Checkout *checkout = map_get(&loader->checkouts, commit);
    if (!checkout) {
        checkout = NEW(arena, Checkout);
        map_put(arena, &loader->checkouts, commit, checkout);
    }
    if (!checkout->dir && (checkout->dir = find_checkout(loader, url, commit))) {
        checkout->notes =
            str_format(arena, "%s/checkout-%016" PRIx64, loader->cache_dir, hash_text(0, commit));
        checkout->noted = fs_read(arena, checkout->notes, NULL);
    }
    return checkout;
}

static const Loaded *recall(Loader *loader, const Checkout *checkout, const Package *package) {
    Context *ctx = loader->ctx;
    const char *key =
        str_concat(ctx->arena, "\n", package->name, " ", package->version_text, " ", NULL);
    const char *line = checkout->noted ? strstr(checkout->noted, key) : NULL;
    if (!line) {
        return NULL;
    }
    line += strlen(key);
    const char *relative = str_slice(ctx->arena, line, strcspn(line, "\n"));
    Name dir = intern(ctx, path_resolve(ctx->arena, checkout->dir, relative));
    const Loaded *loaded = loader_try(loader, dir, &package->source);
    return loaded && store_is_of(&loaded->manifest, package) ? loaded : NULL;
}

// Walking a large repository takes longer than all the rest of a plan.
static void remember(Loader *loader, Checkout *checkout, LoadedList found) {
    Arena *arena = loader->ctx->arena;
    Buf text = {.arena = arena};
    VEC_EACH (const LoadedRef, loaded, found) {
        const Manifest *manifest = &(*loaded)->manifest;
        buf_format(&text, "\n%s %s %s", manifest->name.name, manifest->version.name,
                   path_relative(arena, checkout->dir, manifest->dir));
    }
    checkout->noted = buf_text(&text);
    if (workspace_make_cache_dir(arena, loader->cache_dir)) {
        fs_replace(arena, checkout->notes, checkout->noted, text.len);
    }
}

// Says why the package is not among those that were found.
static void report_absence(Loader *loader, const Checkout *checkout, StrList unreadable,
                           const Package *package) {
    Context *ctx = loader->ctx;
    VEC_EACH (const Str, dir, unreadable) {
        uint32_t diags = ctx->diags.len;
        const Document *document = loader_document(loader, *dir, NO_SPAN);
        Word name =
            toml_get_word(ctx, document ? manifest_package_table(document->toml) : NULL, "name");
        ctx->diags.len = diags;
        if (name.name == package->name && !loader_read(loader, *dir, &package->source, NO_SPAN)) {
            return;
        }
    }
    diag_error(ctx, NO_SPAN, "cannot find `%s` in `%s`", package_display(ctx->arena, package),
               checkout->dir);
}

const Manifest *checkout_manifest(Loader *loader, const char *url, const Package *package,
                                  Gap *gap) {
    Name commit = package->source.commit;
    Checkout *checkout = commit ? checkout_of(loader, url, commit) : NULL;
    if (!checkout || !checkout->dir) {
        return NULL;
    }
    const Loaded *known = recall(loader, checkout, package);
    if (known) {
        return &known->manifest;
    }
    StrList unreadable = {0};
    LoadedList found = store_scan(loader, checkout->dir, &package->source, &unreadable);
    remember(loader, checkout, found);
    VEC_EACH (const LoadedRef, loaded, found) {
        if (store_is_of(&(*loaded)->manifest, package)) {
            return &(*loaded)->manifest;
        }
    }
    *gap = GAP_BROKEN;
    report_absence(loader, checkout, unreadable, package);
    return NULL;
}
