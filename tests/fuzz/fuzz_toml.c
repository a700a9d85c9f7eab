#include "base/text.h"
#include "fuzz.h"
#include "syntax/toml.h"

static void check_tree(const Toml *value, size_t len, int depth) {
    REQUIRE(value->span.start <= value->span.end && value->span.end <= len);
    REQUIRE(depth <= TOML_MAX_DEPTH + 1);
    TOML_EACH (entry, value) {
        REQUIRE(toml_entry(value, entry->key) == entry);
        REQUIRE(entry->key_span.start < entry->key_span.end && entry->key_span.end <= len);
        check_tree(entry->value, len, depth + 1);
    }
    for (uint32_t i = 0; value->kind == TOML_ARRAY && i < value->array.len; i++) {
        check_tree(value->array.items[i], len, depth + 1);
    }
    if (value->kind == TOML_STRING) {
        REQUIRE(text_valid_prefix(value->text, value->text_len) == value->text_len);
        REQUIRE(!value->text[value->text_len]);
    }
}

static Buf written(Arena *arena, const Toml *table) {
    Buf out = {.arena = arena};
    toml_write_document(&out, table);
    return out;
}

void fuzz_one(Context *ctx, const char *text, size_t len) {
    bool repeated = false;
    FileId file = source_add(ctx, "<input>", text, len);
    const Toml *table = toml_parse(ctx, ctx->arena, file, text, len, (TomlOptions){&repeated});
    REQUIRE(diag_error_count(ctx) == !table);
    if (!table) {
        return;
    }
    REQUIRE(text_valid_prefix(text, len) == len);
    check_tree(table, len, 0);

    Buf first = written(ctx->arena, toml_clone(ctx->arena, table));
    const Toml *again =
        toml_parse(ctx, ctx->arena, 0, buf_text(&first), first.len, (TomlOptions){0});
    REQUIRE(again);
    Buf second = written(ctx->arena, again);
    REQUIRE(str_eq(buf_text(&first), buf_text(&second)));
}
