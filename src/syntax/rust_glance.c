// Tells from the bare text that a file is of no interest, without splitting it into tokens.
#include "syntax/rust_uses.h"

#include <string.h>

static const char *skip_spaces(const char *at) {
    while (*at == ' ' || (*at >= '\t' && *at <= '\r')) {
        at++;
    }
    return at;
}

// Whether the next token may start with `token`. A comment, the markup of documentation
// or a space beyond ASCII could hide anything.
static bool may_come(const char *at, char token) {
    char c = *skip_spaces(at);
    return c == token || c == '/' || c == '*' || c == '#' || c == '"' || c == '\\' ||
           (unsigned char)c >= 0x80;
}

// `global::` or `global__`
static bool follows_global(const char *rest) {
    return str_starts_with(rest, "__") || may_come(rest, ':');
}

// `mod NAME;`
static bool follows_mod(const char *rest) {
    const char *name = skip_spaces(rest);
    const char *end = name + (name == rest ? 0 : strcspn(name, " \t\n\v\f\r;/\\\"{"));
    return may_come(name, ';') || (end > name && may_come(end, ';'));
}

// `cfg_str!` and its kin, in whose string the name may be escaped
static bool follows_cfg(const char *rest) {
    return str_starts_with(rest, "str") || str_starts_with(rest, "path") ||
           str_starts_with(rest, "expr");
}

// `include!` or `include_str!`
static bool follows_include(const char *rest) {
    return may_come(rest + (str_starts_with(rest, "_str") ? strlen("_str") : 0), '!');
}

// `path = "…"`
static bool follows_path(const char *rest) {
    rest = skip_spaces(rest);
    return *rest == '=' ? may_come(rest + 1, 'r') : may_come(rest, '=');
}

static const struct {
    const char *word; // at least three letters
    bool (*follows)(const char *rest);
} signs[] = {
    {"global", follows_global},   {"mod", follows_mod},   {"cfg_", follows_cfg},
    {"include", follows_include}, {"path", follows_path},
};

static bool has_sign_at(const char *at) {
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        const char *rest = *at == *signs[i].word ? str_after(at, signs[i].word) : NULL;
        if (rest && signs[i].follows(rest)) {
            return true;
        }
    }
    return false;
}

typedef char Block __attribute__((vector_size(16)));
#define BLOCK_REACH (sizeof(Block) + 2)

// Whether a sign starts within one block. The first three letters of all are sought at once, which
// is several times quicker than `strstr` for each.
static bool has_sign_in_block(const char *at) {
    Block letters[3];
    for (int i = 0; i < 3; i++) {
        memcpy(&letters[i], at + i, sizeof(Block));
    }
    Block found = {0};
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        const char *word = signs[i].word;
        found |=
            (Block)((letters[0] == word[0]) & (letters[1] == word[1]) & (letters[2] == word[2]));
    }
    uint64_t halves[2];
    memcpy(halves, &found, sizeof halves);
    for (size_t i = 0; (halves[0] | halves[1]) && i < sizeof(Block); i++) {
        if (found[i] && has_sign_at(at + i)) {
            return true;
        }
    }
    return false;
}

bool rust_may_use(SourceText source) {
    bool found = strlen(source.text) != source.len;
    size_t at = 0;
    for (; !found && at + BLOCK_REACH <= source.len; at += sizeof(Block)) {
        found = has_sign_in_block(source.text + at);
    }
    for (; !found && at < source.len; at++) {
        found = has_sign_at(source.text + at);
    }
    return found;
}
