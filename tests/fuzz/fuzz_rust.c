// The scanner, and what is built on it.
#include "fuzz.h"
#include "syntax/rust.h"
#include "syntax/rust_shape.h"
#include "syntax/rust_uses.h"

static void check_tokens(Arena *arena, const char *text, size_t len) {
    RustTokens tokens = rust_tokenize(arena, text, len);
    uint32_t end = 0;
    for (uint32_t i = 0; i < tokens.len; i++) {
        RustToken token = tokens.items[i];
        REQUIRE(end <= token.start && token.start < token.end && token.end <= len);
        end = token.end;
        REQUIRE(rust_skip(&tokens, i) > i && rust_skip(&tokens, i) <= tokens.len);
        if (token.kind == RUST_OPEN && token.partner < tokens.len) {
            REQUIRE(tokens.items[token.partner].partner == i);
        }
        const char *string = rust_string(arena, &tokens, i);
        REQUIRE(!string || strlen(string) < token.end - token.start);
    }
}

static void check_uses(Arena *arena, SourceText source) {
    Uses found = rust_uses(arena, source);
    bool may_use = rust_may_use(source);
    REQUIRE(may_use || !found.links.len);
    uint32_t end = 0;
    VEC_EACH (const Use, use, found.uses) {
        REQUIRE(end <= use->start && use->start < use->end && use->end <= source.len);
        REQUIRE(may_use || !str_starts_with(use->name, "global__"));
        end = use->end;
    }
}

void fuzz_one(Context *ctx, const char *text, size_t len) {
    check_tokens(ctx->arena, text, len);
    check_uses(ctx->arena, (SourceText){"/src/lib.rs", text, len, false});
    check_uses(ctx->arena, (SourceText){"/README.md", text, len, true});
    bool is_expr = rust_is_expr(text);
    REQUIRE(!rust_is_operand(text) || is_expr);
    (void)rust_is_path(text);
}
