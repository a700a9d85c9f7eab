// Saying why a file is not TOML. The cause is often the editor that saved it.
#include "base/text.h"
#include "syntax/toml_parser.h"

// "UTF-16" or "UTF-32" if the text starts as they do, with or without a byte-order mark.
static const char *wide_encoding(const char *text, size_t len) {
    bool big_endian = len >= 4 && !text[0] && !text[1] && text[3];
    bool little_endian =
        len >= 4 && text[0] && (!text[1] || text[1] == '\xFE') && !text[2] && !text[3];
    if (big_endian || little_endian) {
        return "UTF-32";
    }
    bool marked = str_starts_with(text, "\xFF\xFE") || str_starts_with(text, "\xFE\xFF");
    bool spaced = len >= 4 && !text[0] == !text[2] && !text[1] == !text[3] && !text[0] != !text[1];
    return marked || spaced ? "UTF-16" : NULL;
}

static Diag *report_encoding(TomlParser *parser, const char *at) {
    size_t len = (size_t)(parser->end - parser->text);
    const char *wide = wide_encoding(parser->text, len);
    const char *bad = parser->text + text_valid_prefix(parser->text, len);
    Diag *diag = NULL;
    if (wide) {
        const char *path = parser->file ? source_get(parser->ctx, parser->file)->path : "the text";
        diag = diag_error(parser->ctx, NO_SPAN, "`%s` is encoded as %s, but TOML must be UTF-8",
                          path, wide);
    } else if (bad == at && at != parser->end) {
        diag = diag_error(parser->ctx, toml_span(parser, at, at + 1),
                          "the byte 0x%02X is not valid UTF-8", (unsigned char)*at);
        diag_note(diag, "the file may be in an older encoding, such as Latin-1 or Windows-1252");
    } else {
        return NULL;
    }
    diag_help(diag, "save the file as UTF-8");
    return diag;
}

static const char *describe(Arena *arena, const char *at, uint32_t c, size_t size) {
    if (c == '\n' || (c == '\r' && at[1] == '\n')) {
        return "the end of the line";
    }
    switch (c) {
    case '\r':
        return "a carriage return without a line feed";
    case ' ':
    case '\t':
        return "white space";
    case 0xA0:
        return "a no-break space (U+00A0)";
    case 0xFEFF:
        return "a byte-order mark that is not at the start of the file";
    default:
        break;
    }
    if (c < ' ' || c == 0x7F) {
        return str_format(arena, "the control character U+%04X", (unsigned)c);
    }
    return c < 0x80 ? str_format(arena, "`%c`", (char)c)
                    : str_format(arena, "`%.*s` (U+%04X)", (int)size, at, (unsigned)c);
}

static const char *advise(const char *at, uint32_t c) {
    if (c >= 0x2018 && c <= 0x201E) {
        return "replace the typographic quotes with `\"`";
    }
    if (str_starts_with(at, "<<<<<<<") || str_starts_with(at, "=======") ||
        str_starts_with(at, ">>>>>>>")) {
        return "this looks like a merge conflict that has not been resolved";
    }
    if (str_starts_with(at, "//")) {
        return "comments start with `#`";
    }
    if (c >= 0x80 && text_is_xid_continue(c)) {
        return "a key or string with letters beyond ASCII needs quotes";
    }
    return NULL;
}

Diag *toml_unexpected(TomlParser *parser, const char *at, const char *expected) {
    Diag *diag = report_encoding(parser, at);
    if (diag) {
        return diag;
    }
    if (at == parser->end) {
        return diag_error(parser->ctx, toml_span(parser, at, at),
                          "expected %s, found the end of the file", expected);
    }
    uint32_t c = 0;
    size_t size = text_decode(at, (size_t)(parser->end - at), &c);
    diag = diag_error(parser->ctx, toml_span(parser, at, at + size), "expected %s, found %s",
                      expected, describe(parser->arena, at, c, size));
    const char *advice = advise(at, c);
    if (advice) {
        diag_help(diag, "%s", advice);
    }
    return diag;
}
