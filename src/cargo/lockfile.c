#include "cargo/lockfile.h"

#include "base/diag.h"
#include "base/fs.h"
#include "syntax/semver.h"
#include "syntax/toml.h"

#include <string.h>

#define NEWEST_VERSION 4
#define ENSIGN_LOCK_VERSION 1

// "name", "name version" or "name version (source)"
static LockId parse_edge(Context *ctx, const char *text) {
    size_t len = strcspn(text, " ");
    LockId id = {.name = intern_slice(ctx, text, len)};
    if (text[len]) {
        text += len + 1;
        len = strcspn(text, " ");
        id.version = intern_slice(ctx, text, len);
    }
    if (id.version && text[len]) {
        const char *source = text + len + 1;
        source += *source == '(';
        id.source = intern_slice(ctx, source, strlen(source) - str_ends_with(source, ")"));
    }
    return id;
}

static void read_entry(Context *ctx, const Toml *table, LockEntryList *entries) {
    if (!toml_expect(ctx, table, TOML_TABLE, "package")) {
        return;
    }
    Word name = toml_get_word(ctx, table, "name");
    Word version = toml_get_word(ctx, table, "version");
    if (!name.name || !version.name) {
        diag_error(ctx, table->span, "a locked package needs a `name` and a `version`");
        return;
    }
    Version parsed;
    const char *fault = version_parse(version.name, &parsed);
    if (fault) {
        diag_error(ctx, version.span, "invalid version `%s`: %s", version.name, fault);
    }
    LockEntry entry = {
        .id = {name.name, version.name, toml_get_word(ctx, table, "source").name},
        .span = name.span,
    };
    const Toml *checksum = toml_get(table, "checksum");
    if (toml_expect(ctx, checksum, TOML_STRING, "checksum")) {
        entry.checksum = str_slice(ctx->arena, checksum->text, checksum->text_len);
    }
    const Toml *replace = toml_get(table, "replace");
    if (toml_expect(ctx, replace, TOML_STRING, "replace")) {
        entry.replace = parse_edge(ctx, replace->text);
    }
    const Toml *edges = toml_get(table, "dependencies");
    if (toml_expect(ctx, edges, TOML_ARRAY, "dependencies")) {
        vec_reserve(ctx->arena, &entry.dependencies, edges->array.len);
        VEC_EACH (const TomlRef, edge, edges->array) {
            if (toml_expect(ctx, *edge, TOML_STRING, "dependencies")) {
                vec_push(ctx->arena, &entry.dependencies, parse_edge(ctx, (*edge)->text));
            }
        }
    }
    vec_push(ctx->arena, entries, entry);
}

static void read_entries(Context *ctx, const Toml *list, LockEntryList *entries) {
    if (toml_expect(ctx, list, TOML_ARRAY, "package")) {
        vec_reserve(ctx->arena, entries, list->array.len);
        VEC_EACH (const TomlRef, table, list->array) {
            read_entry(ctx, *table, entries);
        }
    }
}

// Version 1 keeps the checksums apart, as `"checksum name version (source)" = "…"`.
static void read_old_checksums(Context *ctx, Arena *scratch, const Toml *table,
                               Lockfile *lockfile) {
    LockIndex index = lockfile_index(scratch, lockfile);
    TOML_EACH (item, table) {
        const char *edge = str_after(item->key, "checksum ");
        LockEntry *entry = edge ? lockfile_index_find(&index, parse_edge(ctx, edge)) : NULL;
        if (entry && toml_expect(ctx, item->value, TOML_STRING, "checksum") &&
            !str_eq(item->value->text, "<none>")) {
            entry->checksum = str_copy(ctx->arena, item->value->text);
        }
    }
}

// Versions 1 and 2 do not say which they are.
static int guess_version(const Lockfile *lockfile, const char *text) {
    VEC_EACH (const LockEntry, entry, lockfile->entries) {
        if (entry->checksum) {
            return 2;
        }
        VEC_EACH (const LockId, edge, entry->dependencies) {
            if (!edge->version) {
                return 2;
            }
        }
    }
    return lockfile->entries.len == 1 && !str_ends_with(text, "\n\n") ? 2 : 1;
}

static bool read_version(Context *ctx, const Toml *toml, Lockfile *lockfile) {
    const Toml *own = toml_get(toml, "ensign-version");
    const Toml *version = toml_get(toml, "version");
    lockfile->ensign = own != NULL;
    const Toml *unknown = NULL;
    if (own && (own->kind != TOML_INTEGER || own->integer != ENSIGN_LOCK_VERSION)) {
        unknown = own;
    } else if (version && (version->kind != TOML_INTEGER || version->integer < 3 ||
                           version->integer > NEWEST_VERSION)) {
        unknown = version;
    }
    if (unknown) {
        Diag *diag = diag_error(ctx, unknown->span, "ensign does not know this lockfile version");
        diag_help(diag, "if a newer tool wrote the file, update ensign");
        return false;
    }
    lockfile->version = own ? NEWEST_VERSION : 0;
    lockfile->version = version ? (int)version->integer : lockfile->version;
    return true;
}

static void read_comments(Context *ctx, const char *text, Lockfile *lockfile) {
    while (*text == '#') {
        size_t len = strcspn(text, "\r\n");
        const char *line = str_slice(ctx->arena, text, len);
        if (!strstr(line, "automatically @generated") && !strstr(line, "for manual editing")) {
            vec_push(ctx->arena, &lockfile->comments, line);
        }
        text += len + (text[len] == '\r');
        text += *text == '\n';
    }
}

Lockfile *lockfile_parse(Context *ctx, Arena *scratch, const char *path, const char *text,
                         size_t len) {
    size_t errors = diag_error_count(ctx);
    FileId file = source_add(ctx, path, NULL, 0);
    const Toml *toml = toml_parse(ctx, scratch, file, text, len, (TomlOptions){0});
    Lockfile *lockfile = NEW(ctx->arena, Lockfile);
    if (!toml || !read_version(ctx, toml, lockfile)) {
        return NULL;
    }
    read_comments(ctx, text, lockfile);
    if (toml_get(toml, "root")) {
        read_entry(ctx, toml_get(toml, "root"), &lockfile->entries);
    }
    read_entries(ctx, toml_get(toml, "package"), &lockfile->entries);
    read_entries(ctx, toml_get_path(toml, "patch.unused"), &lockfile->unused_patches);
    lockfile->metadata = toml_clone(ctx->arena, toml_get(toml, "metadata"));
    lockfile->version = lockfile->version ? lockfile->version : guess_version(lockfile, text);
    if (lockfile->version == 1) {
        read_old_checksums(ctx, scratch, toml_get(toml, "metadata"), lockfile);
    }
    return diag_error_count(ctx) == errors ? lockfile : NULL;
}

Lockfile *lockfile_read(Context *ctx, const char *path) {
    Arena scratch = {0};
    size_t len = 0;
    const char *text = fs_read(&scratch, path, &len);
    if (!text) {
        diag_file_error(ctx, NO_SPAN, "read", path);
    }
    Lockfile *lockfile = text ? lockfile_parse(ctx, &scratch, path, text, len) : NULL;
    arena_free(&scratch);
    return lockfile;
}

// An edge leaves out the commit and, before version 3, the branch `master`.
static bool names_source(Name edge, Name source) {
    const char *rest = source ? str_after(source, edge) : NULL;
    return rest && (!*rest || *rest == '#' || str_starts_with(rest, "?branch=master#"));
}

// The entries that an edge fits. Without a source, it means a path package if there is one.
typedef struct Fit {
    LockEntry *entry;
    uint32_t count;
    LockEntry *surest;
} Fit;

static void try_fit(Fit *fit, LockEntry *entry, LockId edge) {
    if (entry->id.name != edge.name || (edge.version && entry->id.version != edge.version) ||
        (edge.source && !names_source(edge.source, entry->id.source))) {
        return;
    }
    fit->entry = entry;
    fit->count++;
    if (edge.version && (entry->id.source == edge.source ||
                         (edge.source && entry->id.source[strlen(edge.source)] == '#'))) {
        fit->surest = entry;
    }
}

LockEntry *lockfile_find(const Lockfile *lockfile, LockId edge) {
    Fit fit = {0};
    VEC_EACH (LockEntry, entry, lockfile->entries) {
        try_fit(&fit, entry, edge);
    }
    return fit.count == 1 ? fit.entry : fit.surest;
}

LockIndex lockfile_index(Arena *arena, const Lockfile *lockfile) {
    LockIndex index = {.lockfile = lockfile};
    index.namesakes = NEW_ARRAY(arena, LockEntry *, lockfile->entries.len);
    // Backwards, so that namesakes are met in the file's order, as `lockfile_find` meets them.
    for (uint32_t i = lockfile->entries.len; i-- > 0;) {
        LockEntry *entry = &lockfile->entries.items[i];
        index.namesakes[i] = map_get(&index.first, entry->id.name);
        map_put(arena, &index.first, entry->id.name, entry);
    }
    return index;
}

LockEntry *lockfile_index_find(const LockIndex *index, LockId edge) {
    Fit fit = {0};
    for (LockEntry *entry = map_get(&index->first, edge.name); entry;
         entry = index->namesakes[entry - index->lockfile->entries.items]) {
        try_fit(&fit, entry, edge);
    }
    return fit.count == 1 ? fit.entry : fit.surest;
}

static void expand_edge(const LockIndex *index, LockId *edge) {
    const LockEntry *entry = edge->name ? lockfile_index_find(index, *edge) : NULL;
    *edge = entry ? entry->id : *edge;
}

void lockfile_expand(Lockfile *lockfile) {
    // Its edges are written in full, and may lead into the other file.
    if (lockfile->ensign) {
        return;
    }
    Arena scratch = {0};
    LockIndex index = lockfile_index(&scratch, lockfile);
    VEC_EACH (LockEntry, entry, lockfile->entries) {
        expand_edge(&index, &entry->replace);
        VEC_EACH (LockId, edge, entry->dependencies) {
            expand_edge(&index, edge);
        }
    }
    arena_free(&scratch);
}
