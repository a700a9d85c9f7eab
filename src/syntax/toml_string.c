// Strings and comments, which are most of a manifest's bytes. UTF-8 is checked here, since nothing
// else may hold more than ASCII.
#include "base/text.h"
#include "syntax/toml_parser.h"

#include <string.h>
#include <unistr.h>

// A string that is being read, and where its contents go.
typedef struct Quoted {
    const char *opener;
    char quote;
    bool multiline;
    bool is_key;
    char *out;
} Quoted;

static size_t newline_size(const char *at) {
    return *at == '\r' && at[1] == '\n' ? 2 : *at == '\n';
}

// The size of the character at `at`, or 0 if TOML forbids it in strings and comments.
static size_t character_size(const TomlParser *parser, const char *at) {
    if ((unsigned char)*at < 0x80) {
        return *at == '\t' || (*at >= ' ' && *at <= '~');
    }
    int size = u8_mblen((const uint8_t *)at, (size_t)(parser->end - at));
    return size < 0 ? 0 : (size_t)size;
}

// comment = "#" *non-eol
const char *toml_read_comment(TomlParser *parser, const char *at) {
    for (;;) {
        at = text_skip_plain(at, parser->end, '\\');
        if (newline_size(at) || at == parser->end) {
            return at;
        }
        size_t size = character_size(parser, at);
        if (!size) {
            toml_unexpected(parser, at, "the rest of the comment");
            return NULL;
        }
        at += size;
    }
}

static const char *fail_escape(TomlParser *parser, const char *start, const char *end,
                               const char *problem) {
    Diag *diag = diag_error(parser->ctx, toml_span(parser, start, end), "%s", problem);
    diag_help(diag, "for a backslash, as in a Windows path, write `\\\\` or use single quotes");
    return NULL;
}

// "\x" 2HEXDIG / "\u" 4HEXDIG / "\U" 8HEXDIG
static const char *read_code_point(TomlParser *parser, const char *start, Quoted *string) {
    int digits = start[1] == 'x' ? 2 : 4 << (start[1] == 'U');
    const char *at = start + 2;
    uint32_t code = 0;
    for (int i = 0; i < digits; i++, at++) {
        if (toml_digit_value(*at) >= 16) {
            return fail_escape(
                parser, start, at,
                str_format(parser->arena, "`\\%c` needs %d hexadecimal digits", start[1], digits));
        }
        code = code * 16 + toml_digit_value(*at);
    }
    if (!code && string->is_key) {
        memcpy(string->out, TOML_KEY_NUL, sizeof TOML_KEY_NUL - 1);
        string->out += sizeof TOML_KEY_NUL - 1;
        return at;
    }
    int size = u8_uctomb((uint8_t *)string->out, code, 4);
    if (size < 0) {
        return fail_escape(parser, start, at, "this escape is not a Unicode character");
    }
    string->out += size;
    return at;
}

// escaped = "\" escape-seq-char
// mlb-escaped-nl = "\" ws newline *( wschar / newline )
static const char *read_escape(TomlParser *parser, const char *at, Quoted *string) {
    static const char letters[] = "btnfre\"\\";
    static const char meanings[] = "\b\t\n\f\r\x1B\"\\";
    const char *letter = memchr(letters, at[1], sizeof letters - 1);
    if (letter) {
        *string->out++ = meanings[letter - letters];
        return at + 2;
    }
    if (at[1] == 'x' || at[1] == 'u' || at[1] == 'U') {
        return read_code_point(parser, at, string);
    }
    const char *next = at + 1 + strspn(at + 1, " \t");
    if (!string->multiline || !newline_size(next)) {
        return fail_escape(parser, at, at + 1 + character_size(parser, at + 1),
                           "unknown escape in a string");
    }
    while (newline_size(next)) {
        next += newline_size(next);
        next += strspn(next, " \t");
    }
    return next;
}

// Reads one character that `text_skip_plain` stopped at, and that is no quote.
static const char *read_special(TomlParser *parser, const char *at, Quoted *string) {
    if (*at == '\\' && string->quote == '"') {
        return read_escape(parser, at, string);
    }
    if (string->multiline && newline_size(at)) {
        *string->out++ = '\n';
        return at + newline_size(at);
    }
    size_t size = character_size(parser, at);
    if (!size) {
        const char *closer = string->quote == '"' ? "a closing `\"`" : "a closing `'`";
        Diag *diag = toml_unexpected(parser, at, string->multiline ? "closing quotes" : closer);
        diag_label(diag, toml_span(parser, string->opener, string->opener + 1),
                   "the string starts here");
        return NULL;
    }
    memcpy(string->out, at, size);
    string->out += size;
    return at + size;
}

// Reads from `at`, within the quotes, to the end of the closing ones.
static const char *read_contents(TomlParser *parser, const char *at, Quoted *string) {
    while (at) {
        const char *stop = text_skip_plain(at, parser->end, string->quote);
        memcpy(string->out, at, (size_t)(stop - at));
        string->out += stop - at;
        at = stop;
        if (*at != string->quote) {
            at = read_special(parser, at, string);
            continue;
        }
        if (!string->multiline) {
            return at + 1;
        }
        // Up to two quotes before the closing three belong to the contents.
        size_t run = 1;
        while (run < 5 && at[run] == string->quote) {
            run++;
        }
        size_t kept = run < 3 ? run : run - 3;
        memset(string->out, string->quote, kept);
        string->out += kept;
        at += run;
        if (run >= 3) {
            break;
        }
    }
    return at;
}

static inline const char *read_quoted(TomlParser *parser, const char *at, bool is_key,
                                      const char **text, size_t *len) {
    char quote = *at;
    const char *start = at + 1;
    const char *stop = text_skip_plain(start, parser->end, quote);
    bool multiline = !is_key && stop == start && *stop == quote && stop[1] == quote;
    if (*stop == quote && !multiline) {
        *text = toml_cut(parser, start, stop);
        *len = (size_t)(stop - start);
        return stop + 1;
    }
    start = multiline ? at + 3 + newline_size(at + 3) : start;
    char *contents = parser->copy + (start - parser->text);
    Quoted string = {at, quote, multiline, is_key, contents};
    const char *end = read_contents(parser, start, &string);
    *string.out = '\0';
    *text = contents;
    *len = (size_t)(string.out - contents);
    return end;
}

// quoted-key = basic-string / literal-string
const char *toml_read_quoted_key(TomlParser *parser, const char *at, const char **key) {
    size_t len = 0;
    return read_quoted(parser, at, true, key, &len);
}

// string = ml-basic-string / basic-string / ml-literal-string / literal-string
const char *toml_read_string(TomlParser *parser, const char *at, Toml *value) {
    value->kind = TOML_STRING;
    return read_quoted(parser, at, false, &value->text, &value->text_len);
}
