// Writing a tree as TOML 1.0.
#include "syntax/toml_parser.h"

#include <inttypes.h>
#include <string.h>

static void write_quoted(Buf *out, const char *text, size_t len) {
    buf_add_char(out, '"');
    const char *clean = text; // the start of what is still to be copied
    for (const char *at = text; at < text + len; at++) {
        unsigned char c = (unsigned char)*at;
        bool key_nul = str_starts_with(at, TOML_KEY_NUL);
        if (c >= ' ' && c != 0x7F && c != '"' && c != '\\' && !key_nul) {
            continue;
        }
        buf_write(out, clean, (size_t)(at - clean));
        if (c == '"' || c == '\\' || c == '\n') {
            buf_add_char(out, '\\');
            buf_add_char(out, c == '\n' ? 'n' : (char)c);
        } else {
            buf_format(out, "\\u%04X", key_nul ? 0U : c);
        }
        at += key_nul;
        clean = at + 1;
    }
    buf_write(out, clean, (size_t)(text + len - clean));
    buf_add_char(out, '"');
}

void toml_write_string(Buf *out, const char *text) {
    write_quoted(out, text, strlen(text));
}

void toml_write_key(Buf *out, const char *key) {
    const char *end = key;
    while (toml_is_bare(*end)) {
        end++;
    }
    if (*key && !*end) {
        buf_add(out, key);
    } else {
        toml_write_string(out, key);
    }
}

// TOML 1.0 requires the seconds.
static void write_datetime(Buf *out, const char *text) {
    const char *colon = strchr(text, ':');
    if (colon && colon[3] != ':') {
        buf_format(out, "%.*s:00%s", (int)(colon + 3 - text), text, colon + 3);
    } else {
        buf_add(out, text);
    }
}

static void write_pair(Buf *out, const TomlEntry *entry) {
    toml_write_key(out, entry->key);
    buf_add(out, " = ");
    toml_write_value(out, entry->value);
}

void toml_write_value(Buf *out, const Toml *value) {
    switch (value->kind) {
    case TOML_STRING:
        write_quoted(out, value->text, value->text_len);
        break;
    case TOML_INTEGER:
        buf_format(out, "%" PRId64, value->integer);
        break;
    case TOML_FLOAT:
        buf_add(out, value->text);
        break;
    case TOML_BOOLEAN:
        buf_add(out, value->boolean ? "true" : "false");
        break;
    case TOML_DATETIME:
        write_datetime(out, value->text);
        break;
    case TOML_ARRAY:
        buf_add_char(out, '[');
        VEC_EACH (const TomlRef, item, value->array) {
            buf_add(out, item == value->array.items ? "" : ", ");
            toml_write_value(out, *item);
        }
        buf_add_char(out, ']');
        break;
    case TOML_TABLE:
        buf_add_char(out, '{');
        TOML_EACH (entry, value) {
            buf_add(out, entry == toml_first(value) ? " " : ", ");
            write_pair(out, entry);
        }
        buf_add(out, value->table.len ? " }" : "}");
        break;
    }
}

// Whether a value is written under headers of its own. What was written inline stays so.
static bool has_header(const Toml *value) {
    if (value->kind != TOML_ARRAY || value->origin == ORIGIN_INLINE) {
        return value->kind == TOML_TABLE && value->origin != ORIGIN_INLINE;
    }
    VEC_EACH (const TomlRef, item, value->array) {
        if ((*item)->kind != TOML_TABLE) {
            return false;
        }
    }
    return value->array.len > 0;
}

// A table that holds only tables is implied by their headers.
static bool is_implied(const Toml *table) {
    TOML_EACH (entry, table) {
        if (!has_header(entry->value)) {
            return false;
        }
    }
    return table->table.len > 0;
}

static void write_header(Buf *out, const Buf *path, bool of_array) {
    buf_add(out, out->len ? "\n" : "");
    buf_add(out, of_array ? "[[" : "[");
    buf_write(out, path->data, path->len);
    buf_add(out, of_array ? "]]\n" : "]\n");
}

// `path` holds the table's dotted key.
static void write_table(Buf *out, Buf *path, const Toml *table) {
    TOML_EACH (entry, table) {
        if (!has_header(entry->value)) {
            write_pair(out, entry);
            buf_add_char(out, '\n');
        }
    }
    size_t path_len = path->len;
    TOML_EACH (entry, table) {
        const Toml *value = entry->value;
        if (!has_header(value)) {
            continue;
        }
        buf_add(path, path_len ? "." : "");
        toml_write_key(path, entry->key);
        if (value->kind == TOML_TABLE) {
            if (!is_implied(value)) {
                write_header(out, path, false);
            }
            write_table(out, path, value);
        } else {
            VEC_EACH (const TomlRef, item, value->array) {
                write_header(out, path, true);
                write_table(out, path, *item);
            }
        }
        path->len = path_len;
    }
}

void toml_write_document(Buf *out, const Toml *table) {
    Buf path = {.arena = out->arena};
    write_table(out, &path, table);
}

const char *toml_value_text(Arena *arena, const Toml *value) {
    Buf out = {.arena = arena};
    toml_write_value(&out, value);
    return out.data;
}
