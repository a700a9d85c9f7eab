#include "lower/plain_source.h"

#include "base/diag.h"
#include "base/text.h"
#include "lower/form.h"
#include "syntax/rust_shape.h"

#include <string.h>

typedef struct Editor {
    Context *ctx;
    Arena *arena;
    const Manifest *manifest;
    SourceText source;
    SourceEditList edits;
} Editor;

static const char *atom(Arena *arena, const char *name, const char *value) {
    return value ? str_format(arena, "%s = %s", name, text_rust_string(arena, value)) : name;
}

static const char *combine(Arena *arena, const char *op, StrList operands) {
    return operands.len == 1 ? operands.items[0]
                             : str_format(arena, "%s(%s)", op, str_join(arena, operands, ", "));
}

// The predicate within `cfg(…)`. A target's name has none.
static const char *predicate_of(Editor *editor, const Condition *condition) {
    if (!condition->expr) {
        Diag *diag = diag_error(editor->ctx, condition->span,
                                "a default for a target's name cannot be published");
        diag_help(diag,
                  "describe the platform with `cfg(…)`, which plain Cargo can test in source");
        return "any()";
    }
    const char *open = strchr(condition->text, '(');
    return str_slice(editor->arena, open + 1, (size_t)(strrchr(open, ')') - open - 1));
}

// Where `value` is a default: each item is a predicate, or "" for everywhere.
static StrList default_platforms(Editor *editor, const Global *global, const char *value) {
    Arena *arena = editor->arena;
    StrList platforms = {0};
    StrList earlier = {0}; // negated
    VEC_EACH (const GlobalDefault, each, global->defaults) {
        const char *own = each->condition ? predicate_of(editor, each->condition) : NULL;
        if (strlist_has(word_names(arena, each->values), value)) {
            StrList terms = {0};
            strlist_extend(arena, &terms, earlier);
            if (own) {
                vec_push(arena, &terms, own);
            }
            vec_push(arena, &platforms, terms.len ? combine(arena, "all", terms) : "");
        }
        if (own) {
            vec_push(arena, &earlier, str_format(arena, "not(%s)", own));
        }
    }
    return platforms;
}

// A predicate that holds under plain Cargo where `value` is the default, and under ensign only if
// it is chosen. NULL if it is a default nowhere. `*exact` says that it always holds if it is
// chosen.
static const char *by_default(Editor *editor, const Global *global, const char *value,
                              bool *exact) {
    Arena *arena = editor->arena;
    StrList platforms = default_platforms(editor, global, value);
    if (!platforms.len) {
        return NULL;
    }
    StrList values = {0};
    bool listed = form_list_values(editor->ctx, global, &values) && !global->multi;
    const char *unset = str_format(arena, "not(%s)", global->cfg_name);
    if (listed) {
        StrList others = {0};

        VEC_EACH (const Str, other, values) {
            if (!str_eq(*other, value)) {
                vec_push(arena, &others, atom(arena, global->cfg_name, *other));
            }
        }
        unset = str_format(arena, "not(any(%s))", str_join(arena, others, ", "));
    }
    bool everywhere = !*platforms.items[0];
    *exact = listed && everywhere;
    return everywhere ? unset
                      : str_format(arena, "all(%s, %s)", unset, combine(arena, "any", platforms));
}

static const Global *find_global(const Manifest *manifest, const char *cfg_name) {
    VEC_EACH (const Global, global, manifest->declarations.globals) {
        if (str_eq(global->cfg_name, cfg_name)) {
            return global;
        }
    }
    return NULL;
}

static void replace(Editor *editor, const Use *use, uint32_t end, const char *code) {
    const char *blank = str_slice(editor->arena, use->blank, end - use->start);
    const char *text = str_concat(editor->arena, rewrite_escape(editor->arena, use, code),
                                  blank + strspn(blank, " "), NULL);
    vec_push(editor->arena, &editor->edits, (SourceEdit){use->start, end, text});
}

static Span span_of(Editor *editor, const Use *use) {
    SourceText source = editor->source;
    return (Span){source_add(editor->ctx, source.path, source.text, source.len), use->start,
                  use->end};
}

static void edit_global_cfg(Editor *editor, const Use *use, const Global *global) {
    bool exact = false;
    const char *fallback = use->value ? by_default(editor, global, use->value, &exact) : NULL;
    if (use->has_value && !use->value) {
        diag_warning(editor->ctx, span_of(editor, use),
                     "under plain Cargo this `cfg` will not hold for the default value, which a "
                     "macro hides");
    }
    if (!fallback) {
        replace(editor, use, use->name_end, use->name);
        return;
    }
    const char *chosen = atom(editor->arena, use->name, use->value);
    replace(editor, use, use->end,
            exact ? fallback : str_format(editor->arena, "any(%s, %s)", chosen, fallback));
}

// A cfg that a default value sets through `when.VALUE.cfg`.
static void edit_implied_cfg(Editor *editor, const Use *use) {
    Cfg cfg = {intern(editor->ctx, use->name), use->value ? intern(editor->ctx, use->value) : NULL};
    StrList ways = {0};
    vec_push(editor->arena, &ways, atom(editor->arena, use->name, use->value));
    VEC_EACH (const Global, global, editor->manifest->declarations.globals) {
        VEC_EACH (const Effect, effect, global->effects) {
            bool exact = false;
            const char *way = cfg_set_has(effect->cfgs, cfg)
                                  ? by_default(editor, global, effect->value.name, &exact)
                                  : NULL;
            if (way) {
                vec_push(editor->arena, &ways, way);
            }
        }
    }
    if (ways.len > 1) {
        replace(editor, use, use->end, combine(editor->arena, "any", ways));
    }
}

static const char *code_of(Arena *arena, const Use *use, WordList values) {
    const char *value = str_join(arena, word_names(arena, values), ",");
    if (use->kind == USE_STR) {
        return text_rust_string(arena, value);
    }
    bool bare = use->kind == USE_PATH || use->delimited || rust_is_operand(value);
    return bare ? value : str_format(arena, "(%s)", value);
}

// What plain Cargo compiles in place of a macro call. NULL after an error.
static const char *default_code(Editor *editor, const Use *use, const Global *global) {
    Arena *arena = editor->arena;
    uint32_t count = global->defaults.len;
    if (!count) {
        return str_format(arena, "compile_error!(\"`%s` has no default: build with ensign\")",
                          global->name.name);
    }
    if (global->defaults.items[count - 1].condition || (use->kind == USE_PATH && count > 1)) {
        Diag *diag = diag_error(editor->ctx, span_of(editor, use),
                                "plain Cargo would have no value to put here");
        diag_label(diag, global->name.span,
                   "to be published, this needs %s default for all platforms",
                   use->kind == USE_PATH ? "one" : "a");
        return NULL;
    }
    const char *code = code_of(arena, use, global->defaults.items[count - 1].values);
    for (uint32_t i = count - 1; i-- > 0;) {
        const GlobalDefault *each = &global->defaults.items[i];
        code = str_format(arena, "if cfg!(%s) { %s } else { %s }",
                          predicate_of(editor, each->condition), code_of(arena, use, each->values),
                          code);
    }
    return count > 1 && !use->delimited ? str_format(arena, "(%s)", code) : code;
}

static void edit_macro(Editor *editor, const Use *use, const Global *global) {
    const char *code = default_code(editor, use, global);
    if (code) {
        replace(editor, use, use->end,
                str_format(editor->arena, USE_MARKER_OPEN " %s " USE_MARKER_CLOSE, use->name,
                           use_macro_name(use->kind), code));
    }
}

SourceEditList plain_source_edits(Context *ctx, const Manifest *manifest, SourceText source) {
    Editor editor = {ctx, ctx->arena, manifest, source};
    Uses found = rust_uses(ctx->arena, source);
    VEC_EACH (const Use, use, found.uses) {
        const Global *global = find_global(manifest, use->name);
        if (use->kind == USE_CFG && global) {
            edit_global_cfg(&editor, use, global);
        } else if (use->kind == USE_CFG && use->certain) {
            edit_implied_cfg(&editor, use);
        } else if (global && use->kind != USE_UNSET) {
            edit_macro(&editor, use, global);
        }
    }
    return editor.edits;
}

const char *plain_condition(Context *ctx, const Manifest *manifest, const char *key) {
    const char *text = str_format(ctx->arena, "#[%s]", key);
    SourceText source = {manifest->path, text, strlen(text)};
    Buf edited = rewrite_apply(ctx->arena, source, plain_source_edits(ctx, manifest, source));
    return str_slice(ctx->arena, edited.data + strlen("#["), edited.len - strlen("#[]"));
}

// A build script runs on the host, and learns of the target only through its variables.
static void add_target_test(Buf *out, const CfgExpr *expr) {
    if (expr->op == CFG_ATOM) {
        buf_format(out, "::std::env::var(\"%s\")", cfg_variable(out->arena, expr->atom.name));
        if (expr->atom.value) {
            buf_format(out, ".unwrap_or_default().split(',').any(|v| v == %s)",
                       text_rust_string(out->arena, expr->atom.value));
        } else {
            buf_add(out, ".is_ok()");
        }
        return;
    }
    buf_add(out, expr->op == CFG_NOT ? "![" : "[");
    VEC_EACH (const CfgExpr, operand, expr->operands) {
        add_target_test(out, operand);
        buf_add(out, ", ");
    }
    buf_add(out, expr->op == CFG_ALL ? "true].iter().all(|&b| b)" : "false].iter().any(|&b| b)");
}

static void add_assignment(Buf *out, const char *name, const char *value) {
    const char *arguments = text_rust_string(out->arena, name);
    if (value) {
        arguments =
            str_concat(out->arena, arguments, ", ", text_rust_string(out->arena, value), NULL);
    }
    buf_format(out, "::std::env::%s_var(%s); ", value ? "set" : "remove", arguments);
}

static void add_default(Buf *out, const Global *global, WordList values) {
    Arena *arena = out->arena;
    add_assignment(out, cfg_variable(arena, global->cfg_name),
                   str_join(arena, word_names(arena, values), ","));
    VEC_EACH (const Word, value, values) {
        const Effect *effect = global_effect(global, value->name);
        if (!effect) {
            continue;
        }
        VEC_EACH (const Cfg, cfg, effect->cfgs) {
            add_assignment(out, cfg_variable(arena, cfg->name), cfg->value ? cfg->value : "");
        }
        VEC_EACH (const EnvVar, variable, effect->env) {
            add_assignment(out, variable->name, variable->value);
            if (variable->value) {
                buf_format(out, "println!(\"cargo:rustc-env={}={}\", %s, %s); ",
                           text_rust_string(arena, variable->name),
                           text_rust_string(arena, variable->value));
            }
        }
    }
}

const char *plain_script_prologue(Arena *arena, const Manifest *manifest) {
    Buf out = {.arena = arena};
    VEC_EACH (const Global, global, manifest->declarations.globals) {
        VEC_EACH (const GlobalDefault, each, global->defaults) {
            buf_format(&out, "if ::std::env::var_os(\"%s\").is_none() ",
                       cfg_variable(arena, global->cfg_name));
            if (each->condition && each->condition->expr) {
                buf_add(&out, "&& ");
                add_target_test(&out, each->condition->expr);
            } else if (each->condition) {
                buf_format(&out, "&& ::std::env::var(\"TARGET\").unwrap_or_default() == %s",
                           text_rust_string(arena, each->condition->text));
            }
            buf_add(&out, "{ ");
            add_default(&out, global, each->values);
            buf_add(&out, "} ");
        }
    }
    bool needs_unsafe = manifest->edition >= 2024 && out.len;
    return needs_unsafe ? str_format(arena, "#[allow(unsafe_code)] unsafe { %s} ", out.data)
                        : buf_text(&out);
}
