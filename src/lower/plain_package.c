#include "lower/plain_package.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "lower/form.h"
#include "lower/plain_source.h"
#include "syntax/rust.h"

#include <string.h>

#define GENERATED_SCRIPT "build-globals.rs"

typedef struct Packer {
    Context *ctx;
    Arena *arena;
    Replica *replica;
    const Manifest *manifest;
    Toml *toml;
    RewriteGlobalList globals;
    Map seen; // files, by path
} Packer;

static void convert_conditions(const Packer *packer) {
    Toml *targets = toml_get(packer->toml, "target");
    for (uint32_t i = targets ? targets->table.len : 0; i-- > 0;) {
        TomlEntry *entry = &targets->table.items[i];
        const char *key = plain_condition(packer->ctx, packer->manifest, entry->key);
        // Two keys may come out the same; Cargo takes any spacing.
        while (!str_eq(key, entry->key) && toml_get(targets, key)) {
            key = str_format(packer->arena, "cfg( %s", key + strlen("cfg("));
        }
        toml_rename(targets, entry, key);
    }
}

static void declare_cfgs(const Packer *packer) {
    Arena *arena = packer->arena;
    Toml *lints = toml_ensure_table(arena, toml_ensure_table(arena, packer->toml, "lints"), "rust");
    Toml *level = toml_get(lints, "unexpected_cfgs");
    Toml *lint = toml_ensure_table(arena, lints, "unexpected_cfgs");
    if (lint != level) {
        toml_set(arena, lint, "level", level ? level : toml_new_string(arena, "warn"));
    }
    StrList specs = {0};
    VEC_EACH (const Global, global, packer->manifest->declarations.globals) {
        form_add_check_cfgs(packer->ctx, global, &specs);
    }
    VEC_EACH (const Str, spec, specs) {
        toml_add_string(arena, lint, "check-cfg", *spec);
    }
}

static void add_default_features(const Packer *packer, const Global *global,
                                 const GlobalDefault *each) {
    Arena *arena = packer->arena;
    VEC_EACH (const Word, value, each->values) {
        const Effect *effect = global_effect(global, value->name);
        if (!effect || !effect->features.len) {
            continue;
        }
        if (global->defaults.len > 1) {
            diag_warning(packer->ctx, value->span,
                         "plain Cargo cannot turn features on for some platforms: it gives all of "
                         "them those of the plain default");
        }
        Toml *features = toml_ensure_table(arena, packer->toml, "features");
        if (!each->condition && !toml_get(features, DEFAULT_VALUES_FEATURE)) {
            toml_add_string(arena, features, "default", DEFAULT_VALUES_FEATURE);
        }
        for (uint32_t i = 0; !each->condition && i < effect->features.len; i++) {
            toml_add_string(arena, features, DEFAULT_VALUES_FEATURE,
                            effect->features.items[i].name);
        }
    }
}

static void convert_manifest(Packer *packer) {
    convert_conditions(packer);
    declare_cfgs(packer);
    VEC_EACH (const Global, global, packer->manifest->declarations.globals) {
        RewriteGlobal declared = {global};
        VEC_EACH (const GlobalDefault, each, global->defaults) {
            add_default_features(packer, global, each);
            declared.values.len = 0;
            VEC_EACH (const Word, value, each->values) {
                vec_push(packer->arena, &declared.values, value->name);
            }
        }
        vec_push(packer->arena, &packer->globals, declared);
        if (!global->defaults.len) {
            diag_warning(packer->ctx, global->name.span,
                         "`%s` has no default, so plain Cargo builds this package with no value",
                         global->name.name);
        }
    }
}

static void put_text(const Packer *packer, const char *path, Buf text) {
    ReplicaFile *file = replica_file(packer->replica, path);
    file->text = text.data;
    file->len = text.len;
}

// Converts a file and all that it names. A file that a target reaches is `checked` for errors too.
// Returns whether any of them reads Cargo's variables for cfgs.
static bool convert_from(Packer *packer, const char *first, bool checked) {
    Arena *arena = packer->arena;
    bool reads_cfgs = false;
    VEC(SourceText) queue = {0};
    vec_push(arena, &queue, (SourceText){.path = first});
    for (uint32_t i = 0; i < queue.len; i++) {
        SourceText source = queue.items[i];
        Name path = intern(packer->ctx, source.path);
        if (map_get(&packer->seen, path) || !path_beneath(path, packer->manifest->dir)) {
            continue;
        }
        map_put(arena, &packer->seen, path, path);
        source.text = fs_read(arena, path, &source.len);
        if (!source.text) {
            continue;
        }
        reads_cfgs |= strstr(source.text, "CARGO_CFG_") != NULL;
        Rewritten rewritten = rewrite_source(packer->ctx, source, packer->globals);
        for (uint32_t k = 0; checked && k < rewritten.errors.len; k++) {
            vec_push(arena, &packer->ctx->diags, rewritten.errors.items[k]);
        }
        SourceEditList edits = plain_source_edits(packer->ctx, packer->manifest, source);
        if (edits.len) {
            put_text(packer, path, rewrite_apply(arena, source, edits));
        }
        VEC_EACH (const SourceLink, link, rewritten.links) {
            const char *named = link->variable
                                    ? str_concat(arena, packer->manifest->dir, link->path, NULL)
                                    : link->path;
            if (!link->variable || str_eq(link->variable, "CARGO_MANIFEST_DIR")) {
                SourceText next = {path_resolve(arena, path_parent(arena, path), named)};
                next.markdown = link->markdown;
                vec_push(arena, &queue, next);
            }
        }
    }
    return reads_cfgs;
}

static bool belongs_to_package(Arena *arena, const char *dir) {
    return fs_is_visible(arena, dir) && !fs_exists(path_join(arena, dir, "Cargo.toml")) &&
           !fs_exists(path_join(arena, dir, "CACHEDIR.TAG"));
}

// Macros can name modules that no link leads to.
static void convert_the_rest(Packer *packer) {
    StrList paths = fs_find(packer->arena, packer->manifest->dir, "*.rs", belongs_to_package);
    VEC_EACH (const Str, path, paths) {
        convert_from(packer, *path, false);
    }
}

// Where the first statement of `fn main` goes, after any inner attributes; 0 if there is none.
static uint32_t start_of_main(Arena *arena, SourceText script) {
    RustTokens tokens = rust_tokenize(arena, script.text, script.len);
    uint32_t at = 0;
    while (at < tokens.len && !(rust_is(&tokens, at, "fn") && rust_is(&tokens, at + 1, "main"))) {
        at = rust_skip(&tokens, at);
    }
    while (at < tokens.len && !rust_is(&tokens, at, "{")) {
        at = rust_skip(&tokens, at);
    }
    while (rust_is(&tokens, at + 1, "#") && rust_is(&tokens, at + 2, "!")) {
        at = rust_skip(&tokens, at + 3) - 1;
    }
    return rust_at(&tokens, at).end;
}

static void add_prologue(const Packer *packer) {
    Arena *arena = packer->arena;
    SourceText script = {packer->manifest->build_script};
    if (!script.path) {
        script.path = path_join(arena, packer->manifest->dir, GENERATED_SCRIPT);
        script.text = "fn main() { println!(\"cargo:rerun-if-changed=" GENERATED_SCRIPT "\"); }\n";
        script.len = strlen(script.text);
        Toml *package = toml_ensure_table(arena, packer->toml, "package");
        toml_set_string(arena, package, "build", GENERATED_SCRIPT);
        if (toml_get(package, "include")) {
            toml_add_string(arena, package, "include", "/" GENERATED_SCRIPT);
        }
    } else if (replica_find(packer->replica, script.path)) {
        script.text = replica_find(packer->replica, script.path)->text;
        script.len = replica_find(packer->replica, script.path)->len;
    } else {
        script.text = fs_read(arena, script.path, &script.len);
    }
    uint32_t at = script.text ? start_of_main(arena, script) : 0;
    if (!at) {
        diag_warning(packer->ctx, NO_SPAN,
                     "found no `fn main` in `%s`, so plain Cargo will not give it the variables of "
                     "the default values",
                     script.path);
        return;
    }
    SourceEdit edit = {
        at, at, str_concat(arena, " ", plain_script_prologue(arena, packer->manifest), NULL)};
    put_text(packer, script.path, rewrite_apply(arena, script, (SourceEditList){&edit, 1, 1}));
}

static bool defaults_set_variables(const Manifest *manifest) {
    bool found = false;
    VEC_EACH (const Global, global, manifest->declarations.globals) {
        VEC_EACH (const GlobalDefault, each, global->defaults) {
            VEC_EACH (const Word, value, each->values) {
                const Effect *effect = global_effect(global, value->name);
                found |= effect && effect->env.len;
            }
        }
    }
    return found;
}

bool plain_package(Replica *replica, const Manifest *manifest) {
    Context *ctx = replica->site->ctx;
    size_t errors = diag_error_count(ctx);
    if (!manifest->declarations.globals.len) {
        return true;
    }
    Packer packer = {ctx, ctx->arena, replica, manifest,
                     replica_find(replica, manifest->path)->toml};
    convert_manifest(&packer);
    bool reads_cfgs = manifest->build_script && convert_from(&packer, manifest->build_script, true);
    VEC_EACH (const Target, target, manifest->targets) {
        convert_from(&packer, target->path, true);
    }
    convert_the_rest(&packer);
    if (reads_cfgs || defaults_set_variables(manifest)) {
        add_prologue(&packer);
    }
    return diag_error_count(ctx) == errors;
}
