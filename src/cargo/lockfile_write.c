// Writing a lockfile as Cargo does.
#include "cargo/lockfile.h"
#include "syntax/semver.h"
#include "syntax/toml.h"

#include <string.h>

typedef struct Writer {
    Buf *out;
    const Lockfile *lockfile;
    LockIndex index;
} Writer;

// Cargo orders sources by kind, and git's by the kind and name of the reference, before the URL.
static int source_rank(Name source) {
    static const char *const marks[] = {"registry+", "sparse+", "?tag=", "?branch=", "?rev="};
    int rank = 0;
    while (source && rank < (int)COUNT_OF(marks) && !strstr(source, marks[rank])) {
        rank++;
    }
    return source ? rank : -1;
}

static int compare_until(const char *a, const char *b, const char *stops) {
    size_t a_len = strcspn(a, stops);
    size_t b_len = strcspn(b, stops);
    int order = strncmp(a, b, a_len < b_len ? a_len : b_len);
    return order ? order : (a_len > b_len) - (a_len < b_len);
}

static int compare_sources(Name a, Name b) {
    int order = source_rank(a) - source_rank(b);
    if (order || !a || !b) {
        return order;
    }
    order = compare_until(a + strcspn(a, "?#"), b + strcspn(b, "?#"), "#");
    return order ? order : compare_until(a, b, "?#");
}

static int compare_entries(const void *a, const void *b) {
    const LockId *left = &((const LockEntry *)a)->id;
    const LockId *right = &((const LockEntry *)b)->id;
    int order = strcmp(left->name, right->name);
    Version versions[2];
    if (!order && !version_parse(left->version, &versions[0]) &&
        !version_parse(right->version, &versions[1])) {
        order = version_compare(&versions[0], &versions[1]);
    }
    order = order ? order : strcmp(left->version, right->version);
    return order ? order : compare_sources(left->source, right->source);
}

// Unlike those of entries, the versions of edges are compared as text.
static int compare_edges(const void *a, const void *b) {
    const LockId *left = a;
    const LockId *right = b;
    int order = strcmp(left->name, right->name);
    if (!order && left->version && right->version) {
        order = strcmp(left->version, right->version);
    }
    return order ? order : compare_sources(left->source, right->source);
}

static LockId shorten(const Writer *writer, LockId edge) {
    const Lockfile *lockfile = writer->lockfile;
    if (lockfile->ensign || lockfile->version < 2) {
        return edge;
    }
    size_t namesakes = 0;
    size_t twins = 0;
    for (const LockEntry *entry = map_get(&writer->index.first, edge.name); entry;
         entry = writer->index.namesakes[entry - lockfile->entries.items]) {
        namesakes++;
        twins += entry->id.version == edge.version;
    }
    return (LockId){edge.name, namesakes > 1 ? edge.version : NULL, twins > 1 ? edge.source : NULL};
}

static const char *edge_text(const Writer *writer, LockId edge) {
    Arena *arena = writer->out->arena;
    if (!edge.source || !edge.version) {
        return edge.version ? str_concat(arena, edge.name, " ", edge.version, NULL) : edge.name;
    }
    const char *source = str_slice(arena, edge.source, strcspn(edge.source, "#"));
    if (writer->lockfile->version < 3 && str_ends_with(source, "?branch=master")) {
        source = str_slice(arena, source, strcspn(source, "?"));
    }
    return str_concat(arena, edge.name, " ", edge.version, " (", source, ")", NULL);
}

static void write_pair(Buf *out, const char *key, const char *value) {
    if (value) {
        toml_write_key(out, key);
        buf_add(out, " = ");
        toml_write_string(out, value);
        buf_add_char(out, '\n');
    }
}

static void write_edges(const Writer *writer, const LockEntry *entry) {
    Buf *out = writer->out;
    VEC(LockId) edges = {0};
    VEC_EACH (const LockId, edge, entry->dependencies) {
        vec_push(out->arena, &edges, shorten(writer, *edge));
    }
    vec_sort(&edges, compare_edges);
    buf_add(out, "dependencies = [\n");
    VEC_EACH (const LockId, edge, edges) {
        if (edge == edges.items || compare_edges(edge - 1, edge) != 0) {
            buf_add_char(out, ' ');
            toml_write_string(out, edge_text(writer, *edge));
            buf_add(out, ",\n");
        }
    }
    buf_add(out, "]\n");
}

static void write_entries(const Writer *writer, const char *header, LockEntryList entries) {
    Buf *out = writer->out;
    VEC_EACH (const LockEntry, entry, entries) {
        buf_format(out, "[[%s]]\n", header);
        write_pair(out, "name", entry->id.name);
        write_pair(out, "version", entry->id.version);
        write_pair(out, "source", entry->id.source);
        write_pair(out, "checksum", writer->lockfile->version > 1 ? entry->checksum : NULL);
        if (entry->replace.name) {
            write_pair(out, "replace", edge_text(writer, shorten(writer, entry->replace)));
        } else if (entry->dependencies.len) {
            write_edges(writer, entry);
        }
        buf_add_char(out, '\n');
    }
}

// Version 1 keeps the checksums there too.
static void write_metadata(const Writer *writer, LockEntryList entries) {
    Buf *out = writer->out;
    // A key leaves out the commit, so two entries may share one.
    Toml *table = toml_new(out->arena, TOML_TABLE);
    TOML_EACH (entry, writer->lockfile->metadata) {
        if (!str_starts_with(entry->key, "checksum ") && toml_text(entry->value)) {
            toml_set(out->arena, table, entry->key, entry->value);
        }
    }
    VEC_EACH (const LockEntry, entry, entries) {
        if (entry->id.source && writer->lockfile->version < 2) {
            toml_set_string(out->arena, table,
                            str_concat(out->arena, "checksum ", edge_text(writer, entry->id), NULL),
                            entry->checksum ? entry->checksum : "<none>");
        }
    }
    StrList lines = {0};
    TOML_EACH (entry, table) {
        Buf line = {.arena = out->arena};
        write_pair(&line, entry->key, entry->value->text);
        vec_push(out->arena, &lines, buf_text(&line));
    }
    strlist_sort(&lines);
    buf_add(out, lines.len ? "[metadata]\n" : "");
    buf_add(out, str_join(out->arena, lines, ""));
}

void lockfile_write(Buf *out, const Lockfile *lockfile) {
    Writer writer = {out, lockfile, lockfile_index(out->arena, lockfile)};
    buf_format(out, "# This file is automatically @generated by %s.\n",
               lockfile->ensign ? "ensign" : "Cargo");
    buf_add(out, "# It is not intended for manual editing.\n");
    VEC_EACH (const Str, comment, lockfile->comments) {
        buf_format(out, "%s\n", *comment);
    }
    buf_add(out, lockfile->ensign ? "ensign-version = 1\n" : "");
    if (lockfile->version >= 3) {
        buf_format(out, "version = %d\n\n", lockfile->version);
    }
    LockEntryList entries = lockfile->entries;
    entries.items = arena_copy(out->arena, entries.items, entries.len * sizeof(LockEntry));
    vec_sort(&entries, compare_entries);
    write_entries(&writer, "package", entries);
    write_entries(&writer, "patch.unused", lockfile->unused_patches);
    write_metadata(&writer, entries);
    if (lockfile->version >= 2 && str_ends_with(out->data, "\n\n")) {
        out->data[--out->len] = '\0';
    }
}
