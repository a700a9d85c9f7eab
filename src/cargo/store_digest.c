// Published manifests as they were read, kept in one file so that a plan need not parse hundreds.
//
// The file is a series of records that is only ever appended to. A record counts if its own hash is
// right and its key is still the manifest's, so neither a killed run nor two at once do harm.
#include "base/fs.h"
#include "base/path.h"
#include "cargo/store.h"
#include "cargo/workspace.h"

#include <string.h>

#define DIGEST_NAME "published"
#define DIGEST_FORMAT ENSIGN_VERSION " 3" // changes with what a record holds
#define NO_TEXT UINT32_MAX

typedef struct Record {
    uint64_t key;
    uint64_t size; // of what follows
    uint64_t hash; // of what follows, seeded with the key
} Record;

// Each function below serves both directions: it writes the value that it is given and returns
// that, or it returns the one that it reads.
typedef struct Codec {
    Context *ctx;
    Buf *out; // NULL when reading
    const char *in;
    FileId file;
} Codec;

static uint32_t code_number(Codec *codec, uint32_t number) {
    if (codec->out) {
        buf_write(codec->out, &number, sizeof number);
    } else {
        memcpy(&number, codec->in, sizeof number);
        codec->in += sizeof number;
    }
    return number;
}

static const char *code_text(Codec *codec, const char *text) {
    uint32_t len = code_number(codec, text ? (uint32_t)strlen(text) : NO_TEXT);
    if (len == NO_TEXT) {
        return NULL;
    }
    if (codec->out) {
        buf_write(codec->out, text, (size_t)len + 1);
        return text;
    }
    codec->in += len + 1;
    return codec->in - len - 1;
}

static Name code_name(Codec *codec, Name name) {
    name = code_text(codec, name);
    return name && !codec->out ? intern_slice(codec->ctx, name, (size_t)(codec->in - name) - 1)
                               : name;
}

static Span code_span(Codec *codec, Span span) {
    span.start = code_number(codec, span.start);
    span.end = code_number(codec, span.end);
    span.file = span.end ? codec->file : 0;
    return span;
}

static Word code_word(Codec *codec, Word word) {
    word.name = code_name(codec, word.name);
    word.span = code_span(codec, word.span);
    return word;
}

static void *code_items(Codec *codec, void *items, uint32_t *len, uint32_t *cap, size_t size) {
    *len = code_number(codec, *len);
    if (codec->out || !*len) {
        return items;
    }
    *cap = *len;
    return arena_alloc(codec->ctx->arena, *len, size);
}

// Codes a vector's length, and on reading makes room for its items.
#define CODE_LENGTH(codec, vec) \
    ((vec)->items =             \
         code_items((codec), (vec)->items, &(vec)->len, &(vec)->cap, sizeof *(vec)->items))

static void code_words(Codec *codec, WordList *words) {
    CODE_LENGTH(codec, words);
    VEC_EACH (Word, word, *words) {
        *word = code_word(codec, *word);
    }
}

// Lines of one table share their condition.
static void code_condition(Codec *codec, Dep *dep, const Condition *previous) {
    if (code_number(codec, dep->condition == previous)) {
        dep->condition = previous;
        return;
    }
    const char *text = code_text(codec, dep->condition ? dep->condition->text : NULL);
    Span span = code_span(codec, dep->condition ? dep->condition->span : NO_SPAN);
    if (text && !codec->out) {
        dep->condition = condition_parse(codec->ctx, text, span);
    }
}

static void code_dep(Codec *codec, Dep *dep, const Condition *previous) {
    dep->key = code_name(codec, dep->key);
    bool renamed = code_number(codec, dep->package != dep->key);
    dep->package = renamed ? code_name(codec, dep->package) : dep->key;
    dep->kind = (DepKind)code_number(codec, dep->kind);
    dep->optional = code_number(codec, dep->optional);
    dep->default_features = code_number(codec, dep->default_features);
    dep->req = code_text(codec, dep->req);
    dep->source.kind = SOURCE_REGISTRY;
    dep->source.location = code_name(codec, dep->source.location);
    dep->source.canonical = code_name(codec, dep->source.canonical);
    code_condition(codec, dep, previous);
    code_words(codec, &dep->features);
    dep->span = code_span(codec, dep->span);
    dep->defaults_span = code_span(codec, dep->defaults_span);
}

static void code_feature(Codec *codec, Feature *feature) {
    feature->name = code_name(codec, feature->name);
    feature->implicit = code_number(codec, feature->implicit);
    feature->span = code_span(codec, feature->span);
    CODE_LENGTH(codec, &feature->enables);
    VEC_EACH (Enable, enable, feature->enables) {
        enable->kind = (EnableKind)code_number(codec, enable->kind);
        enable->weak = code_number(codec, enable->weak);
        enable->dep = code_name(codec, enable->dep);
        enable->feature = code_name(codec, enable->feature);
        enable->span = code_span(codec, enable->span);
    }
}

static void code_target(Codec *codec, Target *target) {
    target->kind = (TargetKind)code_number(codec, target->kind);
    target->name = code_name(codec, target->name);
    target->path = code_text(codec, target->path);
    bool *flags[] = {&target->proc_macro, &target->final,      &target->linkable,  &target->tested,
                     &target->benched,    &target->documented, &target->doctested, &target->placed,
                     &target->executable, &target->scraped};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        *flags[i] = code_number(codec, *flags[i]);
    }
    code_words(codec, &target->required_features);
    target->span = code_span(codec, target->span);
}

static void code_manifest(Codec *codec, Manifest *manifest) {
    manifest->brief = true;
    manifest->name = code_word(codec, manifest->name);
    manifest->version = code_word(codec, manifest->version);
    manifest->links = code_word(codec, manifest->links);
    manifest->rust_version = code_word(codec, manifest->rust_version);
    manifest->edition = (int)code_number(codec, (uint32_t)manifest->edition);
    manifest->build_script = code_text(codec, manifest->build_script);
    CODE_LENGTH(codec, &manifest->deps);
    const Condition *previous = NULL;
    VEC_EACH (Dep, dep, manifest->deps) {
        code_dep(codec, dep, previous);
        previous = dep->condition;
    }
    CODE_LENGTH(codec, &manifest->features);
    VEC_EACH (Feature, feature, manifest->features) {
        code_feature(codec, feature);
    }
    CODE_LENGTH(codec, &manifest->targets);
    VEC_EACH (Target, target, manifest->targets) {
        code_target(codec, target);
    }
}

// Whether the functions above keep all there is to the manifest.
static bool can_code(const Manifest *manifest) {
    const Declarations *own = &manifest->declarations;
    bool plain = !manifest->native && !manifest->workspace_root && !own->globals.len &&
                 !own->settings.len && !own->proposals.len && !own->requirements.len &&
                 !own->claims.len;
    VEC_EACH (const Dep, dep, manifest->deps) {
        plain &= !dep->hidden && dep->source.kind == SOURCE_REGISTRY && !dep->source.registry;
    }
    return plain;
}

void digest_discard(Loader *loader) {
    Arena *arena = loader->ctx->arena;
    fs_remove(arena, path_join(arena, loader->cache_dir, DIGEST_NAME));
    loader->digest = NULL;
    loader->folder_keys = (Map){0};
}

static Record record_at(const char *at) {
    Record record;
    memcpy(&record, at, sizeof record);
    return record;
}

// A torn record takes the whole file with it, since nothing that follows could be found.
static void open_digest(Loader *loader) {
    Arena *arena = loader->ctx->arena;
    size_t len = 0;
    const char *at = fs_map(path_join(arena, loader->cache_dir, DIGEST_NAME), &len);
    Map *records = NEW(arena, Map);
    while (at && len) {
        Record record = len < sizeof record ? (Record){0} : record_at(at);
        if (!record.size || record.size > len - sizeof record) {
            digest_discard(loader);
            break;
        }
        map_put_int(arena, records, record.key, at);
        at += sizeof record + record.size;
        len -= sizeof record + record.size;
    }
    loader->digest = records;
}

static uint64_t key_of(const char *path, FileInfo info) {
    return hash_text(fs_hash_info(hash_text(0, DIGEST_FORMAT), info), path) | 1;
}

uint64_t digest_file_key(const char *path) {
    FileInfo info = fs_info(path);
    return info.kind == FILE_MISSING ? 0 : key_of(path, info);
}

// The contents of the record with that key, or NULL.
static const char *find_record(Loader *loader, uint64_t key) {
    if (!loader->digest) {
        open_digest(loader);
    }
    const char *at = map_get_int(loader->digest, key);
    if (!at) {
        return NULL;
    }
    Record record = record_at(at);
    if (hash_bytes(key, at + sizeof record, record.size) != record.hash) {
        digest_discard(loader);
        return NULL;
    }
    return at + sizeof record;
}

static void append_record(Loader *loader, uint64_t key, const void *data, size_t size) {
    Arena *scratch = &loader->scratch;
    Record record = {key, size, hash_bytes(key, data, size)};
    Buf out = {.arena = scratch};
    buf_write(&out, &record, sizeof record);
    buf_write(&out, data, size);
    if (workspace_make_cache_dir(scratch, loader->cache_dir)) {
        fs_append(path_join(scratch, loader->cache_dir, DIGEST_NAME), out.data, out.len);
    }
}

// A folder's key has a record too. When the key changes, all that was kept under the old one goes.
static uint64_t check_folder(Loader *loader, const char *folder) {
    uint64_t key = key_of(folder, fs_info(folder));
    uint64_t name = key_of(folder, (FileInfo){FILE_MISSING});
    const char *kept = find_record(loader, name);
    if (kept && memcmp(kept, &key, sizeof key) == 0) {
        return key;
    }
    if (kept) {
        digest_discard(loader);
    }
    append_record(loader, name, &key, sizeof key);
    return key;
}

uint64_t digest_folder_key(Loader *loader, const char *folder) {
    uint64_t *known = map_get(&loader->folder_keys, folder);
    if (!known) {
        known = NEW(loader->ctx->arena, uint64_t);
        *known = check_folder(loader, folder);
        map_put(loader->ctx->arena, &loader->folder_keys, folder, known);
    }
    return *known;
}

const Manifest *digest_find(Loader *loader, uint64_t key, const char *path) {
    Context *ctx = loader->ctx;
    Codec codec = {.ctx = ctx, .in = find_record(loader, key)};
    if (!codec.in) {
        return NULL;
    }
    Manifest *manifest = NEW(ctx->arena, Manifest);
    manifest->path = path;
    manifest->dir = path_parent(ctx->arena, path);
    codec.file = source_add(ctx, path, NULL, 0);
    code_manifest(&codec, manifest);
    return manifest;
}

void digest_add(Loader *loader, uint64_t key, Manifest *manifest) {
    if (can_code(manifest)) {
        Buf out = {.arena = &loader->scratch};
        code_manifest(&(Codec){.ctx = loader->ctx, .out = &out, .file = manifest->name.span.file},
                      manifest);
        append_record(loader, key, out.data, out.len);
    }
}
