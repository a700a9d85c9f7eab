// The structure of a document: keys, headers, arrays and inline tables. It stops at the first
// error.
#include "base/fs.h"
#include "syntax/toml_parser.h"

#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define LARGEST_BATCH 64
#define BYTES_PER_VALUE 32 // roughly, in manifests and lockfiles

// The last part of a dotted key, and the table that the parts before it lead to.
typedef struct Place {
    Toml *table;
    int depth; // of `table`
    const char *key;
    Span span;
} Place;

static const char *parse_value(TomlParser *parser, const char *at, int depth, Toml *value);

static inline Toml *new_value(TomlParser *parser) {
    if (!parser->spare_count) {
        size_t count = (size_t)(parser->end - parser->text) / BYTES_PER_VALUE + 4;
        parser->spare_count = count < LARGEST_BATCH ? count : LARGEST_BATCH;
        parser->spare = NEW_ARRAY(parser->arena, Toml, parser->spare_count);
    }
    parser->spare_count--;
    return parser->spare++;
}

static Toml *new_container(TomlParser *parser, TomlKind kind, TomlOrigin origin, Span span) {
    Toml *value = new_value(parser);
    value->kind = kind;
    value->origin = (uint8_t)origin;
    value->span = span;
    return value;
}

static Toml *add_container(TomlParser *parser, const Place *place, TomlKind kind, TomlOrigin origin,
                           Span span) {
    Toml *value = new_container(parser, kind, origin, span);
    toml_append(parser->arena, place->table, (TomlEntry){place->key, place->span, value});
    return value;
}

static bool check_depth(TomlParser *parser, int depth, Span span) {
    if (depth > TOML_MAX_DEPTH) {
        diag_error(parser->ctx, span, "tables and arrays are nested more than %d deep",
                   TOML_MAX_DEPTH);
    }
    return depth <= TOML_MAX_DEPTH;
}

static inline const char *skip_blanks(const char *at) {
    while (*at == ' ' || *at == '\t') {
        at++;
    }
    return at;
}

// ws-comment-newline = *( wschar / [ comment ] newline )
static inline const char *skip_trivia(TomlParser *parser, const char *at) {
    while (at) {
        if (*at == ' ' || *at == '\n' || *at == '\t' || (*at == '\r' && at[1] == '\n')) {
            at++;
        } else if (*at == '#') {
            at = toml_read_comment(parser, at);
        } else {
            break;
        }
    }
    return at;
}

static const char *fail(TomlParser *parser, const char *at, const char *expected) {
    toml_unexpected(parser, at, expected);
    return NULL;
}

static Toml *fail_duplicate(TomlParser *parser, const Place *place, const TomlEntry *first) {
    const Toml *value = first->value;
    Diag *diag = diag_error(parser->ctx, place->span, "duplicate key `%s`", place->key);
    diag_label(diag, first->key_span, "first defined here, as %s", toml_kind_name(value->kind));
    if (value->kind == TOML_TABLE && value->origin == ORIGIN_INLINE) {
        diag_note(diag, "nothing can be added to an inline table from outside its braces");
    }
    return NULL;
}

// simple-key = quoted-key / 1*( ALPHA / DIGIT / "-" / "_" )
static inline const char *parse_simple_key(TomlParser *parser, const char *at, Place *place) {
    const char *end = at;
    while (toml_is_bare(*end)) {
        end++;
    }
    if (end != at) {
        place->key = toml_cut(parser, at, end);
    } else if (*at != '"' && *at != '\'') {
        return fail(parser, at, "a key");
    } else if (!(end = toml_read_quoted_key(parser, at, &place->key))) {
        return NULL;
    }
    place->span = toml_span(parser, at, end);
    return skip_blanks(end);
}

// The table that one part of a dotted key stands for. `origin` says where the key is written.
static Toml *descend(TomlParser *parser, Place *place, TomlOrigin origin) {
    const TomlEntry *entry = toml_entry(place->table, place->key);
    if (!entry) {
        return add_container(parser, place, TOML_TABLE, origin, place->span);
    }
    Toml *value = entry->value;
    bool in_header = origin == ORIGIN_IMPLICIT;
    if (in_header && value->kind == TOML_ARRAY && value->origin == ORIGIN_HEADER) {
        place->depth++;
        return *vec_last(&value->array);
    }
    if (value->kind != TOML_TABLE || value->origin == ORIGIN_INLINE ||
        (value->origin == ORIGIN_HEADER && !in_header)) {
        return fail_duplicate(parser, place, entry);
    }
    return value;
}

// key = simple-key *( ws "." ws simple-key )
static inline const char *parse_key(TomlParser *parser, const char *at, TomlOrigin origin,
                                    Place *place) {
    while ((at = parse_simple_key(parser, at, place)) && *at == '.') {
        place->table = descend(parser, place, origin);
        if (!place->table || !check_depth(parser, ++place->depth, place->span)) {
            return NULL;
        }
        at = skip_blanks(at + 1);
    }
    return at;
}

// Joins a feature's array to its table, if that is what they are and the options allow it.
static bool join_feature(TomlParser *parser, const Place *place, const TomlEntry *first,
                         Toml *array, Toml *table) {
    if (!parser->options.repeated_features || place->table != toml_get(parser->root, "features") ||
        array->kind != TOML_ARRAY || array->origin != ORIGIN_INLINE || table->kind != TOML_TABLE ||
        table->origin != ORIGIN_HEADER || toml_get(table, "enables")) {
        return false;
    }
    Diag *diag = diag_warning(parser->ctx, place->span,
                              "feature `%s` is given twice, which is not valid TOML", place->key);
    diag_label(diag, first->key_span, "first given here");
    diag_help(diag, "move the list into the table, as `enables = [...]`");
    toml_set(parser->arena, table, "enables", array);
    toml_set(parser->arena, place->table, place->key, table);
    *parser->options.repeated_features = true;
    return true;
}

// keyval = key ws "=" ws val
static const char *parse_pair(TomlParser *parser, const char *at, Toml *table, int depth) {
    Place place = {.table = table, .depth = depth};
    if (!(at = parse_key(parser, at, ORIGIN_DOTTED, &place))) {
        return NULL;
    }
    if (*at != '=') {
        return fail(parser, at, "`=` after the key");
    }
    if (place.table->origin == ORIGIN_IMPLICIT) {
        Diag *diag = diag_error(parser->ctx, place.span, "a dotted key cannot add to this table");
        diag_label(diag, place.table->span, "a header has made it already");
        return NULL;
    }
    Toml *value = new_value(parser);
    if (!(at = parse_value(parser, skip_blanks(at + 1), place.depth + 1, value))) {
        return NULL;
    }
    const TomlEntry *first = toml_entry(place.table, place.key);
    if (!first) {
        toml_append(parser->arena, place.table, (TomlEntry){place.key, place.span, value});
    } else if (!join_feature(parser, &place, first, value, first->value)) {
        fail_duplicate(parser, &place, first);
        return NULL;
    }
    return at;
}

static const char *parse_item(TomlParser *parser, const char *at, Toml *array, int depth) {
    Toml *item = new_value(parser);
    vec_push(parser->arena, &array->array, item);
    return parse_value(parser, at, depth + 1, item);
}

// array = "[" [ val *( "," val ) [ "," ] ] "]"
// inline-table = "{" [ keyval *( "," keyval ) [ "," ] ] "}"
static const char *parse_brackets(TomlParser *parser, const char *start, int depth, Toml *value) {
    bool is_array = *start == '[';
    char closer = is_array ? ']' : '}';
    value->kind = is_array ? TOML_ARRAY : TOML_TABLE;
    value->origin = ORIGIN_INLINE;
    Span opener = toml_span(parser, start, start + 1);
    if (!check_depth(parser, depth, opener)) {
        return NULL;
    }
    const char *at = skip_trivia(parser, start + 1);
    while (at && *at != closer) {
        if (at != parser->end) {
            at = is_array ? parse_item(parser, at, value, depth)
                          : parse_pair(parser, at, value, depth);
            at = skip_trivia(parser, at);
        }
        if (at && *at == ',') {
            at = skip_trivia(parser, at + 1);
        } else if (at && *at != closer) {
            Diag *diag = toml_unexpected(parser, at, is_array ? "`,` or `]`" : "`,` or `}`");
            diag_label(diag, opener, "%s starts here", toml_kind_name(value->kind));
            return NULL;
        }
    }
    return at ? at + 1 : NULL;
}

// val = string / array / inline-table / boolean / date-time / float / integer
static const char *parse_value(TomlParser *parser, const char *at, int depth, Toml *value) {
    const char *end = NULL;
    if (*at == '"' || *at == '\'') {
        end = toml_read_string(parser, at, value);
    } else if (*at == '[' || *at == '{') {
        end = parse_brackets(parser, at, depth, value);
    } else {
        end = toml_read_scalar(parser, at, value);
    }
    if (end) {
        value->span = toml_span(parser, at, end);
    }
    return end;
}

static Toml *open_table(TomlParser *parser, const Place *place, Span header) {
    TomlEntry *entry = toml_entry(place->table, place->key);
    if (!entry) {
        return add_container(parser, place, TOML_TABLE, ORIGIN_HEADER, header);
    }
    Toml *value = entry->value;
    if (value->kind == TOML_TABLE && value->origin == ORIGIN_IMPLICIT) {
        value->origin = ORIGIN_HEADER;
        value->span = header;
        entry->key_span = place->span;
        return value;
    }
    Toml *table = new_container(parser, TOML_TABLE, ORIGIN_HEADER, header);
    return join_feature(parser, place, entry, value, table) ? table
                                                            : fail_duplicate(parser, place, entry);
}

static Toml *open_array_table(TomlParser *parser, const Place *place, Span header) {
    const TomlEntry *entry = toml_entry(place->table, place->key);
    if (entry && (entry->value->kind != TOML_ARRAY || entry->value->origin != ORIGIN_HEADER)) {
        return fail_duplicate(parser, place, entry);
    }
    Toml *array =
        entry ? entry->value : add_container(parser, place, TOML_ARRAY, ORIGIN_HEADER, header);
    Toml *table = new_container(parser, TOML_TABLE, ORIGIN_HEADER, header);
    vec_push(parser->arena, &array->array, table);
    return table;
}

// table = "[" ws key ws "]" / "[[" ws key ws "]]"
static const char *parse_header(TomlParser *parser, const char *start, Toml **table, int *depth) {
    int brackets = start[1] == '[' ? 2 : 1;
    Place place = {.table = parser->root};
    const char *at = parse_key(parser, skip_blanks(start + brackets), ORIGIN_IMPLICIT, &place);
    if (!at) {
        return NULL;
    }
    for (int i = 0; i < brackets; i++, at++) {
        if (*at != ']') {
            return fail(parser, at, "`]` to end the header");
        }
    }
    Span header = toml_span(parser, start, at);
    *depth = place.depth + brackets;
    *table = brackets == 2 ? open_array_table(parser, &place, header)
                           : open_table(parser, &place, header);
    return *table && check_depth(parser, *depth, header) ? at : NULL;
}

// toml = *( [ keyval / table ] ws [ comment ] newline )
static bool parse_document(TomlParser *parser, const char *at) {
    Toml *table = parser->root;
    int depth = 0;
    while ((at = skip_trivia(parser, at)) && at != parser->end) {
        at = *at == '[' ? parse_header(parser, at, &table, &depth)
                        : parse_pair(parser, at, table, depth);
        if (!at) {
            return false;
        }
        at = skip_blanks(at);
        if (*at != '\n' && *at != '#' && at != parser->end && (*at != '\r' || at[1] != '\n')) {
            toml_unexpected(parser, at, "the end of the line");
            return false;
        }
    }
    return at != NULL;
}

Toml *toml_parse(Context *ctx, Arena *arena, FileId file, const char *text, size_t len,
                 TomlOptions options) {
    TomlParser parser = {
        .ctx = ctx,
        .arena = arena,
        .options = options,
        .file = file,
        .text = text,
        .end = text + len,
        .copy = arena_copy(arena, text, len + 1),
    };
    parser.root = new_container(&parser, TOML_TABLE, ORIGIN_HEADER, (Span){.file = file});
    const char *after_mark = str_after(text, BYTE_ORDER_MARK);
    return parse_document(&parser, after_mark ? after_mark : text) ? parser.root : NULL;
}

Toml *toml_parse_file(Context *ctx, Arena *arena, const char *path, TomlOptions options) {
    size_t len = 0;
    const char *text = fs_read(arena, path, &len);
    if (!text) {
        diag_file_error(ctx, NO_SPAN, "read", path);
        return NULL;
    }
    FileId file =
        source_add(ctx, str_copy(ctx->arena, path), arena == ctx->arena ? text : NULL, len);
    return toml_parse(ctx, arena, file, text, len, options);
}
