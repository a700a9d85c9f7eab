#include "lower/disguise.h"

#include "cargo/declarations.h"
#include "lower/rewrite.h"

#include <string.h>

#define CFG_DISGUISE "global__native__"
#define PLAIN_TABLE "ensign-features"
#define FEATURE_TABLES "ensign-feature"

const char *disguise_cfgs(Arena *arena, const char *text) {
    return str_replace(arena, text, CFG_GLOBAL_NATIVE, CFG_DISGUISE);
}

const char *disguise_undo_cfgs(Arena *arena, const char *text) {
    return str_replace(arena, text, CFG_DISGUISE, CFG_GLOBAL_NATIVE);
}

static Toml *parse(Context *ctx, const char *path, const char *text) {
    uint32_t diags = ctx->diags.len;
    bool repeated = false;
    size_t len = strlen(text);
    Toml *toml = toml_parse(ctx, ctx->arena, source_add(ctx, path, text, len), text, len,
                            (TomlOptions){&repeated});
    ctx->diags.len = toml ? diags : ctx->diags.len;
    return toml;
}

const char *disguise_manifest(Context *ctx, const char *path, const char *text) {
    Arena *arena = ctx->arena;
    Toml *toml = parse(ctx, path, text);
    if (!toml) {
        return NULL;
    }
    bool has_tables = false;
    TOML_EACH (feature, toml_get(toml, "features")) {
        has_tables |= feature->value->kind == TOML_TABLE;
    }
    text = disguise_cfgs(arena, text);
    if (!has_tables) {
        return text;
    }
    text = str_replace(arena, text, "[features]", "[" PLAIN_TABLE "]");
    text = str_replace(arena, text, "[features.", "[" FEATURE_TABLES ".");
    declarations_make_portable(arena, toml);
    Buf out = {.arena = arena};
    buf_format(&out, "%s%s[features]\n", text, str_ends_with(text, "\n") ? "" : "\n");
    TOML_EACH (feature, toml_get(toml, "features")) {
        toml_write_key(&out, feature->key);
        buf_add(&out, " = ");
        toml_write_value(&out, feature->value);
        buf_add(&out, "\n");
    }
    return out.data;
}

typedef struct Undoing {
    Arena *arena;
    const char *text;
    SourceEditList edits;
} Undoing;

static void edit(Undoing *undoing, uint32_t start, uint32_t end, const char *text) {
    vec_push(undoing->arena, &undoing->edits, (SourceEdit){start, end, text});
}

static uint32_t line_end(const char *text, uint32_t at) {
    at += (uint32_t)strcspn(text + at, "\n");
    return at + (text[at] != '\0');
}

static const Toml *find_item(const Toml *list, const char *text) {
    VEC_EACH (const TomlRef, item, list->array) {
        if (str_eq((*item)->text, text)) {
            return *item;
        }
    }
    return NULL;
}

// Takes an item out with its comma, and with its line if it has that to itself.
static void remove_item(Undoing *undoing, const Toml *item, uint32_t *floor) {
    const char *text = undoing->text;
    uint32_t start = item->span.start;
    uint32_t end = item->span.end + (uint32_t)strspn(text + item->span.end, " \t");
    bool has_comma = text[end] == ',';
    end += has_comma + (uint32_t)strspn(text + end + has_comma, " \t");
    uint32_t before = start;
    while (before > *floor && strchr(has_comma ? " \t" : " \t,", text[before - 1])) {
        before--;
    }
    if (text[before - 1] == '\n' && strchr("\r\n", text[end])) {
        end = line_end(text, end);
        start = before;
    }
    edit(undoing, has_comma ? start : before, end, "");
    *floor = end;
}

// Cargo removes items, and turns `dep?/f` into `dep/f`.
static void follow_list(Undoing *undoing, const Toml *written, const Toml *wanted) {
    uint32_t floor = written->span.start + 1;
    VEC_EACH (const TomlRef, each, written->array) {
        const Toml *item = *each;
        const Toml *strong = find_item(wanted, str_replace(undoing->arena, item->text, "?/", "/"));
        if (!strong && !find_item(wanted, item->text)) {
            remove_item(undoing, item, &floor);
        } else if (!find_item(wanted, item->text)) {
            edit(undoing, item->span.start, item->span.end,
                 toml_value_text(undoing->arena, strong));
        }
    }
}

// Carries what Cargo did to the appended copy over to the features as they were written, and
// removes the copy. Only features that are new stay in it.
static void follow_features(Undoing *undoing, const Toml *toml) {
    Arena *arena = undoing->arena;
    const Toml *copy = toml_get(toml, "features");
    const Toml *plain = toml_get(toml, PLAIN_TABLE);
    Buf added = {.arena = arena};
    uint32_t end = line_end(undoing->text, copy->span.end);
    TOML_EACH (feature, copy) {
        const Toml *own = toml_get(plain, feature->key);
        const Toml *table = toml_get(toml_get(toml, FEATURE_TABLES), feature->key);
        const Toml *lists[] = {own, toml_get(own, "enables"), toml_get(table, "enables")};
        for (size_t i = 0; i < COUNT_OF(lists); i++) {
            if (lists[i] && lists[i]->kind == TOML_ARRAY) {
                follow_list(undoing, lists[i], feature->value);
            }
        }
        end = line_end(undoing->text, feature->value->span.end);
        if (!own && !table) {
            buf_write(&added, undoing->text + feature->key_span.start,
                      end - feature->key_span.start);
        }
    }
    uint32_t start = copy->span.start;
    if (plain) {
        uint32_t first_line = line_end(undoing->text, plain->span.end);
        edit(undoing, first_line, first_line, buf_text(&added));
    } else if (added.len) {
        edit(undoing, start, start, "\n");
        start = line_end(undoing->text, start);
    }
    edit(undoing, start, end, plain ? "" : buf_text(&added));
}

static int compare_edits(const void *a, const void *b) {
    const SourceEdit *left = a;
    const SourceEdit *right = b;
    int order = (left->start > right->start) - (left->start < right->start);
    return order ? order : (left->end > right->end) - (left->end < right->end);
}

const char *disguise_undo(Context *ctx, const char *path, const char *edited) {
    Arena *arena = ctx->arena;
    const Toml *toml = parse(ctx, path, edited);
    if (!toml) {
        return NULL;
    }
    if (toml_get(toml, "features") &&
        (toml_get(toml, PLAIN_TABLE) || toml_get(toml, FEATURE_TABLES))) {
        Undoing undoing = {arena, edited};
        follow_features(&undoing, toml);
        vec_sort(&undoing.edits, compare_edits);
        edited =
            rewrite_apply(arena, (SourceText){path, edited, strlen(edited)}, undoing.edits).data;
        edited = str_replace(arena, edited, "[" PLAIN_TABLE "]", "[features]");
        edited = str_replace(arena, edited, "[" FEATURE_TABLES ".", "[features.");
    }
    edited = disguise_undo_cfgs(arena, edited);
    return parse(ctx, path, edited) ? edited : NULL;
}
