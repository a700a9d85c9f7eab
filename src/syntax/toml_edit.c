#include "syntax/toml_edit.h"

#include "syntax/toml_parser.h"

#include <string.h>

// How far a list of keys leads into the document.
typedef struct Reach {
    const Toml *value;
    uint32_t depth;
    const Toml *holder; // the table whose lines or braces would hold a new key of `value`
    uint32_t holder_depth;
} Reach;

static bool take_text(TomlEdit *edit, const char *text) {
    Context *ctx = edit->ctx;
    uint32_t reported = ctx->diags.len;
    bool repeated = false;
    const Toml *root = toml_parse(ctx, ctx->arena, 0, text, strlen(text), (TomlOptions){&repeated});
    const char *cause = root ? NULL : (*vec_last(&ctx->diags))->message;
    ctx->diags.len = reported;
    if (!root) {
        diag_error(ctx, NO_SPAN, "cannot add to `%s`: %s", edit->path, cause);
        return false;
    }
    edit->text = text;
    edit->root = root;
    return true;
}

bool toml_edit_open(Context *ctx, const char *path, const char *text, TomlEdit *edit) {
    *edit = (TomlEdit){.ctx = ctx, .path = path};
    return take_text(edit, text);
}

static bool insert(TomlEdit *edit, size_t offset, const char *addition) {
    Buf text = {.arena = edit->ctx->arena};
    buf_write(&text, edit->text, offset);
    buf_add(&text, strstr(edit->text, "\r\n") ? str_replace(text.arena, addition, "\n", "\r\n")
                                              : addition);
    buf_add(&text, edit->text + offset);
    return take_text(edit, text.data);
}

// Inserts whole lines after the one that holds `offset`.
static bool insert_lines(TomlEdit *edit, size_t offset, const char *lines) {
    const char *line_end = strchr(edit->text + offset, '\n');
    if (line_end) {
        return insert(edit, (size_t)(line_end + 1 - edit->text), lines);
    }
    size_t len = strlen(edit->text);
    bool ended = !len || edit->text[len - 1] == '\n';
    return insert(edit, len, str_format(edit->ctx->arena, "%s%s", ended ? "" : "\n", lines));
}

static bool append_section(TomlEdit *edit, const char *lines) {
    const char *text = edit->text;
    bool spaced = !*text || str_ends_with(text, "\n\n") || str_ends_with(text, "\n\r\n");
    return insert_lines(edit, strlen(text),
                        str_format(edit->ctx->arena, "%s%s", spaced ? "" : "\n", lines));
}

static const char *dotted(Arena *arena, StrList keys, uint32_t from, uint32_t to) {
    Buf out = {.arena = arena};
    for (uint32_t i = from; i < to; i++) {
        buf_add(&out, i > from ? "." : "");
        toml_write_key(&out, keys.items[i]);
    }
    return buf_text(&out);
}

static Reach follow(const Toml *root, StrList keys) {
    Reach reach = {.value = root, .holder = root};
    for (const Toml *next = NULL;
         reach.depth < keys.len && (next = toml_get(reach.value, keys.items[reach.depth]));) {
        bool of_tables = next->kind == TOML_ARRAY && next->origin == ORIGIN_HEADER;
        reach.value = of_tables ? *vec_last(&next->array) : next;
        reach.depth++;
        if (next->origin != ORIGIN_DOTTED) {
            reach.holder = reach.value;
            reach.holder_depth = reach.depth;
        }
    }
    return reach;
}

// The end of the last `key = value` that is written in the table itself, or else `least`.
static uint32_t end_of_pairs(const Toml *table, uint32_t least) {
    TOML_EACH (entry, table) {
        const Toml *value = entry->value;
        bool container = value->kind == TOML_TABLE || value->kind == TOML_ARRAY;
        if (container && value->origin == ORIGIN_DOTTED) {
            least = end_of_pairs(value, least);
        } else if ((!container || value->origin == ORIGIN_INLINE) && value->span.end > least) {
            least = value->span.end;
        }
    }
    return least;
}

static bool extend_array(TomlEdit *edit, const Toml *array, const Toml *more) {
    Buf out = {.arena = edit->ctx->arena};
    VEC_EACH (const TomlRef, item, more->array) {
        buf_add(&out, array->array.len || out.len ? ", " : "");
        toml_write_value(&out, *item);
    }
    size_t offset = array->array.len ? (*vec_last(&array->array))->span.end : array->span.start + 1;
    return insert(edit, offset, buf_text(&out));
}

bool toml_edit_add(TomlEdit *edit, StrList keys, uint32_t header_len, const Toml *value) {
    Arena *arena = edit->ctx->arena;
    Reach reach = follow(edit->root, keys);
    if (reach.depth == keys.len && reach.value->kind == TOML_ARRAY && value->kind == TOML_ARRAY) {
        return extend_array(edit, reach.value, value);
    }
    if (reach.depth == keys.len || reach.value->kind != TOML_TABLE) {
        diag_error(edit->ctx, NO_SPAN, "cannot add to `%s`: its `%s` is %s", edit->path,
                   dotted(arena, keys, 0, reach.depth), toml_kind_name(reach.value->kind));
        return false;
    }
    const Toml *holder = reach.holder;
    if (holder->origin != ORIGIN_INLINE &&
        (reach.depth < header_len || holder->origin == ORIGIN_IMPLICIT)) {
        uint32_t split = reach.depth < header_len ? header_len : reach.depth;
        return append_section(
            edit, str_format(arena, "[%s]\n%s = %s\n", dotted(arena, keys, 0, split),
                             dotted(arena, keys, split, keys.len), toml_value_text(arena, value)));
    }
    const char *pair =
        str_format(arena, "%s = %s", dotted(arena, keys, reach.holder_depth, keys.len),
                   toml_value_text(arena, value));
    if (holder->origin != ORIGIN_INLINE) {
        return insert_lines(edit, end_of_pairs(holder, holder->span.end),
                            str_format(arena, "%s\n", pair));
    }
    return insert(edit, end_of_pairs(holder, holder->span.start + 1),
                  holder->table.len ? str_format(arena, ", %s", pair)
                                    : str_format(arena, " %s ", pair));
}

bool toml_edit_add_array_table(TomlEdit *edit, StrList keys) {
    Arena *arena = edit->ctx->arena;
    return append_section(edit, str_format(arena, "[[%s]]\n", dotted(arena, keys, 0, keys.len)));
}
