#include "syntax/rust_docs.h"

#include <ctype.h>
#include <string.h>

#define CODE_INDENT 4

// One line of documentation, without its comment marker.
typedef struct Line {
    uint32_t start;
    uint32_t end;
    bool escaped;
} Line;

typedef struct Reader {
    Arena *arena;
    Doctests result;
    VEC(Line) lines; // of the piece of documentation that is being collected
} Reader;

static uint32_t indent_of(const Reader *reader, Line line) {
    uint32_t at = line.start;
    while (at < line.end && isspace((unsigned char)reader->result.text[at])) {
        at++;
    }
    return at - line.start;
}

static bool is_blank(const Reader *reader, Line line) {
    return indent_of(reader, line) == line.end - line.start;
}

// The length of the run of backticks or tildes that starts the line, if it is a fence.
static uint32_t fence_of(const Reader *reader, Line line, char *mark) {
    const char *text = reader->result.text;
    uint32_t start = line.start + indent_of(reader, line);
    uint32_t at = start;
    *mark = text[start];
    while (at < line.end && text[at] == *mark && (*mark == '`' || *mark == '~')) {
        at++;
    }
    bool is_span = *mark == '`' && memchr(text + at, '`', line.end - at);
    return at - start >= 3 && !is_span ? at - start : 0;
}

// rustdoc takes a block for Rust unless its tags name something else and none of its own.
static bool tags_mean_rust(Arena *arena, const char *info, bool *compiled) {
    bool own = false;
    bool foreign = false;
    StrList tags = str_split(arena, info, ", \t\r`~");
    VEC_EACH (const Str, tag, tags) {
        bool skipped = str_starts_with(*tag, "ignore") || str_eq(*tag, "compile_fail");
        bool known = skipped ||
                     str_has_word("rust should_panic no_run test_harness standalone_crate", *tag) ||
                     str_starts_with(*tag, "edition");
        *compiled &= !skipped;
        own |= str_eq(*tag, "rust") || (known && !foreign);
        foreign |= !known && **tag != '{';
    }
    return own || !foreign;
}

// Records the lines from `first` up to `end` as code, without the `# ` that hides a line.
static void add_block(Reader *reader, uint32_t first, uint32_t end, bool compiled) {
    if (first >= end) {
        return;
    }
    const Line *lines = reader->lines.items;
    for (uint32_t i = first; i < end; i++) {
        char *text = reader->result.text + lines[i].start + indent_of(reader, lines[i]);
        if (text[0] == '#' && isspace((unsigned char)text[1])) {
            text[0] = ' ';
        }
    }
    Doctest block = {lines[first].start, lines[end - 1].end, compiled, lines[first].escaped};
    vec_push(reader->arena, &reader->result.blocks, block);
}

// Each of these reads the block that starts at `first`, and returns the line after it.
static uint32_t read_fenced(Reader *reader, uint32_t first) {
    Line opening = reader->lines.items[first];
    char mark = 0;
    uint32_t length = fence_of(reader, opening, &mark);
    uint32_t end = first + 1;
    for (char other = 0; end < reader->lines.len; end++) {
        if (fence_of(reader, reader->lines.items[end], &other) >= length && other == mark) {
            break;
        }
    }
    bool compiled = true;
    const char *info =
        str_slice(reader->arena, reader->result.text + opening.start, opening.end - opening.start);
    if (tags_mean_rust(reader->arena, info, &compiled)) {
        add_block(reader, first + 1, end, compiled);
    }
    return end + 1;
}

static uint32_t read_indented(Reader *reader, uint32_t first, uint32_t indent) {
    uint32_t end = first;
    while (end < reader->lines.len && (is_blank(reader, reader->lines.items[end]) ||
                                       indent_of(reader, reader->lines.items[end]) >= indent)) {
        end++;
    }
    add_block(reader, first, end, true);
    return end;
}

// Finds the code blocks in the lines collected so far, and starts afresh.
static void read_piece(Reader *reader) {
    uint32_t margin = UINT32_MAX;
    VEC_EACH (const Line, line, reader->lines) {
        uint32_t indent = indent_of(reader, *line);
        margin = indent < margin && !is_blank(reader, *line) ? indent : margin;
    }
    bool in_paragraph = false;
    for (uint32_t i = 0; i < reader->lines.len;) {
        Line line = reader->lines.items[i];
        bool blank = is_blank(reader, line);
        char mark = 0;
        if (fence_of(reader, line, &mark)) {
            i = read_fenced(reader, i);
            in_paragraph = false;
        } else if (!blank && !in_paragraph && indent_of(reader, line) - margin >= CODE_INDENT) {
            i = read_indented(reader, i, margin + CODE_INDENT);
        } else {
            in_paragraph = !blank;
            i++;
        }
    }
    reader->lines.len = 0;
}

// Splits what has been copied into `result.text` into lines.
static void add_lines(Reader *reader, uint32_t start, uint32_t end, bool escaped) {
    const char *text = reader->result.text;
    while (start <= end) {
        const char *newline = memchr(text + start, '\n', end - start);
        uint32_t line_end = newline ? (uint32_t)(newline - text) : end;
        vec_push(reader->arena, &reader->lines, (Line){start, line_end, escaped});
        start = line_end + 1;
    }
}

static void add_comment(Reader *reader, const char *source, RustToken comment) {
    char *text = reader->result.text;
    bool block = source[comment.start + 1] == '*';
    uint32_t start = comment.start + 3;
    uint32_t end = block && comment.end >= start + 2 ? comment.end - 2 : comment.end;
    memcpy(text + start, source + start, end - start);
    uint32_t first = reader->lines.len;
    add_lines(reader, start, end, false);
    for (uint32_t i = first + 1; i < reader->lines.len; i++) {
        Line *line = &reader->lines.items[i];
        uint32_t star = line->start + indent_of(reader, *line);
        if (star < line->end && text[star] == '*') {
            text[star] = ' ';
            line->start = star + 1;
        }
    }
}

// An escape keeps its two bytes: the filler goes outside a quoted string, and before a newline.
static void add_string(Reader *reader, const char *source, RustToken string) {
    char *text = reader->result.text;
    bool raw = source[string.start] == 'r';
    const char *quote = memchr(source + string.start, '"', string.end - string.start);
    uint32_t start = (uint32_t)(quote - source) + 1;
    uint32_t closing = raw ? start - string.start - 1 : 1;
    if (string.end < start + closing) {
        return;
    }
    uint32_t end = string.end - closing;
    memcpy(text + start, source + start, end - start);
    bool quoted = false;
    for (uint32_t at = start; !raw && at + 1 < end; at++) {
        if (text[at] == '\\') {
            char meant = text[at + 1] == 'n' ? '\n' : text[at + 1];
            bool closes = quoted && meant == '"';
            quoted ^= meant == '"';
            text[at] = closes ? '"' : ' ';
            text[++at] = closes ? ' ' : meant;
        }
    }
    add_lines(reader, start, end, !raw);
}

Doctests doctests_of_source(Arena *arena, const RustTokens *tokens, size_t len) {
    Reader reader = {.arena = arena, .result.text = arena_alloc(arena, len + 1, 1)};
    for (size_t i = 0; i < len; i++) {
        reader.result.text[i] = tokens->text[i] == '\n' ? '\n' : ' ';
    }

    // An item's documentation goes on across its attributes, and ends at any other token.
    uint32_t comment = 0;
    uint32_t attribute_end = 0;
    for (uint32_t i = 0; i <= tokens->len; i++) {
        uint32_t limit = i < tokens->len ? tokens->items[i].start : UINT32_MAX;
        for (; comment < tokens->comments.len && tokens->comments.items[comment].start < limit;
             comment++) {
            if (tokens->comments.items[comment].kind == RUST_DOC) {
                add_comment(&reader, tokens->text, tokens->comments.items[comment]);
            }
        }
        uint32_t bracket = i + 1 + rust_is(tokens, i + 1, "!");
        if (rust_is(tokens, i, "#") && rust_is(tokens, bracket, "[")) {
            attribute_end = rust_skip(tokens, bracket);
        } else if (i >= attribute_end) {
            read_piece(&reader);
        } else if (rust_at(tokens, i).kind == RUST_STRING && rust_is(tokens, i - 1, "=") &&
                   rust_is(tokens, i - 2, "doc")) {
            add_string(&reader, tokens->text, tokens->items[i]);
        }
    }
    return reader.result;
}

Doctests doctests_of_markdown(Arena *arena, const char *text, size_t len) {
    Reader reader = {.arena = arena, .result.text = str_slice(arena, text, len)};
    add_lines(&reader, str_starts_with(reader.result.text, "\xEF\xBB\xBF") ? 3 : 0, (uint32_t)len,
              false);
    read_piece(&reader);
    return reader.result;
}
