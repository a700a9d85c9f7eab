#include "lower/rewrite.h"

#include "base/diag.h"
#include "syntax/rust_shape.h"

#include <string.h>

typedef struct Rewriter {
    Context *ctx;
    Arena *arena;
    SourceText source;
    RewriteGlobalList globals;
    FileId file; // 0 until an error needs it
    Rewritten result;
} Rewriter;

static const char *bare_name(const Use *use) {
    return use->name + strlen(CFG_GLOBAL_PORTABLE);
}

static const RewriteGlobal *find_global(const Rewriter *rewriter, const Use *use) {
    VEC_EACH (const RewriteGlobal, global, rewriter->globals) {
        if (str_eq(global->global->cfg_name, use->name)) {
            return global;
        }
    }
    return NULL;
}

static Diag *add_error(Rewriter *rewriter, const Use *use, Span span, const char *message) {
    SourceText source = rewriter->source;
    if (!rewriter->file) {
        rewriter->file = source_add(rewriter->ctx, source.path, source.text, source.len);
    }
    span.file = rewriter->file;
    Diag *diag = diag_error(rewriter->ctx, span, "%s", message);
    rewriter->ctx->diags.len--;
    if (!use->uncompiled) {
        Rewritten *result = &rewriter->result;
        vec_push(rewriter->arena, use->in_doctest ? &result->doctest_errors : &result->errors,
                 diag);
    }
    return diag;
}

static Span name_span(const Use *use) {
    return (Span){.start = use->start, .end = use->name_end};
}

static void report_undeclared(Rewriter *rewriter, const Use *use) {
    Arena *arena = rewriter->arena;
    Diag *diag = add_error(rewriter, use, name_span(use),
                           str_format(arena, "undeclared global `%s`", bare_name(use)));
    StrList names = {0};
    VEC_EACH (const RewriteGlobal, global, rewriter->globals) {
        vec_push(arena, &names, global->global->cfg_name + strlen(CFG_GLOBAL_PORTABLE));
    }
    if (names.len) {
        diag_note(diag, "this package declares %s", str_join_quoted(arena, names));
    }
    if (!diag_suggest(diag, bare_name(use), names)) {
        diag_help(diag, "to subscribe to it, add a `[globals.%s]` table to the package's manifest",
                  bare_name(use));
    }
}

static void check_value(Rewriter *rewriter, const Use *use, const Global *global) {
    Arena *arena = rewriter->arena;
    const char *name = global->name.name;
    Diag *diag = NULL;
    if (!use->has_value) {
        diag = add_error(rewriter, use, name_span(use),
                         str_format(arena, "the global `%s` is tested without a value", name));
        diag_help(diag, "write `global::%s = \"VALUE\"`", bare_name(use));
    } else if (use->value && !global_accepts(global, use->value)) {
        diag = add_error(
            rewriter, use, (Span){.start = use->value_start, .end = use->end},
            str_format(arena, "`%s` is not a value of the global `%s`", use->value, name));
        StrList values = word_names(arena, global->values);
        diag_suggest(diag, use->value, values);
    }
    if (diag) {
        diag_note(diag, "its values are: %s", global_describe_values(arena, global));
    }
}

const char *rewrite_escape(Arena *arena, const Use *use, const char *code) {
    return use->escaped ? str_replace(arena, str_replace(arena, code, "\\", "\\\\"), "\"", "\\\"")
                        : code;
}

// Puts `code` in the place of the use, up to `end`, and keeps the line endings that were there.
static void replace(Rewriter *rewriter, const Use *use, uint32_t end, const char *code) {
    Buf text = {.arena = rewriter->arena};
    buf_add(&text, rewrite_escape(rewriter->arena, use, code));
    size_t spare = text.len;
    for (uint32_t i = 0; i < end - use->start; i++) {
        if (use->blank[i] == ' ' && spare) {
            spare--;
        } else {
            buf_add_char(&text, use->blank[i]);
        }
    }
    vec_push(rewriter->arena, &rewriter->result.edits, (SourceEdit){use->start, end, text.data});
}

static void rewrite_cfg(Rewriter *rewriter, const Use *use, const RewriteGlobal *global) {
    if (use->certain && global) {
        check_value(rewriter, use, global->global);
    }
    if (!str_starts_with(rewriter->source.text + use->start, use->name)) {
        replace(rewriter, use, use->name_end, use->name);
    }
}

static void rewrite_code(Rewriter *rewriter, const Use *use, const RewriteGlobal *global) {
    Arena *arena = rewriter->arena;
    const char *value = global->values.len == 1 ? global->values.items[0] : NULL;
    bool path = use->kind == USE_PATH;
    if (!value || !(path ? rust_is_path(value) : rust_is_expr(value))) {
        Diag *diag = add_error(rewriter, use, name_span(use),
                               str_format(arena, "the value of the global `%s` is not one %s",
                                          global->global->name.name, path ? "path" : "expression"));
        diag_note(diag, "it is %s",
                  global->values.len ? str_join_quoted(arena, global->values) : "not set");
        return;
    }
    // rustc warns of parentheses that are not needed.
    bool bare = path || use->delimited || rust_is_operand(value);
    replace(rewriter, use, use->end, bare ? value : str_format(arena, "(%s)", value));
}

static void rewrite_use(Rewriter *rewriter, const Use *use) {
    const RewriteGlobal *global = find_global(rewriter, use);
    if (!global && use->certain) {
        report_undeclared(rewriter, use);
    }
    if (use->kind == USE_CFG && (global || use->certain)) {
        rewrite_cfg(rewriter, use, global);
    } else if (!global) {
        return;
    } else if (use->kind == USE_UNSET) {
        replace(rewriter, use, use->end, "any()");
    } else if (use->kind == USE_STR) {
        replace(rewriter, use, use->end, str_format(rewriter->arena, "env!(\"%s\")", use->name));
    } else {
        rewrite_code(rewriter, use, global);
    }
}

Buf rewrite_apply(Arena *arena, SourceText source, SourceEditList edits) {
    Buf text = {.arena = arena};
    size_t at = 0;
    VEC_EACH (const SourceEdit, edit, edits) {
        buf_write(&text, source.text + at, edit->start - at);
        buf_add(&text, edit->text);
        at = edit->end;
    }
    buf_write(&text, source.text + at, source.len - at);
    return text;
}

Rewritten rewrite_source(Context *ctx, SourceText source, RewriteGlobalList globals) {
    Rewriter rewriter = {.ctx = ctx, .arena = ctx->arena, .source = source, .globals = globals};
    Uses found = rust_uses(ctx->arena, source);
    VEC_EACH (const Use, use, found.uses) {
        if (str_starts_with(use->name, CFG_GLOBAL_PORTABLE)) {
            rewrite_use(&rewriter, use);
        }
    }
    rewriter.result.links = found.links;
    return rewriter.result;
}

size_t rewrite_original_offset(const Rewritten *rewritten, size_t offset) {
    VEC_EACH (const SourceEdit, edit, rewritten->edits) {
        size_t len = strlen(edit->text);
        if (offset < edit->start + len) {
            return offset < edit->end ? offset : edit->end;
        }
        offset = offset - len + (edit->end - edit->start);
    }
    return offset;
}

const char *rewrite_restore(Arena *arena, SourceText source, const Rewritten *rewritten,
                            const char *text) {
    // A macro call's replacement has a global's name in it, so those go first.
    for (int names = 0; names < 2; names++) {
        VEC_EACH (const SourceEdit, edit, rewritten->edits) {
            if (str_starts_with(edit->text, CFG_GLOBAL_PORTABLE) == names &&
                strstr(text, edit->text)) {
                const char *original =
                    str_slice(arena, source.text + edit->start, edit->end - edit->start);
                text = str_replace(arena, text, edit->text, original);
            }
        }
    }
    return text;
}
