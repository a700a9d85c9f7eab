// A package's targets: those that its manifest lists, and those that Cargo finds by their place.
#include "base/fs.h"
#include "base/path.h"
#include "cargo/reader.h"

#include <string.h>

typedef struct Family {
    TargetKind kind;
    const char *key;
    const char *auto_key;
    const char *dir;
} Family;

static const Family families[] = {
    {TARGET_BIN, "bin", "autobins", "src/bin"},
    {TARGET_EXAMPLE, "example", "autoexamples", "examples"},
    {TARGET_TEST, "test", "autotests", "tests"},
    {TARGET_BENCH, "bench", "autobenches", "benches"},
};

// A file that is a target by its place.
typedef struct Found {
    Name name;
    const char *path;
} Found;
typedef VEC(Found) FoundList;

// The absolute path of a file in the package, or NULL if it is not there.
static const char *existing(Reader *reader, const char *relative) {
    FileKind kind = fs_info_at(&reader->loader->scratch, reader->folder, relative).kind;
    return kind == FILE_MISSING ? NULL
                                : path_join(reader->ctx->arena, reader->manifest->dir, relative);
}

static const char *written_path(Reader *reader, const Toml *table) {
    const Toml *path = toml_get(table, "path");
    return toml_expect(reader->ctx, path, TOML_STRING, "path")
               ? path_resolve(reader->ctx->arena, reader->manifest->dir, path->text)
               : NULL;
}

// Takes back the last error, until the package turns out to be a member.
static void only_for_members(Reader *reader) {
    Context *ctx = reader->ctx;
    vec_push(ctx->arena, &reader->loaded->as_member, *vec_last(&ctx->diags));
    ctx->diags.len--;
}

static bool lists(const Toml *types, const char *type) {
    for (uint32_t i = 0; types && types->kind == TOML_ARRAY && i < types->array.len; i++) {
        const Toml *item = types->array.items[i];
        if (item->kind == TOML_STRING && str_eq(item->text, type)) {
            return true;
        }
    }
    return false;
}

static void read_crate_types(Reader *reader, const Toml *table, Target *target) {
    Context *ctx = reader->ctx;
    const Toml *types = reader_get_dashed(reader, table, "crate-type", "crate_type");
    const Toml *macro = reader_get_dashed(reader, table, "proc-macro", "proc_macro");
    bool is_macro = toml_expect(ctx, macro, TOML_BOOLEAN, "proc-macro")
                        ? macro->boolean
                        : lists(types, "proc-macro");
    size_t count = toml_expect(ctx, types, TOML_ARRAY, "crate-type") ? types->array.len : 0;
    bool exported = lists(types, "cdylib") || lists(types, "staticlib") || lists(types, "bin");
    if (target->kind == TARGET_BIN && (is_macro || count)) {
        diag_error(ctx, count ? types->span : macro->span, "the binary `%s` cannot have a `%s`",
                   target->name, count ? "crate-type" : "proc-macro");
        only_for_members(reader);
    }
    target->proc_macro = is_macro;
    if (target->kind != TARGET_LIB) {
        target->executable = !count || lists(types, "bin");
        target->final = target->kind != TARGET_EXAMPLE || !count || exported;
        return;
    }
    if (lists(types, "dylib") && lists(types, "cdylib")) {
        diag_error(ctx, types->span, "library `%s` cannot be both a `dylib` and a `cdylib`",
                   target->name);
    } else if (lists(types, "proc-macro") && count > 1) {
        diag_error(ctx, types->span, "the crate type `proc-macro` cannot be mixed with others");
    }
    target->doctested =
        !types || lists(types, "lib") || lists(types, "rlib") || lists(types, "proc-macro");
    target->linkable = target->doctested || lists(types, "dylib");
    target->final = exported || is_macro || lists(types, "proc-macro");
}

// `table` is NULL for a target that was found by its place.
static void add_target(Reader *reader, TargetKind kind, Word name, const char *path,
                       const Toml *table) {
    Context *ctx = reader->ctx;
    Target target = {.kind = kind, .name = name.name, .path = path, .span = name.span};
    target.placed = toml_get(table, "path") != NULL;
    read_crate_types(reader, table, &target);
    bool main = kind == TARGET_LIB || kind == TARGET_BIN;
    target.tested = toml_get_bool(ctx, table, "test", main || kind == TARGET_TEST);
    target.benched = toml_get_bool(ctx, table, "bench", main || kind == TARGET_BENCH);
    target.documented = toml_get_bool(ctx, table, "doc", main);
    target.doctested &= toml_get_bool(ctx, table, "doctest", true);
    target.scraped =
        kind == TARGET_EXAMPLE && toml_get_bool(ctx, table, "doc-scrape-examples", false);
    if (kind != TARGET_LIB) {
        target.required_features = toml_get_words(ctx, table, "required-features");
    }
    if (!name.name[strspn(name.name, " \t")]) {
        diag_error(ctx, name.span, "a target's name cannot be empty");
    }
    vec_push(ctx->arena, &reader->manifest->targets, target);
}

static void read_lib(Reader *reader) {
    Context *ctx = reader->ctx;
    const Manifest *manifest = reader->manifest;
    const Toml *table = toml_get_table(ctx, reader->toml, "lib");
    if (!table && !toml_get_bool(ctx, reader->package, "autolib", true)) {
        return;
    }
    const char *path = written_path(reader, table);
    path = path ? path : existing(reader, "src/lib.rs");
    if (!table && !path) {
        return;
    }
    Word name = toml_get_word(ctx, table, "name");
    if (!name.name) {
        name.name =
            intern(ctx, str_replace(&reader->loader->scratch, manifest->name.name, "-", "_"));
        name.span = table ? table->span : manifest->name.span;
    } else if (strchr(name.name, '-')) {
        diag_error(ctx, name.span, "a library's name cannot contain `-`: `%s`", name.name);
    }
    if (!path && manifest->edition == 2015) {
        path = existing(reader, str_format(ctx->arena, "src/%s.rs", name.name));
    }
    if (!path) {
        Diag *diag = diag_error(ctx, name.span, "cannot find the library `%s`", name.name);
        diag_help(diag, "create `src/lib.rs`, or set `lib.path`");
    }
    add_target(reader, TARGET_LIB, name, path, table);
}

static FoundList discover(Reader *reader, const Family *family) {
    Context *ctx = reader->ctx;
    Arena *scratch = &reader->loader->scratch;
    FoundList found = {0};
    const char *main = family->kind == TARGET_BIN ? existing(reader, "src/main.rs") : NULL;
    if (main) {
        vec_push(scratch, &found, (Found){reader->manifest->name.name, main});
    }
    const char *dir = existing(reader, family->dir);
    DirList entries = {0};
    if (dir) {
        fs_list(scratch, dir, &entries);
    }
    VEC_EACH (const DirEntry, entry, entries) {
        if (entry->name[0] == '.') {
            continue;
        }
        if (entry->kind == FILE_DIRECTORY) {
            main = existing(reader,
                            str_concat(scratch, family->dir, "/", entry->name, "/main.rs", NULL));
            if (main) {
                vec_push(scratch, &found, (Found){intern(ctx, entry->name), main});
            }
        } else if (str_ends_with(entry->name, ".rs")) {
            Name name = intern_slice(ctx, entry->name, strlen(entry->name) - strlen(".rs"));
            vec_push(scratch, &found, (Found){name, path_join(ctx->arena, dir, entry->name)});
        }
    }
    return found;
}

// The 2015 edition also looks in places that were never meant.
static const char *legacy_path(Reader *reader, TargetKind kind, Name name) {
    if (kind != TARGET_BIN) {
        return kind == TARGET_BENCH && str_eq(name, "bench") ? existing(reader, "src/bench.rs")
                                                             : NULL;
    }
    const char *path = manifest_lib(reader->manifest)
                           ? NULL
                           : existing(reader, str_format(reader->ctx->arena, "src/%s.rs", name));
    path = path ? path : existing(reader, "src/main.rs");
    return path ? path : existing(reader, "src/bin/main.rs");
}

static const char *infer_path(Reader *reader, const Family *family, Word name, FoundList found) {
    const char *path = NULL;
    size_t count = 0;
    VEC_EACH (const Found, file, found) {
        if (file->name == name.name) {
            path = file->path;
            count++;
        }
    }
    if (count != 1) {
        path =
            reader->manifest->edition == 2015 ? legacy_path(reader, family->kind, name.name) : NULL;
    }
    if (!path) {
        Diag *diag = diag_error(reader->ctx, name.span, "%s for the %s `%s`",
                                count ? "there are two files" : "cannot find the file", family->key,
                                name.name);
        diag_help(diag, "have either `%s/%s.rs` or `%s/%s/main.rs`, or set `%s.path`", family->dir,
                  name.name, family->dir, name.name, family->key);
        if (family->kind != TARGET_BIN) {
            only_for_members(reader);
        }
    }
    return path;
}

// Enters the target's name and its written path in `taken`.
static void read_listed(Reader *reader, const Family *family, const Toml *table, FoundList found,
                        Map *taken) {
    Context *ctx = reader->ctx;
    if (!toml_expect(ctx, table, TOML_TABLE, family->key)) {
        return;
    }
    Word name = toml_get_word(ctx, table, "name");
    if (!name.name) {
        diag_error(ctx, table->span, "`%s.name` is required", family->key);
        return;
    }
    const char *path = written_path(reader, table);
    map_put(&reader->loader->scratch, taken, name.name, table);
    if (path) {
        map_put(&reader->loader->scratch, taken, intern(ctx, path), table);
    }
    path = path ? path : infer_path(reader, family, name, found);
    if (path) {
        add_target(reader, family->kind, name, path, table);
    }
}

static int compare_targets(const void *a, const void *b) {
    const Target *left = a;
    const Target *right = b;
    int order = strcmp(left->name, right->name);
    return order ? order
                 : (left->span.start > right->span.start) - (left->span.start < right->span.start);
}

static void check_names(Context *ctx, const Family *family, const Target *targets, size_t count) {
    static const char *const reserved[] = {"build", "deps", "examples", "incremental"};
    for (size_t i = 0; i < count; i++) {
        const Target *target = &targets[i];
        if (i && target->name == target[-1].name) {
            Diag *diag = diag_error(ctx, target->span, "two %s targets are named `%s`", family->key,
                                    target->name);
            diag_note(diag, "they are `%s` and `%s`", target[-1].path, target->path);
        }
        for (size_t j = 0; family->kind == TARGET_BIN && j < COUNT_OF(reserved); j++) {
            if (str_eq(target->name, reserved[j])) {
                diag_error(ctx, target->span,
                           "a binary cannot be named `%s`, like one of Cargo's directories",
                           target->name);
            }
        }
    }
}

static void read_family(Reader *reader, const Family *family) {
    Context *ctx = reader->ctx;
    Manifest *manifest = reader->manifest;
    const Toml *listed = toml_get(reader->toml, family->key);
    listed = toml_expect(ctx, listed, TOML_ARRAY, family->key) ? listed : NULL;
    bool automatic =
        toml_get_bool(ctx, reader->package, family->auto_key, !listed || manifest->edition > 2015);
    FoundList found = automatic || listed ? discover(reader, family) : (FoundList){0};

    uint32_t first = manifest->targets.len;
    Map taken = {0};
    for (uint32_t i = 0; listed && i < listed->array.len; i++) {
        read_listed(reader, family, listed->array.items[i], found, &taken);
    }
    for (uint32_t i = 0; automatic && i < found.len; i++) {
        const Found *file = &found.items[i];
        if (!listed ||
            (!map_get(&taken, file->name) && !map_get(&taken, intern(ctx, file->path)))) {
            add_target(reader, family->kind, (Word){file->name, manifest->name.span}, file->path,
                       NULL);
        }
    }
    size_t count = manifest->targets.len - first;
    if (count) {
        qsort(&manifest->targets.items[first], count, sizeof(Target), compare_targets);
        check_names(ctx, family, &manifest->targets.items[first], count);
    }
}

static void read_build_script(Reader *reader) {
    Context *ctx = reader->ctx;
    Manifest *manifest = reader->manifest;
    const Toml *build = toml_get(reader->package, "build");
    if (!build) {
        const char *path = existing(reader, "build.rs");
        manifest->build_script = path && fs_is_file(path) ? path : NULL;
    } else if (build->kind == TOML_BOOLEAN) {
        manifest->build_script =
            build->boolean ? path_join(ctx->arena, manifest->dir, "build.rs") : NULL;
    } else if (toml_expect(ctx, build, TOML_STRING, "build")) {
        manifest->build_script = path_resolve(ctx->arena, manifest->dir, build->text);
    }
    if (manifest->links.name && !manifest->build_script) {
        diag_error(ctx, manifest->links.span, "the package links to `%s`, but has no build script",
                   manifest->links.name);
    }
}

static void check_default_run(Reader *reader) {
    Context *ctx = reader->ctx;
    Word wanted = reader->manifest->default_run;
    StrList binaries = {0};
    VEC_EACH (const Target, target, reader->manifest->targets) {
        if (target->kind == TARGET_BIN) {
            vec_push(&reader->loader->scratch, &binaries, target->name);
        }
    }
    if (!strlist_has(binaries, wanted.name)) {
        Diag *diag =
            diag_error(ctx, wanted.span, "`default-run` names no binary: `%s`", wanted.name);
        diag_suggest(diag, wanted.name, binaries);
    }
}

static void read_targets(Reader *reader) {
    Manifest *manifest = reader->manifest;
    size_t errors = diag_error_count(reader->ctx);
    read_lib(reader);
    read_build_script(reader);
    if (reader->published) {
        if (!manifest->targets.len) {
            read_family(reader, &families[0]);
        }
        return;
    }
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        read_family(reader, &families[i]);
    }
    if (diag_error_count(reader->ctx) > errors) {
        return;
    }
    if (!manifest->targets.len) {
        Diag *diag = diag_error(reader->ctx, manifest->name.span, "package `%s` has no targets",
                                manifest->name.name);
        diag_help(diag, "create `src/lib.rs` or `src/main.rs`, or add `[lib]` or `[[bin]]`");
    } else if (manifest->default_run.name) {
        check_default_run(reader);
    }
}

void targets_read(Reader *reader) {
    // A published manifest names its files, so few are looked for.
    const char *dir = reader->manifest->dir;
    reader->folder = reader->published ? (Anchor){dir, -1} : fs_anchor(dir);
    read_targets(reader);
    fs_release(reader->folder);
}
