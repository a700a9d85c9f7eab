// The [package] table, and the order in which the rest of a manifest is read.
#include "cargo/manifest.h"

#include "base/path.h"
#include "cargo/reader.h"

#include <string.h>

typedef struct Edition {
    const char *name;
    int year;
    uint64_t first_rust_minor;
} Edition;

static const Edition editions[] = {
    {"2015", 2015, 0},
    {"2018", 2018, 31},
    {"2021", 2021, 56},
    {"2024", 2024, 85},
};

bool manifest_has_proc_macro(const Manifest *manifest) {
    VEC_EACH (const Target, target, manifest->targets) {
        if (target->proc_macro) {
            return true;
        }
    }
    return false;
}

const Target *manifest_lib(const Manifest *manifest) {
    const Target *first = manifest->targets.len ? manifest->targets.items : NULL;
    return first && first->kind == TARGET_LIB ? first : NULL;
}

bool manifest_is_proc_macro(const Manifest *manifest) {
    const Target *lib = manifest_lib(manifest);
    return lib && lib->proc_macro;
}

Toml *manifest_package_table(const Toml *manifest) {
    Toml *package = toml_get(manifest, "package");
    return package ? package : toml_get(manifest, "project");
}

Toml *manifest_portable_table(const Toml *manifest, const char *key) {
    const Toml *metadata = toml_get(manifest_package_table(manifest), "metadata");
    Toml *table = toml_get(toml_get(metadata, "ensign"), key);
    return table && table->kind == TOML_TABLE ? table : NULL;
}

bool manifest_inherits(const Toml *value) {
    const Toml *flag = toml_get(value, "workspace");
    return flag && flag->kind == TOML_BOOLEAN && flag->boolean;
}

static const Document *find_root(Reader *reader, Span span) {
    Name dir = NULL;
    if (!loader_find_root(reader->loader, reader->loaded, &dir)) {
        return NULL;
    }
    const Document *root = dir ? loader_document(reader->loader, dir, span) : NULL;
    if (!dir || (root && !root->workspace)) {
        diag_error(reader->ctx, span, "this is inherited, but the package is in no workspace");
        return NULL;
    }
    return root;
}

const Toml *reader_root(Reader *reader, Span span) {
    if (!reader->root && !reader->rootless) {
        reader->root = find_root(reader, span);
        reader->rootless = !reader->root;
        if (reader->root) {
            reader->manifest->workspace_root = reader->root->path;
            reader->loaded->hash = hash_int(reader->loaded->hash, reader->root->hash);
        }
    }
    return reader->root ? reader->root->workspace : NULL;
}

const Toml *reader_get_dashed(Reader *reader, const Toml *table, const char *key, const char *old) {
    const TomlEntry *outdated = toml_entry(table, old);
    if (outdated && reader->manifest->edition >= 2024) {
        diag_error(reader->ctx, outdated->key_span, "`%s` is spelled `%s` since the 2024 edition",
                   old, key);
    }
    const Toml *value = toml_get(table, key);
    return value || !outdated ? value : outdated->value;
}

// A string in [package], which may come from [workspace.package].
static Word read_inheritable(Reader *reader, const char *key) {
    const Toml *value = toml_get(reader->package, key);
    if (!manifest_inherits(value)) {
        return value ? toml_get_word(reader->ctx, reader->package, key) : (Word){0};
    }
    return toml_get_word(reader->ctx, toml_get(reader_root(reader, value->span), "package"), key);
}

// Every key that says `workspace = true` needs something to inherit.
static void check_inheritance(Reader *reader) {
    TOML_EACH (entry, reader->package) {
        if (!manifest_inherits(entry->value) || !schema_is_inheritable(entry->key)) {
            continue;
        }
        const Toml *workspace = reader_root(reader, entry->key_span);
        // Without a `readme` of its own, a workspace offers the file that is there.
        if (workspace && !toml_get(toml_get(workspace, "package"), entry->key) &&
            !(str_eq(entry->key, "readme") &&
              manifest_default_readme(reader->ctx->arena, reader->root->dir))) {
            diag_error(reader->ctx, entry->key_span,
                       "`workspace.package.%s` is not defined in `%s`", entry->key,
                       reader->root->path);
        }
    }
    const TomlEntry *lints = toml_entry(reader->toml, "lints");
    if (lints && manifest_inherits(lints->value)) {
        const Toml *workspace = reader_root(reader, lints->key_span);
        if (workspace && !toml_get(workspace, "lints")) {
            diag_error(reader->ctx, lints->key_span, "`workspace.lints` is not defined in `%s`",
                       reader->root->path);
        }
    }
}

static void read_version(Reader *reader) {
    Context *ctx = reader->ctx;
    Word *word = &reader->manifest->version;
    *word = read_inheritable(reader, "version");
    if (word->name) {
        Version version;
        const char *fault = version_parse(word->name, &version);
        if (fault) {
            diag_error(ctx, word->span, "invalid version `%s`: %s", word->name, fault);
        }
        return;
    }
    *word = (Word){intern(ctx, "0.0.0"), reader->manifest->name.span};
    const Toml *publish = toml_get(reader->package, "publish");
    if (manifest_inherits(publish)) {
        publish = toml_get_path(reader_root(reader, publish->span), "package.publish");
    }
    if (publish && !toml_get(reader->package, "version") &&
        (publish->kind == TOML_BOOLEAN ? publish->boolean
                                       : publish->kind == TOML_ARRAY && publish->array.len)) {
        diag_error(ctx, publish->span, "`package.publish` requires `package.version`");
    }
}

static const Edition *read_edition(Reader *reader) {
    Word word = read_inheritable(reader, "edition");
    for (size_t i = 0; word.name && i < COUNT_OF(editions); i++) {
        if (str_eq(word.name, editions[i].name)) {
            return &editions[i];
        }
    }
    if (word.name) {
        Diag *diag = diag_error(reader->ctx, word.span, "unknown edition `%s`", word.name);
        diag_note(diag, "this version of ensign knows `2015`, `2018`, `2021` and `2024`");
    }
    return &editions[0];
}

static void read_rust_version(Reader *reader, const Edition *edition) {
    Word word = read_inheritable(reader, "rust-version");
    reader->manifest->rust_version = word;
    if (!word.name) {
        return;
    }
    Version version;
    int parts = 0;
    if (version_parse_partial(word.name, &version, &parts) || strpbrk(word.name, "-+")) {
        diag_error(reader->ctx, word.span,
                   "invalid `rust-version` `%s`: expected a version like \"1.85\"", word.name);
    } else if (edition->first_rust_minor &&
               (version.major < 1 ||
                (version.major == 1 && version.minor < edition->first_rust_minor))) {
        diag_error(reader->ctx, word.span,
                   "`rust-version` %s is too old for the %s edition, which needs 1.%d", word.name,
                   edition->name, (int)edition->first_rust_minor);
    }
}

static void read_package(Reader *reader) {
    Context *ctx = reader->ctx;
    Manifest *manifest = reader->manifest;
    manifest->name = toml_get_word(ctx, reader->package, "name");
    if (!manifest->name.name) {
        if (!toml_get(reader->package, "name")) {
            diag_error(ctx, reader->package->span, "missing field `package.name`");
        }
        manifest->name.name = intern(ctx, "unnamed");
    } else if (!reader->published) {
        names_check(ctx, NAME_PACKAGE, manifest->name.name, manifest->name.span);
    }
    read_version(reader);
    const Edition *edition = read_edition(reader);
    manifest->edition = edition->year;
    read_rust_version(reader, edition);
    manifest->links = toml_get_word(ctx, reader->package, "links");
    if (reader->published) {
        return;
    }
    manifest->default_run = toml_get_word(ctx, reader->package, "default-run");
    check_inheritance(reader);
    const TomlEntry *project = toml_entry(reader->toml, "project");
    if (project && manifest->edition >= 2024) {
        diag_error(ctx, project->key_span, "`[project]` is `[package]` since the 2024 edition");
    }
}

static void read_workspace_keys(Reader *reader) {
    Context *ctx = reader->ctx;
    Loaded *loaded = reader->loaded;
    const Toml *workspace = toml_get(reader->toml, "workspace");
    loaded->is_root = workspace != NULL;
    Word pointer = toml_get_word(ctx, reader->package, "workspace");
    if (pointer.name && workspace) {
        diag_error(ctx, pointer.span,
                   "a manifest cannot have both `package.workspace` and `[workspace]`");
    } else if (pointer.name) {
        pointer.name = intern(ctx, path_resolve(ctx->arena, loaded->dir, pointer.name));
        loaded->root_pointer = pointer;
    }
    Word own = toml_get_word(ctx, reader->package, "resolver");
    Word shared = toml_get_word(ctx, workspace, "resolver");
    Word resolver = own.name ? own : shared;
    if (own.name && shared.name) {
        diag_error(ctx, own.span, "`resolver` cannot be in both `[workspace]` and `[package]`");
    } else if (resolver.name && strlen(resolver.name) == 1 && strchr("123", resolver.name[0])) {
        loaded->resolver = resolver.name[0] - '0';
    } else if (resolver.name) {
        Diag *diag = diag_error(ctx, resolver.span, "unknown `resolver` `%s`", resolver.name);
        diag_note(diag, "this version of ensign knows \"1\", \"2\" and \"3\"");
    }
}

static void read_virtual(Reader *reader) {
    static const char *const package_keys[] = {
        "badges",
        "features",
        "lib",
        "bin",
        "example",
        "test",
        "bench",
        "dependencies",
        "target",
        "lints",
        "hints",
        "dev-dependencies",
        "dev_dependencies",
        "build-dependencies",
        "build_dependencies",
    };
    reader->loaded->is_virtual = true;
    if (!reader->loaded->is_root) {
        Span start = {reader->toml->span.file, 0, 0};
        diag_error(reader->ctx, start, "`%s` has neither a `[package]` nor a `[workspace]`",
                   reader->manifest->path);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(package_keys); i++) {
        const TomlEntry *entry = toml_entry(reader->toml, package_keys[i]);
        if (entry) {
            diag_error(reader->ctx, entry->key_span,
                       "a virtual manifest cannot have a `%s` section", entry->key);
        }
    }
}

static void read_declarations(Reader *reader) {
    const Toml *root = NULL;
    if (declarations_inherit(reader->toml)) {
        if (!reader_root(reader, reader->package->span)) {
            return;
        }
        root = reader->root->toml;
    }
    declarations_read(reader->ctx, reader->toml, root, &reader->manifest->declarations);
}

void manifest_read(Loader *loader, const Toml *toml, Loaded *loaded) {
    Context *ctx = loader->ctx;
    Reader reader = {
        .ctx = ctx,
        .loader = loader,
        .loaded = loaded,
        .manifest = &loaded->manifest,
        .toml = toml,
        .package = manifest_package_table(toml),
        .published = loaded->manifest.brief,
    };
    size_t errors = diag_error_count(ctx);
    schema_check_unstable(ctx, toml);
    if (!reader.published && diag_error_count(ctx) == errors) {
        schema_check(ctx, toml);
    }
    if (diag_error_count(ctx) > errors) {
        return;
    }
    if (!reader.published) {
        read_workspace_keys(&reader);
    }
    loaded->manifest.native |= declarations_are_native(toml);
    if (!reader.package) {
        read_virtual(&reader);
        return;
    }
    read_package(&reader);
    deps_read(&reader);
    // A line that could not be read would make every feature that names it look wrong too.
    if (diag_error_count(ctx) == errors) {
        features_read(&reader);
    }
    if (!loaded->manifest.summary) {
        targets_read(&reader);
        read_declarations(&reader);
    }
}
