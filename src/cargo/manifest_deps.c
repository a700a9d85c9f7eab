// Dependency tables.
#include "base/path.h"
#include "cargo/reader.h"

#include <string.h>

// The keys of a dependency, the commonest first.
typedef enum Key {
    KEY_VERSION,
    KEY_OPTIONAL,
    KEY_DEFAULTS,
    KEY_FEATURES,
    KEY_PATH,
    KEY_WORKSPACE,
    KEY_PACKAGE,
    KEY_GIT,
    KEY_BRANCH,
    KEY_TAG,
    KEY_REV,
    KEY_REGISTRY,
    KEY_REGISTRY_INDEX,
    KEY_OLD_DEFAULTS,
    KEY_PUBLIC,
    KEY_COUNT,
} Key;

static const struct {
    const char *name;
    TomlKind kind;
} keys[KEY_COUNT] = {
    [KEY_VERSION] = {"version", TOML_STRING},
    [KEY_OPTIONAL] = {"optional", TOML_BOOLEAN},
    [KEY_DEFAULTS] = {"default-features", TOML_BOOLEAN},
    [KEY_FEATURES] = {"features", TOML_ARRAY},
    [KEY_PATH] = {"path", TOML_STRING},
    [KEY_WORKSPACE] = {"workspace", TOML_BOOLEAN},
    [KEY_PACKAGE] = {"package", TOML_STRING},
    [KEY_GIT] = {"git", TOML_STRING},
    [KEY_BRANCH] = {"branch", TOML_STRING},
    [KEY_TAG] = {"tag", TOML_STRING},
    [KEY_REV] = {"rev", TOML_STRING},
    [KEY_REGISTRY] = {"registry", TOML_STRING},
    [KEY_REGISTRY_INDEX] = {"registry-index", TOML_STRING},
    [KEY_OLD_DEFAULTS] = {"default_features", TOML_BOOLEAN},
    [KEY_PUBLIC] = {"public", TOML_BOOLEAN},
};

// One dependency as it is written. Each value that is there has the right type.
typedef struct Line {
    const TomlEntry *entry;
    const Toml *values[KEY_COUNT];
    const TomlEntry *unstable; // a key that only nightly Cargo knows
} Line;

static bool split_line(Context *ctx, const TomlEntry *entry, Line *line) {
    *line = (Line){.entry = entry};
    if (entry->value->kind == TOML_STRING) {
        line->values[KEY_VERSION] = entry->value;
        return true;
    }
    if (entry->value->kind != TOML_TABLE) {
        diag_error(ctx, entry->value->span,
                   "dependency `%s` must be a version like \"1.2\" or a table, not %s", entry->key,
                   toml_kind_name(entry->value->kind));
        return false;
    }
    bool ok = true;
    TOML_EACH (field, entry->value) {
        Key key = 0;
        while (key < KEY_COUNT &&
               (keys[key].name[0] != field->key[0] || strcmp(keys[key].name, field->key) != 0)) {
            key++;
        }
        if (key == KEY_COUNT) {
            line->unstable =
                str_has_word("artifact lib target base", field->key) ? field : line->unstable;
        } else if (toml_expect(ctx, field->value, keys[key].kind, field->key)) {
            line->values[key] = field->value;
        } else {
            ok = false;
        }
    }
    if (!line->values[KEY_DEFAULTS]) {
        line->values[KEY_DEFAULTS] = line->values[KEY_OLD_DEFAULTS];
    }
    return ok;
}

static bool flag(const Line *line, Key key, bool fallback) {
    return line->values[key] ? line->values[key]->boolean : fallback;
}

static bool conflict(Context *ctx, const Line *line, Key first, Key second) {
    if (!line->values[first] || !line->values[second]) {
        return false;
    }
    diag_error(ctx, line->values[second]->span, "dependency `%s` cannot have both `%s` and `%s`",
               line->entry->key, keys[first].name, keys[second].name);
    return true;
}

static bool check_line(Context *ctx, const Line *line) {
    const char *name = line->entry->key;
    if (line->unstable) {
        diag_error(ctx, line->unstable->key_span,
                   "`%s` in dependency `%s` is an unstable Cargo feature, which ensign does not "
                   "support",
                   line->unstable->key, name);
        return false;
    }
    if (!line->values[KEY_VERSION] && !line->values[KEY_PATH] && !line->values[KEY_GIT]) {
        diag_error(ctx, line->entry->key_span,
                   "dependency `%s` needs a `version`, a `path`, `git` or `workspace = true`",
                   name);
        return false;
    }
    for (Key key = KEY_BRANCH; key <= KEY_REV && !line->values[KEY_GIT]; key++) {
        if (line->values[key]) {
            diag_error(ctx, line->values[key]->span, "`%s` in dependency `%s` needs `git`",
                       keys[key].name, name);
            return false;
        }
    }
    static const Key rivals[][2] = {
        {KEY_GIT, KEY_REGISTRY},
        {KEY_GIT, KEY_REGISTRY_INDEX},
        {KEY_GIT, KEY_PATH},
        {KEY_BRANCH, KEY_TAG},
        {KEY_BRANCH, KEY_REV},
        {KEY_TAG, KEY_REV},
        {KEY_REGISTRY, KEY_REGISTRY_INDEX},
    };
    for (size_t i = 0; i < COUNT_OF(rivals); i++) {
        if (conflict(ctx, line, rivals[i][0], rivals[i][1])) {
            return false;
        }
    }
    return true;
}

static bool read_url(Context *ctx, SourceKind kind, const Toml *url, Source *source) {
    if (source_of_url(ctx, kind, url->text, source)) {
        return true;
    }
    Diag *diag = diag_error(ctx, url->span, "`%s` is not a URL", url->text);
    if (strchr(url->text, '@') && strchr(url->text, ':')) {
        diag_help(diag, "write `ssh://%s`", str_replace(ctx->arena, url->text, ":", "/"));
    }
    return false;
}

static bool read_registry(Loader *loader, const Toml *name, Source *source) {
    Context *ctx = loader->ctx;
    if (!names_check(ctx, NAME_REGISTRY, name->text, name->span)) {
        return false;
    }
    if (!loader_registry(loader, intern(ctx, name->text), source)) {
        Diag *diag = diag_error(ctx, name->span, "registry `%s` is not in Cargo's configuration",
                                name->text);
        diag_help(diag, "set `registries.%s.index` to its URL", name->text);
        return false;
    }
    return true;
}

static bool read_source(Loader *loader, const Line *line, const char *dir, Source *source) {
    Context *ctx = loader->ctx;
    const Toml *const *values = line->values;
    *source = (Source){.kind = SOURCE_REGISTRY};
    if ((values[KEY_REGISTRY] && !read_registry(loader, values[KEY_REGISTRY], source)) ||
        (values[KEY_REGISTRY_INDEX] &&
         !read_url(ctx, SOURCE_REGISTRY, values[KEY_REGISTRY_INDEX], source)) ||
        (values[KEY_GIT] && !read_url(ctx, SOURCE_GIT, values[KEY_GIT], source))) {
        return false;
    }
    for (Key key = KEY_BRANCH; key <= KEY_REV; key++) {
        if (values[key]) {
            source->ref_kind = intern(ctx, keys[key].name);
            source->ref = intern(ctx, values[key]->text);
        }
    }
    if (values[KEY_PATH]) {
        *source = source_of_path(ctx, path_resolve(&loader->scratch, dir, values[KEY_PATH]->text));
    }
    return true;
}

static void add_features(Context *ctx, const Line *line, bool published, Dep *dep) {
    const Toml *list = line->values[KEY_FEATURES];
    if (!list) {
        return;
    }
    vec_reserve(ctx->arena, &dep->features, list->array.len);
    VEC_EACH (const TomlRef, item, list->array) {
        const Toml *name = *item;
        // Some old crates ask for "", which Cargo drops when it reads the index.
        if (!toml_expect(ctx, name, TOML_STRING, "features") || (published && !name->text_len)) {
            continue;
        }
        if (strchr(name->text, '/') || str_starts_with(name->text, "dep:")) {
            Diag *diag = diag_error(ctx, name->span, "`%s` is not the name of a feature of `%s`",
                                    name->text, line->entry->key);
            diag_note(diag, "`/` and `dep:` can be used only under `[features]`");
        }
        Word word = {intern_slice(ctx, name->text, name->text_len), name->span};
        vec_push(ctx->arena, &dep->features, word);
    }
}

static bool read_line(Loader *loader, const Line *line, const char *dir, bool published, Dep *dep) {
    Context *ctx = loader->ctx;
    const Toml *version = line->values[KEY_VERSION];
    const Toml *package = line->values[KEY_PACKAGE];
    const Toml *defaults = line->values[KEY_DEFAULTS];
    dep->key = intern(ctx, line->entry->key);
    dep->package = package ? intern(ctx, package->text) : dep->key;
    dep->optional = flag(line, KEY_OPTIONAL, false);
    dep->default_features = flag(line, KEY_DEFAULTS, true);
    dep->req = version ? str_slice(ctx->arena, version->text, version->text_len) : NULL;
    dep->span = line->entry->key_span;
    dep->defaults_span = defaults ? defaults->span : dep->span;
    add_features(ctx, line, published, dep);

    const char *fault = version && !published ? version_req_check(dep->req) : NULL;
    if (fault) {
        diag_error(ctx, version->span, "invalid version requirement `%s` for `%s`: %s", dep->req,
                   dep->key, fault);
        return false;
    }
    return (published || !package || names_check(ctx, NAME_PACKAGE, dep->package, package->span)) &&
           check_line(ctx, line) && read_source(loader, line, dir, &dep->source);
}

bool deps_read_line(Loader *loader, const TomlEntry *entry, const char *dir, Dep *dep) {
    Line line;
    *dep = (Dep){0};
    return split_line(loader->ctx, entry, &line) && read_line(loader, &line, dir, false, dep);
}

void deps_check_shared(Context *ctx, const Toml *table) {
    TOML_EACH (entry, table) {
        Line line;
        if (!names_check(ctx, NAME_PACKAGE, entry->key, entry->key_span) ||
            !split_line(ctx, entry, &line)) {
            continue;
        }
        if (flag(&line, KEY_OPTIONAL, false) || flag(&line, KEY_PUBLIC, false)) {
            diag_error(ctx, entry->key_span, "workspace dependency `%s` cannot be %s", entry->key,
                       flag(&line, KEY_OPTIONAL, false) ? "optional" : "public");
        }
    }
}

// A member adds features to the workspace's line, and can turn default features on but not off.
static bool read_inherited(Reader *reader, const Line *own, Dep *dep) {
    Context *ctx = reader->ctx;
    const TomlEntry *entry = own->entry;
    if (!flag(own, KEY_WORKSPACE, false)) {
        diag_error(ctx, own->values[KEY_WORKSPACE]->span, "`workspace` cannot be false");
        return false;
    }
    const Toml *workspace = reader_root(reader, entry->key_span);
    const TomlEntry *shared = toml_entry(toml_get(workspace, "dependencies"), entry->key);
    if (workspace && !shared) {
        diag_error(ctx, entry->key_span, "`%s` is not in `workspace.dependencies` of `%s`",
                   entry->key, reader->root->path);
    }
    if (!shared || !deps_read_line(reader->loader, shared, reader->root->dir, dep)) {
        return false;
    }
    reader_get_dashed(reader, shared->value, "default-features", "default_features");
    dep->inherited = true;
    dep->span = entry->key_span;
    dep->optional = flag(own, KEY_OPTIONAL, false);
    add_features(ctx, own, false, dep);
    const Toml *defaults = own->values[KEY_DEFAULTS];
    if (defaults && defaults->boolean && !dep->default_features) {
        dep->default_features = true;
        dep->defaults_span = defaults->span;
    } else if (defaults && !defaults->boolean && dep->default_features &&
               reader->manifest->edition >= 2024) {
        Diag *diag = diag_error(ctx, defaults->span,
                                "`default-features = false` cannot override the workspace's");
        diag_label(diag, dep->defaults_span, "default features are on here");
        return false;
    }
    return true;
}

// Where the lines of a table apply.
typedef struct Scope {
    const TomlEntry *target; // NULL outside [target] tables
    const Condition *condition;
    bool hidden;
} Scope;

static void read_entry(Reader *reader, const TomlEntry *entry, DepKind kind, const Scope *scope) {
    Context *ctx = reader->ctx;
    Manifest *manifest = reader->manifest;
    Line line;
    Dep dep = {0};
    if ((!reader->published && !names_check(ctx, NAME_PACKAGE, entry->key, entry->key_span)) ||
        !split_line(ctx, entry, &line) ||
        !(line.values[KEY_WORKSPACE]
              ? read_inherited(reader, &line, &dep)
              : read_line(reader->loader, &line, manifest->dir, reader->published, &dep))) {
        return;
    }
    if (line.values[KEY_OLD_DEFAULTS] && !dep.inherited) {
        reader_get_dashed(reader, entry->value, "default-features", "default_features");
    }
    if (dep.source.registry) {
        reader->loaded->hash = hash_text(reader->loaded->hash, dep.source.canonical);
    }
    if (dep.optional && kind == DEP_DEV) {
        diag_error(ctx, entry->key_span, "dev-dependency `%s` cannot be optional", entry->key);
    }
    // In a package that was fetched, a path means "from the same place".
    const Source *origin = reader->loaded->origin;
    if (origin && dep.source.kind == SOURCE_PATH) {
        vec_push(ctx->arena, &reader->loaded->nested, dep.source.location);
        dep.source = *origin;
        dep.source.commit = dep.source.text = NULL;
    }
    dep.kind = kind;
    dep.condition = scope->condition;
    dep.hidden = scope->hidden;
    // Only a dependency that a global switches can do without Cargo's knowing of it.
    manifest->native |= dep.hidden && (dep.optional || !dep.condition->names_global);
    vec_push(ctx->arena, &manifest->deps, dep);
}

typedef struct Table {
    const Toml *lines;
    DepKind kind;
    Scope scope;
} Table;
typedef VEC(Table) TableList;

static void find_tables(Reader *reader, const Toml *parent, Scope scope, TableList *tables) {
    Context *ctx = reader->ctx;
    const Toml *found[] = {
        [DEP_NORMAL] = toml_get(parent, "dependencies"),
        [DEP_BUILD] = reader_get_dashed(reader, parent, "build-dependencies", "build_dependencies"),
        [DEP_DEV] = reader->published
                        ? NULL
                        : reader_get_dashed(reader, parent, "dev-dependencies", "dev_dependencies"),
    };
    if (scope.target && (found[DEP_NORMAL] || found[DEP_BUILD] || !reader->published)) {
        scope.condition = condition_parse(ctx, scope.target->key, scope.target->key_span);
        if (!scope.condition) {
            return;
        }
    }
    for (DepKind kind = DEP_NORMAL; kind <= DEP_DEV; kind++) {
        if (toml_expect(ctx, found[kind], TOML_TABLE, "dependencies")) {
            vec_push(&reader->loader->scratch, tables, (Table){found[kind], kind, scope});
        }
    }
}

static void find_target_tables(Reader *reader, const Toml *targets, bool hidden,
                               TableList *tables) {
    TOML_EACH (target, targets) {
        if (toml_expect(reader->ctx, target->value, TOML_TABLE, target->key)) {
            find_tables(reader, target->value, (Scope){target, NULL, hidden}, tables);
        }
    }
}

static void check_one_source_each(Reader *reader) {
    Map first = {0};
    VEC_EACH (const Dep, dep, reader->manifest->deps) {
        const Dep *other = map_get(&first, dep->key);
        if (!other) {
            map_put(&reader->loader->scratch, &first, dep->key, dep);
        } else if (!source_eq(&other->source, &dep->source)) {
            Diag *diag = diag_error(reader->ctx, dep->span,
                                    "dependency `%s` has two different sources", dep->key);
            diag_label(diag, other->span, "the other one");
        }
    }
}

void deps_read(Reader *reader) {
    TableList tables = {0};
    find_tables(reader, reader->toml, (Scope){0}, &tables);
    find_target_tables(reader, toml_get_table(reader->ctx, reader->toml, "target"), false, &tables);
    find_target_tables(reader, manifest_portable_table(reader->toml, "target"), true, &tables);

    size_t count = 0;
    VEC_EACH (const Table, table, tables) {
        count += table->lines->table.len;
    }
    vec_reserve(reader->ctx->arena, &reader->manifest->deps, count);
    VEC_EACH (const Table, table, tables) {
        TOML_EACH (entry, table->lines) {
            read_entry(reader, entry, table->kind, &table->scope);
        }
    }
    if (!reader->published && tables.len > 1) {
        check_one_source_each(reader);
    }
}

const char *dep_table_name(DepKind kind) {
    static const char *const names[] = {[DEP_NORMAL] = "dependencies",
                                        [DEP_BUILD] = "build-dependencies",
                                        [DEP_DEV] = "dev-dependencies"};
    return names[kind];
}
