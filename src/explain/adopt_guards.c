// Whatever might keep a guard from being compiled must end up in its condition: a missed guard
// costs little, but a missed condition would have `adopt` forbid builds that work.
#include "explain/adopt_guards.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "syntax/rust.h"

#include <string.h>

// Of brackets and modules together.
#define MAX_NESTING 256
// A file may be included many times over, under different conditions.
#define MAX_VISITS 50000

// A condition, and the ones around it. NULL always holds.
typedef struct Scope Scope;
struct Scope {
    const Scope *outer;
    CfgExpr condition;
};

typedef struct Finder {
    Context *ctx;
    GuardList guards;
    uint32_t visits;
} Finder;

typedef struct File File;
struct File {
    Finder *finder;
    const File *parent;
    const char *path;
    uint64_t inode;
    RustTokens tokens;
    FileId id; // 0 until a guard is found
};

// Where the walk is.
typedef struct Position {
    const Scope *scope;
    const char *module_dir; // where `mod name;` looks
    const char *path_dir;   // where `#[path]` starts
    int nesting;
} Position;

static void walk(File *file, uint32_t at, uint32_t end, Position around);
static void walk_file(Finder *finder, const File *parent, const char *path, Position position);

Name guard_feature(Cfg atom) {
    return str_eq(atom.name, "feature") ? atom.value : NULL;
}

static Arena *arena_of(const File *file) {
    return file->finder->ctx->arena;
}

static bool is(const File *file, uint32_t at, const char *text) {
    return rust_is(&file->tokens, at, text);
}

static bool is_kind(const File *file, uint32_t at, RustKind kind) {
    return rust_at(&file->tokens, at).kind == kind;
}

static uint32_t closer_of(const File *file, uint32_t opener) {
    return rust_at(&file->tokens, opener).partner;
}

// The first `separator` from `at` on that is in no deeper bracket, or `end`.
static uint32_t find(const File *file, uint32_t at, uint32_t end, const char *separator) {
    while (at < end && !is(file, at, separator)) {
        at = rust_skip(&file->tokens, at);
    }
    return at < end ? at : end;
}

static const char *name_at(const File *file, uint32_t at) {
    const char *text = rust_text(arena_of(file), &file->tokens, at);
    return str_starts_with(text, "r#") ? text + 2 : text;
}

static CfgExpr atom(Context *ctx, const char *name, const char *value) {
    return (CfgExpr){CFG_ATOM, {intern(ctx, name), value ? intern(ctx, value) : NULL}};
}

static CfgExpr unknown(const File *file, const char *what) {
    return atom(file->finder->ctx, GUARD_UNKNOWN, what);
}

static CfgExpr negation(Arena *arena, CfgExpr operand) {
    CfgExpr expr = {CFG_NOT};
    vec_push(arena, &expr.operands, operand);
    return expr;
}

static const Scope *narrow(Arena *arena, const Scope *outer, CfgExpr condition) {
    return arena_copy(arena, &(Scope){outer, condition}, sizeof(Scope));
}

// predicate = ( "all" / "any" / "not" ) "(" … ")" / "true" / "false" / name [ "=" string ]
static CfgExpr read_predicate(const File *file, uint32_t at, uint32_t end, int depth) {
    Context *ctx = file->finder->ctx;
    bool list = is(file, at, "all") || is(file, at, "any");
    if ((list || is(file, at, "not")) && is(file, at + 1, "(") && depth < CFG_MAX_DEPTH) {
        CfgExpr expr = {is(file, at, "all") ? CFG_ALL : CFG_ANY};
        end = closer_of(file, at + 1);
        for (uint32_t from = at + 2, to = 0; from < end; from = to + 1) {
            to = find(file, from, end, ",");
            CfgExpr operand = read_predicate(file, from, to, depth + 1);
            vec_push(ctx->arena, &expr.operands, operand);
        }
        return list ? expr : negation(ctx->arena, expr);
    }
    if (end == at + 1 && (is(file, at, "true") || is(file, at, "_") || is(file, at, "false"))) {
        return (CfgExpr){is(file, at, "false") ? CFG_ANY : CFG_ALL};
    }
    const char *value =
        is(file, at + 1, "=") ? rust_string(ctx->arena, &file->tokens, at + 2) : NULL;
    if (is_kind(file, at, RUST_IDENT) && end == at + (value ? 3 : 1)) {
        return atom(ctx, name_at(file, at), value);
    }
    // Two such conditions are not the same one, so each is named after its own text.
    uint32_t start = rust_at(&file->tokens, at).start;
    uint32_t stop = end > at ? rust_at(&file->tokens, end - 1).end : start;
    return unknown(file, str_slice(ctx->arena, file->tokens.text + start, stop - start));
}

// The scope of an item with the attribute whose `[` is at `opener`.
static const Scope *apply_attribute(const File *file, uint32_t opener, const Scope *scope) {
    Arena *arena = arena_of(file);
    uint32_t name = opener + 1;
    if (is(file, name, "test") || is(file, name, "bench")) {
        return narrow(arena, scope, atom(file->finder->ctx, "test", NULL));
    }
    if (!is(file, name + 1, "(") || !(is(file, name, "cfg") || is(file, name, "cfg_attr"))) {
        return scope;
    }
    uint32_t end = closer_of(file, name + 1);
    uint32_t comma = find(file, name + 2, end, ",");
    if (is(file, name, "cfg")) {
        return narrow(arena, scope, read_predicate(file, name + 2, comma, 0));
    }
    // Where `cfg_attr` brings another condition or another file, only the plain item is followed.
    bool diverts = find(file, comma, end, "cfg") < end || find(file, comma, end, "path") < end ||
                   find(file, comma, end, "cfg_attr") < end;
    return diverts ? narrow(arena, scope, negation(arena, read_predicate(file, name + 2, comma, 0)))
                   : scope;
}

static bool names_feature(const CfgExpr *expr) {
    VEC_EACH (const CfgExpr, operand, expr->operands) {
        if (names_feature(operand)) {
            return true;
        }
    }
    return expr->op == CFG_ATOM && guard_feature(expr->atom);
}

static void add_guard(File *file, uint32_t name, const Scope *scope) {
    Context *ctx = file->finder->ctx;
    CfgExpr condition = {CFG_ALL};
    for (; scope; scope = scope->outer) {
        vec_push(ctx->arena, &condition.operands, scope->condition);
    }
    if (names_feature(&condition)) {
        file->id = file->id ? file->id : source_add(ctx, file->path, NULL, 0);
        Span span = {file->id, rust_at(&file->tokens, name).start,
                     rust_at(&file->tokens, name + 1).end};
        vec_push(ctx->arena, &file->finder->guards, (Guard){span, condition});
    }
}

// Macros that write the guards for a list of features, from mutually_exclusive_features and
// esp-build. False for any other.
static bool add_listed_guard(File *file, uint32_t name, const Scope *scope) {
    Context *ctx = file->finder->ctx;
    bool both = is(file, name, "exactly_one_of") || is(file, name, "assert_unique_used_features");
    bool at_least = both || is(file, name, "assert_used_features");
    bool at_most =
        both || is(file, name, "none_or_one_of") || is(file, name, "assert_unique_features");
    CfgExpr listed = {CFG_ANY};
    CfgExpr refused = {CFG_ANY};
    for (uint32_t at = name + 3; (at_least || at_most) && at < closer_of(file, name + 2); at += 2) {
        const char *feature = rust_string(ctx->arena, &file->tokens, at);
        if (!feature) {
            return false;
        }
        CfgExpr clash = {CFG_ALL};
        vec_push(ctx->arena, &clash.operands, atom(ctx, "feature", feature));
        vec_push(ctx->arena, &clash.operands, listed);
        vec_push(ctx->arena, &listed.operands, clash.operands.items[0]);
        if (at_most) {
            vec_push(ctx->arena, &refused.operands, clash);
        }
    }
    if (at_least) {
        vec_push(ctx->arena, &refused.operands, negation(ctx->arena, listed));
    }
    if (listed.operands.len) {
        add_guard(file, name, narrow(ctx->arena, scope, refused));
    }
    return listed.operands.len > 0;
}

// Walks one branch of a choice, and rules it out for the branches after it.
static void walk_branch(File *file, uint32_t from, uint32_t to, CfgExpr condition, Position *rest) {
    Arena *arena = arena_of(file);
    Position inside = *rest;
    inside.scope = narrow(arena, rest->scope, condition);
    walk(file, from, to, inside);
    rest->scope = narrow(arena, rest->scope, negation(arena, condition));
}

// cfg_if! { if #[cfg(A)] { … } else if #[cfg(B)] { … } else { … } }
static void walk_cfg_if(File *file, uint32_t at, uint32_t end, Position rest) {
    while (at < end && is(file, at, "if") && is(file, at + 3, "cfg") && is(file, at + 4, "(")) {
        uint32_t close = closer_of(file, at + 4);
        if (find(file, at + 5, close, ",") + 1 < close) {
            return; // with several predicates, its versions differ on what the next branch needs
        }
        uint32_t body = rust_skip(&file->tokens, at + 2);
        CfgExpr condition = read_predicate(file, at + 5, find(file, at + 5, close, ","), 0);
        at = rust_skip(&file->tokens, body);
        walk_branch(file, body, at++, condition, &rest);
    }
    walk(file, at, end, rest);
}

// cfg_select! { A => { … } B => expression, _ => { … } }
static void walk_cfg_select(File *file, uint32_t at, uint32_t end, Position rest) {
    while (at < end) {
        uint32_t arrow = find(file, at, end, ">");
        if (arrow == end || arrow == at) {
            return;
        }
        uint32_t after = is(file, arrow + 1, "{") ? rust_skip(&file->tokens, arrow + 1)
                                                  : find(file, arrow, end, ",");
        walk_branch(file, arrow + 1, after, read_predicate(file, at, arrow - 1, 0), &rest);
        at = after + is(file, after, ",");
    }
}

static void walk_macro(File *file, uint32_t name, Position position) {
    Arena *arena = arena_of(file);
    uint32_t first = name + 3;
    uint32_t end = closer_of(file, name + 2);
    const char *included =
        is(file, name, "include") ? rust_string(arena, &file->tokens, first) : NULL;
    // No macro has the second name, as rkyv spells it; the build fails all the same.
    if (is(file, name, "compile_error") || is(file, name, "compiler_error")) {
        add_guard(file, name, position.scope);
    } else if (is(file, name, "cfg_if")) {
        walk_cfg_if(file, first, end, position);
    } else if (is(file, name, "cfg_select")) {
        walk_cfg_select(file, first, end, position);
    } else if (included) {
        const char *path = path_join(arena, path_parent(arena, file->path), included);
        position.module_dir = position.path_dir = path_parent(arena, path);
        walk_file(file->finder, file, path, position);
    } else if (!add_listed_guard(file, name, position.scope) &&
               !strstr(name_at(file, name), "quote")) {
        // Nothing in another macro can be adopted, so only its own conditions are of interest.
        position.scope =
            narrow(arena, NULL, unknown(file, str_format(arena, "%s!", name_at(file, name))));
        walk(file, first, end, position);
    }
}

// `mod name;` or `mod name { … }`, perhaps with `#[path]`.
static void walk_module(File *file, uint32_t name, const char *path, Position position) {
    Arena *arena = arena_of(file);
    const char *place = path ? path_join(arena, position.path_dir, path)
                             : path_join(arena, position.module_dir, name_at(file, name));
    position.module_dir = position.path_dir = place;
    if (is(file, name + 1, "{")) {
        walk(file, name + 2, closer_of(file, name + 1), position);
        return;
    }
    const char *found = path ? place : str_format(arena, "%s.rs", place);
    found = path || fs_is_file(found) ? found : path_join(arena, place, "mod.rs");
    position.path_dir = path_parent(arena, found);
    position.module_dir = path ? position.path_dir : place;
    walk_file(file->finder, file, found, position);
}

static bool is_macro_call(const File *file, uint32_t at) {
    return is_kind(file, at, RUST_IDENT) && is(file, at + 1, "!") &&
           is_kind(file, at + 2, RUST_OPEN);
}

// Walks what starts at `at`, and returns the index of its last token or opening bracket.
static uint32_t walk_piece(File *file, uint32_t at, const char *path, Position position) {
    if (is(file, at, "macro_rules") && is(file, at + 1, "!")) {
        return at + 3; // its guards are for those who call it
    }
    if (is_macro_call(file, at)) {
        walk_macro(file, at, position);
        return at + 2;
    }
    if (is(file, at, "mod") && (is(file, at + 2, ";") || is(file, at + 2, "{"))) {
        walk_module(file, at + 1, path, position);
        return at + 2;
    }
    if (is_kind(file, at, RUST_OPEN)) {
        walk(file, at + 1, closer_of(file, at), position);
    }
    return at;
}

// An item is taken to last until a `;` or a block, and so a field or a match arm too long. That
// only adds to the conditions of what follows it.
static void walk(File *file, uint32_t at, uint32_t end, Position around) {
    if (++around.nesting > MAX_NESTING) {
        return;
    }
    Position item = around;
    const char *path = NULL;
    while (at < end) {
        if (is(file, at, "#") && is(file, at + 1, "!") && is(file, at + 2, "[")) {
            at += 2;
            item.scope = around.scope = apply_attribute(file, at, around.scope);
        } else if (is(file, at, "#") && is(file, at + 1, "[")) {
            item.scope = apply_attribute(file, ++at, item.scope);
            path = is(file, at + 1, "path") ? rust_string(arena_of(file), &file->tokens, at + 3)
                                            : path;
        } else {
            at = walk_piece(file, at, path, item);
            uint32_t next = rust_skip(&file->tokens, at);
            bool goes_on =
                is(file, next, "else") ||
                (is_kind(file, next, RUST_PUNCT) && !is(file, next, "#") && !is(file, next, "::"));
            if (is(file, at, ";") || (is(file, at, "{") && !goes_on)) {
                item = around;
                path = NULL;
            }
        }
        at = rust_skip(&file->tokens, at);
    }
}

static void walk_file(Finder *finder, const File *parent, const char *path, Position position) {
    File file = {finder, parent, path, fs_info(path).inode};
    for (; parent; parent = parent->parent) {
        if (parent->inode == file.inode) {
            return;
        }
    }
    Arena scratch = {0};
    size_t len = 0;
    const char *text = ++finder->visits <= MAX_VISITS ? fs_read(&scratch, path, &len) : NULL;
    if (text) {
        file.tokens = rust_tokenize(&scratch, text, len);
        walk(&file, 0, file.tokens.len, position);
    }
    arena_free(&scratch);
}

static void walk_crate(Finder *finder, const char *root, WordList required_features) {
    Context *ctx = finder->ctx;
    const char *dir = path_parent(ctx->arena, root);
    Position position = {.module_dir = dir, .path_dir = dir};
    VEC_EACH (const Word, feature, required_features) {
        const char *name = strchr(feature->name, '/') ? GUARD_UNKNOWN : "feature";
        position.scope = narrow(ctx->arena, position.scope, atom(ctx, name, feature->name));
    }
    walk_file(finder, NULL, root, position);
}

GuardList guards_find(Context *ctx, const Manifest *manifest) {
    Finder finder = {.ctx = ctx};
    VEC_EACH (const Target, target, manifest->targets) {
        if (target->kind == TARGET_LIB || target->kind == TARGET_BIN) {
            walk_crate(&finder, target->path,
                       target->kind == TARGET_BIN ? target->required_features : (WordList){0});
        }
    }
    if (manifest->build_script) {
        walk_crate(&finder, manifest->build_script, (WordList){0});
    }
    if (finder.visits > MAX_VISITS) {
        diag_warning(ctx, NO_SPAN, "`%s` has more than %d modules; the rest were not searched",
                     manifest->name.name, MAX_VISITS);
    }
    return finder.guards;
}
