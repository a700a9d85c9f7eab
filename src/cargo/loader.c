#include "cargo/loader.h"

#include "base/fs.h"
#include "base/path.h"
#include "cargo/reader.h"

#include <errno.h>
#include <string.h>

static void report_unreadable(Context *ctx, const Document *document, Span cause) {
    bool missing = errno == ENOENT;
    Diag *diag = diag_file_error(ctx, cause, "read", document->path);
    if (missing && fs_is_file(path_join(ctx->arena, document->dir, "cargo.toml"))) {
        diag_help(diag, "rename `cargo.toml` in that directory to `" MANIFEST_NAME "`");
    }
}

static bool parse(Context *ctx, Arena *arena, Name dir, Span cause, Document *document) {
    *document = (Document){.dir = dir, .path = path_join(ctx->arena, dir, MANIFEST_NAME)};
    size_t len = 0;
    const char *text = fs_read(arena, document->path, &len);
    if (!text) {
        report_unreadable(ctx, document, cause);
        return false;
    }
    FileId file = source_add(ctx, document->path, arena == ctx->arena ? text : NULL, len);
    TomlOptions options = {.repeated_features = &document->repeated_features};
    document->toml = toml_parse(ctx, arena, file, text, len, options);
    document->hash = hash_bytes(0, text, len);
    return document->toml != NULL;
}

// Cargo compares these with normalised paths without normalising them, so `..` matches nothing.
static StrList prefixes(Context *ctx, const Document *document, const char *key) {
    StrList dirs = {0};
    WordList words = toml_get_words(ctx, document->workspace, key);
    VEC_EACH (const Word, word, words) {
        if (!strstr(word->name, "../")) {
            vec_push(ctx->arena, &dirs, path_resolve(ctx->arena, document->dir, word->name));
        }
    }
    return dirs;
}

const Document *loader_document(Loader *loader, Name dir, Span cause) {
    Context *ctx = loader->ctx;
    Document *document = map_get(&loader->documents, dir);
    if (document) {
        return document;
    }
    size_t errors = diag_error_count(ctx);
    document = NEW(ctx->arena, Document);
    if (!parse(ctx, ctx->arena, dir, cause, document)) {
        return NULL;
    }
    document->workspace = toml_get_table(ctx, document->toml, "workspace");
    document->excluded = prefixes(ctx, document, "exclude");
    if (document->excluded.len) {
        document->listed = prefixes(ctx, document, "members");
    }
    if (diag_error_count(ctx) > errors) {
        return NULL;
    }
    if (document->workspace) {
        strlist_add(ctx->arena, &loader->roots, dir);
    }
    map_put(ctx->arena, &loader->documents, dir, document);
    return document;
}

// Like Cargo, say nothing about a stranger's manifest that can be used.
static void drop_warnings(Context *ctx, uint32_t first) {
    uint32_t kept = first;
    for (uint32_t i = first; i < ctx->diags.len; i++) {
        if (ctx->diags.items[i]->level == DIAG_ERROR) {
            ctx->diags.items[kept++] = ctx->diags.items[i];
        }
    }
    ctx->diags.len = kept;
}

static Loaded *read_anew(Loader *loader, Name dir, const Source *origin, bool brief, Span cause) {
    Context *ctx = loader->ctx;
    size_t errors = diag_error_count(ctx);
    uint32_t first_diag = ctx->diags.len;
    arena_reset(&loader->scratch);
    Document passing;
    const Document *document = map_get(&loader->documents, dir);
    if (!document && !parse(ctx, &loader->scratch, dir, cause, &passing)) {
        return NULL;
    }
    document = document ? document : &passing;

    Loaded *loaded = NEW(ctx->arena, Loaded);
    loaded->dir = dir;
    loaded->manifest.brief = brief;
    loaded->origin = origin;
    loaded->hash = document->hash;
    loaded->manifest.path = document->path;
    loaded->manifest.dir = dir;
    loaded->manifest.native = document->repeated_features;
    manifest_read(loader, document->toml, loaded);
    if (origin) {
        drop_warnings(ctx, first_diag);
    }
    if (diag_error_count(ctx) > errors) {
        return NULL;
    }
    if (loaded->is_root && !origin) {
        strlist_add(ctx->arena, &loader->roots, dir);
    }
    return loaded;
}

Loaded *loader_read(Loader *loader, Name dir, const Source *origin, Span cause) {
    Map *known = origin ? &loader->fetched : &loader->local;
    Loaded *loaded = map_get(known, dir);
    bool brief = origin && origin->kind == SOURCE_REGISTRY;
    if (!loaded && (loaded = read_anew(loader, dir, origin, brief, cause))) {
        map_put(loader->ctx->arena, known, dir, loaded);
    }
    return loaded;
}

const Manifest *loader_read_whole(Loader *loader, const Manifest *brief, const Source *origin) {
    Loaded *loaded = read_anew(loader, intern(loader->ctx, brief->dir), origin, false, NO_SPAN);
    return loaded ? &loaded->manifest : NULL;
}

Loaded *loader_try(Loader *loader, Name dir, const Source *origin) {
    uint32_t diags = loader->ctx->diags.len;
    Loaded *loaded = loader_read(loader, dir, origin, NO_SPAN);
    if (!loaded) {
        loader->ctx->diags.len = diags;
    }
    return loaded;
}

static bool beneath_any(const char *dir, StrList parents) {
    VEC_EACH (const Str, parent, parents) {
        if (path_beneath(dir, *parent)) {
            return true;
        }
    }
    return false;
}

bool document_excludes(const Document *root, const char *dir) {
    return beneath_any(dir, root->excluded) && !beneath_any(dir, root->listed);
}

// Cargo prefers a root that it has met already to a nearer one that it has not.
static Name find_known_root(Loader *loader, Name dir) {
    Name best = NULL;
    for (uint32_t i = 0; i < loader->roots.len; i++) {
        Name candidate = loader->roots.items[i];
        if (path_beneath(dir, candidate) && (!best || path_beneath(candidate, best))) {
            const Document *root = loader_document(loader, candidate, NO_SPAN);
            best = root && !document_excludes(root, dir) ? candidate : best;
        }
    }
    return best;
}

static bool find_root_above(Loader *loader, Name dir, Name *root) {
    Context *ctx = loader->ctx;
    const char *home = config_cargo_home(loader->config);
    for (const char *above = dir; !str_eq(above, home);) {
        above = path_parent(ctx->arena, above);
        // `cargo package` tries its work there, apart from the workspace around it.
        if (!above || str_ends_with(above, "/target/package")) {
            break;
        }
        if (!fs_exists(path_join(ctx->arena, above, MANIFEST_NAME))) {
            continue;
        }
        const Document *document = loader_document(loader, intern(ctx, above), NO_SPAN);
        if (!document) {
            return false;
        }
        const Toml *pointer = toml_get(manifest_package_table(document->toml), "workspace");
        if (pointer && pointer->kind == TOML_STRING) {
            *root = intern(ctx, path_resolve(ctx->arena, above, pointer->text));
            break;
        }
        if (document->workspace && !document_excludes(document, dir)) {
            *root = document->dir;
            break;
        }
    }
    return true;
}

bool loader_find_root(Loader *loader, const Loaded *package, Name *root) {
    *root = package->is_root ? package->dir : package->root_pointer.name;
    if (!*root && !package->origin) {
        *root = find_known_root(loader, package->dir);
    }
    return *root || find_root_above(loader, package->dir, root);
}

bool loader_registry(Loader *loader, Name name, Source *source) {
    Context *ctx = loader->ctx;
    *source = (Source){.kind = SOURCE_REGISTRY};
    const Source *known = map_get(&loader->registries, name);
    if (known) {
        *source = *known;
    } else if (!str_eq(name, SOURCE_DEFAULT_NAME)) {
        Word index =
            config_word(loader->config, str_format(ctx->arena, "registries.%s.index", name));
        if (!index.name || !source_of_url(ctx, SOURCE_REGISTRY, index.name, source)) {
            return false;
        }
        source->registry = name;
        map_put(ctx->arena, &loader->registries, name,
                arena_copy(ctx->arena, source, sizeof *source));
    }
    return true;
}
