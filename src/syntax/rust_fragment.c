#include "syntax/rust_fragment.h"

#include "syntax/rust.h"

#include <string.h>

static bool is_any(const RustTokens *tokens, uint32_t index, const char *const *texts) {
    while (*texts && !rust_is(tokens, index, *texts)) {
        texts++;
    }
    return *texts != NULL;
}

// Tokenizes the text in parentheses, which pair with each other only if nothing in it is left open.
// The text's own tokens are then those from 1 to `len - 2`.
static bool tokenize_enclosed(Arena *arena, const char *text, RustTokens *tokens) {
    for (const char *at = text; *at; at++) {
        if ((unsigned char)*at < ' ' && *at != '\t') {
            return false;
        }
    }
    const char *enclosed = str_format(arena, "(%s )", text);
    *tokens = rust_tokenize(arena, enclosed, strlen(enclosed));
    if (tokens->len < 3 || tokens->comments.len || tokens->items[0].partner != tokens->len - 1 ||
        vec_last(tokens)->end != strlen(enclosed)) {
        return false;
    }
    for (uint32_t i = 0; i < tokens->len; i++) {
        RustToken token = tokens->items[i];
        if (token.kind == RUST_CLOSE && token.partner == tokens->len) {
            return false;
        }
        if (token.kind == RUST_OPEN) {
            char open = enclosed[token.start];
            char close = open == '(' ? ')' : (char)(open + 2); // [ ] and { } are two apart
            if (token.partner == tokens->len ||
                enclosed[tokens->items[token.partner].start] != close) {
                return false;
            }
        }
    }
    return true;
}

// generics = "<" … ">". Returns the index after them, or 0.
static uint32_t skip_generics(const RustTokens *tokens, uint32_t at) {
    int depth = 0;
    for (; at < tokens->len - 1 && !rust_is(tokens, at, ";"); at = rust_skip(tokens, at)) {
        depth += rust_is(tokens, at, "<");
        depth -= rust_is(tokens, at, ">") && !rust_is(tokens, at - 1, "-");
        if (depth == 0) {
            return at + 1;
        }
    }
    return 0;
}

// path = [generics] ["::"] segment {"::" segment}    segment = IDENT [["::"] generics]
static bool is_path(const RustTokens *tokens) {
    uint32_t at = 1;
    if (rust_is(tokens, at, "<")) {
        at = skip_generics(tokens, at);
        if (!rust_is(tokens, at, "::")) {
            return false;
        }
    }
    at += rust_is(tokens, at, "::");
    while (rust_at(tokens, at++).kind == RUST_IDENT) {
        at += rust_is(tokens, at, "::") && rust_is(tokens, at + 1, "<");
        if (rust_is(tokens, at, "<")) {
            at = skip_generics(tokens, at);
        }
        if (!rust_is(tokens, at, "::")) {
            return at == tokens->len - 1;
        }
        at++;
    }
    return false;
}

// Whether a token is a whole operand, so that two of them cannot stand side by side.
static bool is_operand(const RustTokens *tokens, uint32_t at) {
    static const char *const keywords[] = {"as",  "async", "const",  "dyn",   "else",  "for",
                                           "if",  "in",    "let",    "loop",  "match", "move",
                                           "mut", "raw",   "unsafe", "while", NULL};
    RustKind kind = rust_at(tokens, at).kind;
    return kind == RUST_IDENT ? !is_any(tokens, at, keywords)
                              : kind >= RUST_NUMBER && kind <= RUST_BYTES;
}

// The index after a closure's parameters, which may hold commas, or 0.
static uint32_t skip_parameters(const RustTokens *tokens, uint32_t at) {
    for (at++; at < tokens->len - 1 && !rust_is(tokens, at, ";"); at = rust_skip(tokens, at)) {
        if (rust_is(tokens, at, "|")) {
            return at + 1;
        }
    }
    return 0;
}

static bool is_expression(const RustTokens *tokens) {
    static const char *const separators[] = {";", ",", "#", "$", "\\", "`", "'", NULL};
    static const char *const items[] = {"let", "fn", "mod", "use", "impl", "struct", "pub", NULL};
    static const char *const endings[] = {"?", ".", ">", NULL};
    if (is_any(tokens, 1, items)) {
        return false;
    }
    bool after_operand = false;
    uint32_t at = 1;
    while (at && at < tokens->len - 1) {
        bool operand = is_operand(tokens, at);
        if ((operand && after_operand) || is_any(tokens, at, separators)) {
            return false;
        }
        bool group = rust_at(tokens, at).kind == RUST_OPEN;
        bool prefix = !after_operand && !rust_is(tokens, at - 1, "|") &&
                      !rust_is(tokens, at - 1, "<") && !rust_is(tokens, at - 1, "?");
        if (prefix && rust_is(tokens, at, "<")) {
            at = skip_generics(tokens, at);
        } else if (prefix && rust_is(tokens, at, "|")) {
            at = skip_parameters(tokens, at);
        } else {
            at = rust_skip(tokens, at);
        }
        after_operand = operand || group;
    }
    return at && (after_operand || is_any(tokens, at - 1, endings));
}

static bool check(const char *text, bool (*rule)(const RustTokens *)) {
    Arena scratch = {0};
    RustTokens tokens;
    bool holds = tokenize_enclosed(&scratch, text, &tokens) && rule(&tokens);
    arena_free(&scratch);
    return holds;
}

bool rust_is_path(const char *text) {
    return check(text, is_path);
}

bool rust_is_expression(const char *text) {
    return check(text, is_expression);
}
