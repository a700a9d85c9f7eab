#include "explain/pattern.h"

#include "base/diag.h"
#include "explain/form.h"
#include "explain/outline.h"

#include <string.h>

static PatternField field_named(const char *name) {
    static const char *const names[][2] = {
        [PATTERN_PACKAGE] = {"p", "package"},
        [PATTERN_LICENSE] = {"l", "license"},
        [PATTERN_REPOSITORY] = {"r", "repository"},
        [PATTERN_FEATURES] = {"f", "features"},
        [PATTERN_LIB] = {"lib", "lib"},
        [PATTERN_SIDE] = {"s", "side"},
        [PATTERN_GLOBALS] = {"g", "globals"},
    };
    for (PatternField field = PATTERN_PACKAGE; field < COUNT_OF(names); field++) {
        if (str_eq(name, names[field][0]) || str_eq(name, names[field][1])) {
            return field;
        }
    }
    return PATTERN_TEXT;
}

static bool refuse(Context *ctx, const char *pattern, const char *cause) {
    Diag *diag = diag_error(ctx, NO_SPAN, "tree format `%s` not valid: %s", pattern, cause);
    diag_help(diag, "use `json`, `dot`, or text with {p}, {l}, {r}, {f}, {lib}, {s} and {g}; "
                    "a brace itself is written twice");
    return false;
}

bool pattern_parse(Context *ctx, const char *text, Pattern *pattern) {
    Arena *arena = ctx->arena;
    for (const char *at = text; *at;) {
        size_t plain = strcspn(at, "{}");
        if (plain || at[0] == at[1]) {
            PatternPiece piece = {PATTERN_TEXT, str_slice(arena, at, plain ? plain : 1)};
            vec_push(arena, pattern, piece);
            at += plain ? plain : 2;
            continue;
        }
        const char *end = strchr(at, '}');
        if (!end || end == at) {
            return refuse(ctx, text, end ? "unexpected `}`" : "expected `}`");
        }
        const char *name = str_slice(arena, at + 1, (size_t)(end - at - 1));
        PatternField field = field_named(name);
        if (field == PATTERN_TEXT) {
            return refuse(ctx, text, str_format(arena, "unsupported pattern `%s`", name));
        }
        vec_push(arena, pattern, (PatternPiece){.field = field});
        at = end + 1;
    }
    return true;
}

bool pattern_has(Pattern pattern, PatternField field) {
    VEC_EACH (const PatternPiece, piece, pattern) {
        if (piece->field == field) {
            return true;
        }
    }
    return false;
}

const char *pattern_package(Arena *arena, const Node *node) {
    return str_format(arena, "%s%s%s", form_package(arena, node->package),
                      manifest_is_proc_macro(node->manifest) ? " (proc-macro)" : "",
                      form_source(arena, node->package));
}

// Planning has no use for these keys, so the manifest is read again.
static const char *package_key(Context *ctx, const Manifest *manifest, const char *key) {
    const Toml *package = toml_get(manifest_standalone(ctx, ctx->arena, manifest), "package");
    const Toml *value = toml_get(package, key);
    return value && value->kind == TOML_STRING ? value->text : "";
}

static const char *expand_piece(Context *ctx, const PatternPiece *piece, const Node *node) {
    Arena *arena = ctx->arena;
    switch (piece->field) {
    case PATTERN_TEXT:
        break;
    case PATTERN_PACKAGE:
        return pattern_package(arena, node);
    case PATTERN_LICENSE:
        return package_key(ctx, node->manifest, "license");
    case PATTERN_REPOSITORY:
        return package_key(ctx, node->manifest, "repository");
    case PATTERN_FEATURES:
        return str_join(arena, node_features(arena, node), ",");
    case PATTERN_LIB: {
        const Target *lib = manifest_lib(node->manifest);
        return lib ? str_replace(arena, lib->name, "-", "_") : "";
    }
    case PATTERN_SIDE:
        return side_name(node->side);
    case PATTERN_GLOBALS:
        return str_join(arena, form_values(arena, node), ",");
    }
    return piece->text;
}

const char *pattern_expand(Context *ctx, Pattern pattern, const Node *node) {
    Buf line = {.arena = ctx->arena};
    VEC_EACH (const PatternPiece, piece, pattern) {
        const char *text = expand_piece(ctx, piece, node);
        // The user's own text may have tabs and colours in it; a manifest's may not.
        buf_add(&line, piece->field == PATTERN_TEXT ? text : form_line(ctx->arena, text));
    }
    return buf_text(&line);
}
