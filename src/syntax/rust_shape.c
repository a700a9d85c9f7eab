#include "syntax/rust_shape.h"

#include "syntax/rust.h"

#include <string.h>

#define NO_MATCH UINT32_MAX

static bool is_one_of(const RustTokens *tokens, uint32_t index, const char *const *texts) {
    while (*texts && !rust_is(tokens, index, *texts)) {
        texts++;
    }
    return *texts != NULL;
}

// The keywords that stand before or between the operands of an expression.
static bool is_joining_word(const RustTokens *tokens, uint32_t index) {
    static const char *const words[] = {"as",   "async", "const", "dyn", "else",   "if",
                                        "loop", "match", "move",  "mut", "unsafe", NULL};
    return is_one_of(tokens, index, words);
}

static bool is_name(const RustTokens *tokens, uint32_t index) {
    static const char *const keywords[] = {
        "break", "continue", "enum",   "extern", "fn",    "for",  "impl", "in",    "let",   "mod",
        "pub",   "return",   "static", "struct", "trait", "type", "use",  "where", "while", NULL};
    return rust_at(tokens, index).kind == RUST_IDENT && !is_joining_word(tokens, index) &&
           !is_one_of(tokens, index, keywords);
}

// generics = "<" … ">"
static uint32_t skip_generics(const RustTokens *tokens, uint32_t at) {
    for (uint32_t depth = 0; at < tokens->len && !rust_is(tokens, at, ";");) {
        depth += rust_is(tokens, at, "<");
        depth -= rust_is(tokens, at, ">") && !rust_is(tokens, at - 1, "-");
        at = rust_skip(tokens, at);
        if (depth == 0) {
            return at;
        }
    }
    return NO_MATCH;
}

// path = ("::" | generics "::")? name ("::" name | "::" generics | generics)*
// In an expression, a bare "<" after a name is an operator.
static uint32_t skip_path(const RustTokens *tokens, uint32_t at, bool in_expr) {
    bool qualified = rust_is(tokens, at, "<");
    at += rust_is(tokens, at, "::");
    if (!qualified && !is_name(tokens, at)) {
        return NO_MATCH;
    }
    at = qualified ? skip_generics(tokens, at) : at + 1;
    for (;;) {
        bool colons = rust_is(tokens, at, "::");
        if (rust_is(tokens, at + colons, "<") && (colons || !in_expr)) {
            at = skip_generics(tokens, at + colons);
        } else if (colons) {
            at = is_name(tokens, at + 1) ? at + 2 : NO_MATCH;
        } else {
            return at;
        }
    }
}

// operand = (literal | group | path "!"?) (group | "?" | "." (number | path))*
static uint32_t skip_operand(const RustTokens *tokens, uint32_t at) {
    RustKind kind = rust_at(tokens, at).kind;
    if (kind == RUST_NUMBER || kind == RUST_CHAR || kind == RUST_STRING || kind == RUST_BYTES ||
        kind == RUST_OPEN) {
        at = rust_skip(tokens, at);
    } else {
        at = skip_path(tokens, at, true);
        at += rust_is(tokens, at, "!") && rust_at(tokens, at + 1).kind == RUST_OPEN;
    }
    for (;;) {
        if (rust_at(tokens, at).kind == RUST_OPEN || rust_is(tokens, at, "?")) {
            at = rust_skip(tokens, at);
        } else if (rust_is(tokens, at, ".") && rust_at(tokens, at + 1).kind == RUST_NUMBER) {
            at += 2;
        } else if (rust_is(tokens, at, ".") && is_name(tokens, at + 1)) {
            at = skip_path(tokens, at + 1, true);
        } else {
            return at;
        }
    }
}

// prefix = "-" | "!" | "*" | "&" | joining_word | "|" … "|"
static uint32_t skip_prefixes(const RustTokens *tokens, uint32_t at) {
    static const char *const unary[] = {"-", "!", "*", "&", NULL};
    for (;; at++) {
        if (rust_is(tokens, at, "|")) {
            do {
                at = rust_skip(tokens, at);
            } while (at < tokens->len && !rust_is(tokens, at, "|") && !rust_is(tokens, at, ";"));
            if (!rust_is(tokens, at, "|")) {
                return NO_MATCH;
            }
        } else if (!is_one_of(tokens, at, unary) && !is_joining_word(tokens, at)) {
            return at;
        }
    }
}

static uint32_t skip_operator(const RustTokens *tokens, uint32_t at) {
    static const char *const operators[] = {"..=", "..", "==", "!=", "<=", ">=", "<<",
                                            ">>",  "&&", "||", "+",  "-",  "*",  "/",
                                            "%",   "^",  "&",  "|",  "<",  ">",  NULL};
    if (rust_is(tokens, at, "as") || rust_is(tokens, at, "else")) {
        return at + 1;
    }
    for (const char *const *text = operators; at < tokens->len && *text; text++) {
        if (str_starts_with(tokens->text + tokens->items[at].start, *text)) {
            return at + (uint32_t)strlen(*text);
        }
    }
    return NO_MATCH;
}

// expr = prefix* operand (operator prefix* operand)*
static uint32_t skip_expr(const RustTokens *tokens) {
    uint32_t at = skip_operand(tokens, skip_prefixes(tokens, 0));
    while (at < tokens->len) {
        at = skip_operand(tokens, skip_prefixes(tokens, skip_operator(tokens, at)));
    }
    return at;
}

// Whether every bracket and literal is closed: a token added at the end then stands alone.
static bool is_closed(Arena *arena, const char *text) {
    const char *probe = str_format(arena, " (%s)", text);
    RustTokens tokens = rust_tokenize(arena, probe, strlen(probe));
    for (uint32_t i = 0; i < tokens.len; i++) {
        RustKind kind = tokens.items[i].kind;
        if ((kind == RUST_OPEN || kind == RUST_CLOSE) && tokens.items[i].partner == tokens.len) {
            return false;
        }
    }
    return tokens.comments.len == 0 && rust_at(&tokens, 0).partner == tokens.len - 1;
}

static bool matches(const char *text, uint32_t (*skip)(const RustTokens *)) {
    Arena arena = {0};
    RustTokens tokens = rust_tokenize(&arena, text, strlen(text));
    bool ok = !strpbrk(text, "\r\n") && is_closed(&arena, text) && skip(&tokens) == tokens.len;
    arena_free(&arena);
    return ok;
}

static uint32_t skip_whole_path(const RustTokens *tokens) {
    return skip_path(tokens, 0, false);
}

static uint32_t skip_whole_operand(const RustTokens *tokens) {
    return skip_operand(tokens, 0);
}

bool rust_is_path(const char *text) {
    return matches(text, skip_whole_path);
}

bool rust_is_expr(const char *text) {
    return matches(text, skip_expr);
}

bool rust_is_operand(const char *text) {
    return matches(text, skip_whole_operand);
}
