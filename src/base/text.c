#include "base/text.h"

#include <string.h>
#include <unictype.h>
#include <unistr.h>
#include <uniwidth.h>

#define REPLACEMENT_CHARACTER 0xFFFD

size_t text_valid_prefix(const char *text, size_t len) {
    const uint8_t *bad = u8_check((const uint8_t *)text, len);
    return bad ? (size_t)(bad - (const uint8_t *)text) : len;
}

size_t text_decode(const char *text, size_t len, uint32_t *code_point) {
    if ((unsigned char)*text < 0x80) {
        *code_point = (unsigned char)*text;
        return 1;
    }
    return (size_t)u8_mbtouc(code_point, (const uint8_t *)text, len);
}

bool text_is_xid_start(uint32_t code_point) {
    return uc_is_property_xid_start(code_point);
}

bool text_is_xid_continue(uint32_t code_point) {
    return uc_is_property_xid_continue(code_point);
}

size_t text_width(const char *text, size_t len) {
    size_t width = 0;
    for (size_t at = 0; at < len;) {
        uint32_t c = 0;
        at += text_decode(text + at, len - at, &c);
        int columns = c < 0x80 ? 1 : uc_width(c, "UTF-8");
        width += columns < 0 ? 1 : (size_t)columns;
    }
    return width;
}

// Control characters, and those that reorder the text around them.
static bool is_invisible(uint32_t c) {
    return c < 0x20 || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) ||
           (c >= 0x2066 && c <= 0x2069);
}

typedef enum Escaping { FOR_TERMINAL, FOR_JSON, FOR_RUST } Escaping;

static void add_escaped(Buf *buf, const char *text, size_t len, Escaping escaping) {
    size_t clean = 0; // the start of what is still to be copied
    for (size_t at = 0;
         (at = (size_t)(text_skip_plain(text + at, text + len, '"') - text)) < len;) {
        uint32_t c = 0;
        size_t size = text_decode(text + at, len - at, &c);
        bool quoted = escaping != FOR_TERMINAL && (c == '"' || c == '\\');
        bool kept = escaping == FOR_TERMINAL && c == '\n';
        if (quoted || c == REPLACEMENT_CHARACTER || (is_invisible(c) && !kept)) {
            buf_write(buf, text + clean, at - clean);
            clean = at + size;
            if (quoted || c == '\n') {
                buf_format(buf, "\\%c", quoted ? (char)c : 'n');
            } else if (c == REPLACEMENT_CHARACTER) {
                buf_add(buf, "\xEF\xBF\xBD");
            } else {
                buf_format(buf, escaping == FOR_JSON ? "\\u%04x" : "\\u{%x}", (unsigned)c);
            }
        }
        at += size;
    }
    buf_write(buf, text + clean, len - clean);
}

void text_add_printable(Buf *buf, const char *text, size_t len) {
    add_escaped(buf, text, len, FOR_TERMINAL);
}

const char *text_printable(Arena *arena, const char *text) {
    Buf buf = {.arena = arena};
    text_add_printable(&buf, text, strlen(text));
    return buf_text(&buf);
}

static void add_literal(Buf *buf, const char *text, Escaping escaping) {
    buf_add_char(buf, '"');
    add_escaped(buf, text, strlen(text), escaping);
    buf_add_char(buf, '"');
}

void text_add_json_string(Buf *buf, const char *text) {
    add_literal(buf, text, FOR_JSON);
}

void text_add_rust_string(Buf *buf, const char *text) {
    add_literal(buf, text, FOR_RUST);
}

const char *text_rust_string(Arena *arena, const char *text) {
    Buf out = {.arena = arena};
    text_add_rust_string(&out, text);
    return out.data;
}

const char *text_shell_word(Arena *arena, const char *text) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                                "-_+=/.,:@%";
    if (*text && text[strspn(text, plain)] == '\0') {
        return text;
    }
    return str_format(arena, "'%s'", str_replace(arena, text, "'", "'\\''"));
}

bool text_split_words(Arena *arena, const char *text, StrList *words) {
    static const char blanks[] = " \t\r\n";
    for (text += strspn(text, blanks); *text; text += strspn(text, blanks)) {
        Buf word = {.arena = arena};
        char quote = '\0';
        for (; *text && (quote || !strchr(blanks, *text)); text++) {
            if (*text == quote) {
                quote = '\0';
            } else if (!quote && (*text == '\'' || *text == '"')) {
                quote = *text;
            } else if (*text == '\\' && quote != '\'' && text[1]) {
                buf_add_char(&word, *++text);
            } else {
                buf_add_char(&word, *text);
            }
        }
        if (quote) {
            return false;
        }
        vec_push(arena, words, buf_text(&word));
    }
    return true;
}
