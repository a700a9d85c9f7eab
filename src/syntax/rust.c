#include "syntax/rust.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <unistr.h>

static char peek(const RustScanner *scanner, size_t ahead) {
    return scanner->at + ahead < scanner->len ? scanner->text[scanner->at + ahead] : '\0';
}

static bool at_end(const RustScanner *scanner) {
    return scanner->at >= scanner->len;
}

static void advance(RustScanner *scanner, size_t count) {
    scanner->at = count < scanner->len - scanner->at ? scanner->at + count : scanner->len;
}

static bool eat(RustScanner *scanner, const char *text) {
    size_t len = strlen(text);
    if (len > scanner->len - scanner->at || memcmp(scanner->text + scanner->at, text, len) != 0) {
        return false;
    }
    scanner->at += len;
    return true;
}

static bool eat_if(RustScanner *scanner, bool (*accepts)(uint32_t)) {
    if (at_end(scanner)) {
        return false;
    }
    uint32_t c = (unsigned char)scanner->text[scanner->at];
    size_t size =
        c < 0x80 ? 1 : text_decode(scanner->text + scanner->at, scanner->len - scanner->at, &c);
    if (!accepts(c)) {
        return false;
    }
    scanner->at += size;
    return true;
}

static void eat_while(RustScanner *scanner, bool (*accepts)(uint32_t)) {
    while (eat_if(scanner, accepts)) {
    }
}

static bool is_anything(uint32_t c) {
    (void)c;
    return true;
}

static bool is_space(uint32_t c) {
    return c == ' ' || (c >= '\t' && c <= '\r') || c == 0x85 || c == 0x200E || c == 0x200F ||
           c == 0x2028 || c == 0x2029;
}

static bool is_ident_start(uint32_t c) {
    return c < 0x80 ? isalpha((int)c) || c == '_' : text_is_xid_start(c);
}

static bool is_ident_continue(uint32_t c) {
    return c < 0x80 ? isalnum((int)c) || c == '_' : text_is_xid_continue(c);
}

static void skip_line(RustScanner *scanner) {
    while (!at_end(scanner) && peek(scanner, 0) != '\n' &&
           !(peek(scanner, 0) == '\r' && peek(scanner, 1) == '\n')) {
        scanner->at++;
    }
}

// "//" ("/" | "!")? …
static RustKind scan_line_comment(RustScanner *scanner) {
    bool doc = peek(scanner, 0) == '!' || (peek(scanner, 0) == '/' && peek(scanner, 1) != '/');
    skip_line(scanner);
    return doc ? RUST_DOC : RUST_COMMENT;
}

// "/*" ("*" | "!")? (block_comment | …)* "*/"
static RustKind scan_block_comment(RustScanner *scanner) {
    bool doc = peek(scanner, 0) == '!' ||
               (peek(scanner, 0) == '*' && peek(scanner, 1) != '*' && peek(scanner, 1) != '/');
    for (size_t depth = 1; depth && !at_end(scanner);) {
        if (eat(scanner, "*/")) {
            depth--;
        } else if (eat(scanner, "/*")) {
            depth++;
        } else {
            scanner->at++;
        }
    }
    return doc ? RUST_DOC : RUST_COMMENT;
}

// (escape | …)* quote
static void scan_quoted(RustScanner *scanner, char quote) {
    while (!at_end(scanner) && peek(scanner, 0) != quote) {
        advance(scanner, peek(scanner, 0) == '\\' ? 2 : 1);
    }
    advance(scanner, 1);
}

static size_t count_hashes(const RustScanner *scanner, size_t from, size_t most) {
    size_t count = 0;
    while (count < most && peek(scanner, from + count) == '#') {
        count++;
    }
    return count;
}

// "#"{n} '"' … '"' "#"{n}
static bool scan_raw_string(RustScanner *scanner) {
    size_t hashes = count_hashes(scanner, 0, SIZE_MAX);
    if (peek(scanner, hashes) != '"') {
        return false;
    }
    scanner->at += hashes + 1;
    while (!at_end(scanner) &&
           (peek(scanner, 0) != '"' || count_hashes(scanner, 1, hashes) != hashes)) {
        scanner->at++;
    }
    advance(scanner, hashes + 1);
    return true;
}

// "'" (escape | character) "'"  |  "'" identifier
static RustKind scan_char_or_lifetime(RustScanner *scanner) {
    if (peek(scanner, 0) == '\\') {
        scan_quoted(scanner, '\'');
        return RUST_CHAR;
    }
    size_t start = scanner->at;
    if (eat_if(scanner, is_anything) && eat(scanner, "'")) {
        return RUST_CHAR;
    }
    scanner->at = start;
    eat(scanner, "r#");
    eat_while(scanner, is_ident_continue);
    return scanner->at > start ? RUST_LIFETIME : RUST_PUNCT;
}

// digits ("." digits)? (("e" | "E") ("+" | "-") digits)? suffix?
static RustKind scan_number(RustScanner *scanner) {
    bool hex = peek(scanner, 1) == 'x';
    eat_while(scanner, is_ident_continue);
    if (peek(scanner, 0) == '.' && isdigit((unsigned char)peek(scanner, 1))) {
        scanner->at++;
        eat_while(scanner, is_ident_continue);
    }
    bool exponent = !hex && tolower((unsigned char)scanner->text[scanner->at - 1]) == 'e';
    if (exponent && (peek(scanner, 0) == '+' || peek(scanner, 0) == '-') &&
        isdigit((unsigned char)peek(scanner, 1))) {
        scanner->at++;
        eat_while(scanner, is_ident_continue);
    }
    return RUST_NUMBER;
}

// An identifier, or the literal that it is the prefix of.
static RustKind scan_word(RustScanner *scanner, size_t start) {
    eat_while(scanner, is_ident_continue);
    const char *word = scanner->text + start;
    size_t len = scanner->at - start;
    bool bytes = word[0] == 'b' || word[0] == 'c';
    if (len == 1 && bytes && eat(scanner, "\"")) {
        scan_quoted(scanner, '"');
        return RUST_BYTES;
    }
    if (len == 1 && word[0] == 'b' && eat(scanner, "'")) {
        scan_char_or_lifetime(scanner);
        return RUST_CHAR;
    }
    if (len == (bytes ? 2 : 1) && word[len - 1] == 'r' && scan_raw_string(scanner)) {
        return bytes ? RUST_BYTES : RUST_STRING;
    }
    if (len == 1 && word[0] == 'r' && eat(scanner, "#")) {
        eat_while(scanner, is_ident_continue);
    }
    return RUST_IDENT;
}

static RustKind scan_token(RustScanner *scanner) {
    size_t start = scanner->at;
    char first = peek(scanner, 0);
    if (at_end(scanner)) {
        return RUST_END;
    }
    if (eat_if(scanner, is_ident_start)) {
        return scan_word(scanner, start);
    }
    if (isdigit((unsigned char)first)) {
        return scan_number(scanner);
    }
    eat_if(scanner, is_anything);
    switch (first) {
    case '/':
        if (eat(scanner, "/")) {
            return scan_line_comment(scanner);
        }
        return eat(scanner, "*") ? scan_block_comment(scanner) : RUST_PUNCT;
    case '"':
        scan_quoted(scanner, '"');
        return RUST_STRING;
    case '\'':
        return scan_char_or_lifetime(scanner);
    case '(':
    case '[':
    case '{':
        return RUST_OPEN;
    case ')':
    case ']':
    case '}':
        return RUST_CLOSE;
    case ':':
        eat(scanner, ":");
        return RUST_PUNCT;
    default:
        return RUST_PUNCT;
    }
}

RustToken rust_next(RustScanner *scanner) {
    eat_while(scanner, is_space);
    uint32_t start = (uint32_t)scanner->at;
    RustKind kind = scan_token(scanner);
    return (RustToken){.kind = kind, .start = start, .end = (uint32_t)scanner->at};
}

RustScanner rust_scanner(const char *text, size_t len) {
    RustScanner scanner = {.text = text, .len = len};
    eat(&scanner, "\xEF\xBB\xBF");
    RustScanner ahead = scanner;
    if (eat(&ahead, "#!")) {
        RustToken token = rust_next(&ahead);
        while (token.kind == RUST_COMMENT) {
            token = rust_next(&ahead);
        }
        if (token.kind != RUST_OPEN || text[token.start] != '[') {
            skip_line(&scanner);
        }
    }
    return scanner;
}

static bool brackets_match(char open, char close) {
    return close == (open == '(' ? ')' : open + 2);
}

static void pair_brackets(Arena *arena, RustTokens *tokens) {
    VEC(uint32_t) open = {0};
    for (uint32_t i = 0; i < tokens->len; i++) {
        RustToken *token = &tokens->items[i];
        token->partner = tokens->len;
        if (token->kind == RUST_OPEN) {
            vec_push(arena, &open, i);
        } else if (token->kind == RUST_CLOSE && open.len) {
            RustToken *opener = &tokens->items[*vec_last(&open)];
            if (brackets_match(tokens->text[opener->start], tokens->text[token->start])) {
                opener->partner = i;
                token->partner = open.items[--open.len];
            }
        }
    }
}

RustTokens rust_tokenize(Arena *arena, const char *text, size_t len) {
    RustTokens tokens = {.text = text};
    VEC(RustToken) code = {0};
    RustScanner scanner = rust_scanner(text, len);
    for (RustToken token = rust_next(&scanner); token.kind; token = rust_next(&scanner)) {
        if (token.kind == RUST_COMMENT || token.kind == RUST_DOC) {
            vec_push(arena, &tokens.comments, token);
        } else {
            vec_push(arena, &code, token);
        }
    }
    tokens.items = code.items;
    tokens.len = code.len;
    pair_brackets(arena, &tokens);
    return tokens;
}

RustToken rust_at(const RustTokens *tokens, uint32_t index) {
    return index < tokens->len ? tokens->items[index] : (RustToken){.partner = tokens->len};
}

bool rust_is(const RustTokens *tokens, uint32_t index, const char *text) {
    RustToken token = rust_at(tokens, index);
    size_t len = token.end - token.start;
    return len && len == strlen(text) && memcmp(tokens->text + token.start, text, len) == 0;
}

const char *rust_text(Arena *arena, const RustTokens *tokens, uint32_t index) {
    RustToken token = rust_at(tokens, index);
    return str_slice(arena, tokens->text + token.start, token.end - token.start);
}

uint32_t rust_skip(const RustTokens *tokens, uint32_t index) {
    RustToken token = rust_at(tokens, index);
    uint32_t last = token.kind == RUST_OPEN ? token.partner : index;
    return last < tokens->len ? last + 1 : tokens->len;
}

// Reads at most `most` hexadecimal digits, skipping underscores.
static uint32_t scan_hex(RustScanner *scanner, int most) {
    uint32_t value = 0;
    while (most && (isxdigit((unsigned char)peek(scanner, 0)) || peek(scanner, 0) == '_')) {
        int digit = tolower((unsigned char)scanner->text[scanner->at++]);
        if (digit != '_') {
            value = value * 16 + (uint32_t)(isdigit(digit) ? digit - '0' : digit - 'a' + 10);
            most--;
        }
    }
    return value;
}

// Decodes what follows a backslash. False if it is malformed or stands for NUL.
static bool decode_escape(RustScanner *scanner, Buf *out) {
    static const char written[] = "nrt\\'\"";
    static const char meant[] = "\n\r\t\\'\"";
    if (peek(scanner, 0) == '\n' || peek(scanner, 0) == '\r') {
        eat_while(scanner, is_space);
        return true;
    }
    uint32_t c = 0;
    const char *simple = memchr(written, peek(scanner, 0), sizeof written - 1);
    if (simple) {
        scanner->at++;
        c = (unsigned char)meant[simple - written];
    } else if (eat(scanner, "x")) {
        c = scan_hex(scanner, 2);
    } else if (eat(scanner, "u{")) {
        c = scan_hex(scanner, 6);
        c = eat(scanner, "}") ? c : 0;
    }
    uint8_t bytes[4];
    int size = c ? u8_uctomb(bytes, c, sizeof bytes) : 0;
    buf_write(out, bytes, size > 0 ? (size_t)size : 0);
    return size > 0;
}

const char *rust_string(Arena *arena, const RustTokens *tokens, uint32_t index) {
    RustToken token = rust_at(tokens, index);
    if (token.kind != RUST_STRING) {
        return NULL;
    }
    RustScanner scanner = {.text = tokens->text, .len = token.end, .at = token.start};
    bool raw = eat(&scanner, "r");
    size_t hashes = count_hashes(&scanner, 0, SIZE_MAX);
    scanner.at += hashes + 1;
    if (scanner.at + hashes >= token.end || tokens->text[token.end - hashes - 1] != '"') {
        return NULL;
    }
    scanner.len -= hashes + 1;

    Buf out = {.arena = arena};
    while (!at_end(&scanner)) {
        char c = scanner.text[scanner.at++];
        if (c == '\\' && !raw) {
            if (!decode_escape(&scanner, &out)) {
                return NULL;
            }
        } else if (c == '\0') {
            return NULL;
        } else if (c != '\r' || peek(&scanner, 0) != '\n') {
            buf_add_char(&out, c);
        }
    }
    return buf_text(&out);
}
