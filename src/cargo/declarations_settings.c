// Reads settings: from tables, and from the command line and the environment.
#include "cargo/declarations_keys.h"
#include "cargo/manifest.h"

#include <inttypes.h>
#include <string.h>

static void add_value(Context *ctx, const Toml *value, WordList *words) {
    const char *text = NULL;
    if (value->kind == TOML_STRING && strlen(value->text) == value->text_len) {
        text = value->text;
    } else if (value->kind == TOML_INTEGER) {
        text = str_format(ctx->arena, "%" PRId64, value->integer);
    } else if (value->kind == TOML_BOOLEAN) {
        text = value->boolean ? "true" : "false";
    } else {
        diag_error(ctx, value->span,
                   "a global's value is a string, an integer or a boolean, not %s",
                   value->kind == TOML_STRING ? "text with a NUL" : toml_kind_name(value->kind));
        return;
    }
    vec_push(ctx->arena, words, (Word){intern(ctx, text), value->span});
}

WordList keys_read_values(Context *ctx, const Toml *value) {
    WordList words = {0};
    if (value->kind != TOML_ARRAY) {
        add_value(ctx, value, &words);
        return words;
    }
    VEC_EACH (const TomlRef, item, value->array) {
        add_value(ctx, *item, &words);
    }
    return words;
}

static const char *take_side(const char *key, Setting *setting) {
    const char *rest = setting->one_side ? NULL : side_parse_prefix(key, &setting->side);
    setting->one_side |= rest != NULL;
    return rest ? rest : key;
}

// key = [side ":"] [package "/"] name
static bool parse_key(Context *ctx, const char *key, Span span, Setting *setting) {
    key = take_side(key, setting);
    const char *slash = strchr(key, '/');
    if (slash && slash != key) {
        setting->package = intern_slice(ctx, key, (size_t)(slash - key));
        key = take_side(slash + 1, setting);
    }
    setting->global = (Word){intern(ctx, key), span};
    if (setting->package && strchr(setting->package, ':')) {
        diag_error(ctx, span, "a key is narrowed to a side with `host:` or `target:`");
        return false;
    }
    if (keys_check_name(ctx, setting->global)) {
        return true;
    }
    diag_help(*vec_last(&ctx->diags),
              "a key is `NAME`, `PACKAGE/NAME`, `host:NAME` or `target:NAME`");
    return false;
}

const char *setting_key(Arena *arena, const Setting *setting) {
    return str_format(arena, "%s%s%s%s%s", setting->one_side ? side_name(setting->side) : "",
                      setting->one_side ? ":" : "", setting->package ? setting->package : "",
                      setting->package ? "/" : "", setting->global.name);
}

void keys_read_settings(Context *ctx, const Toml *table, Setting place, SettingList *settings) {
    TOML_EACH (entry, table) {
        Setting setting = place;
        if (str_eq(entry->key, "workspace") && manifest_inherits(table)) {
            continue;
        }
        if (parse_key(ctx, entry->key, entry->key_span, &setting)) {
            setting.values = keys_read_values(ctx, entry->value);
            vec_push(ctx->arena, settings, setting);
        }
    }
}

bool declarations_read_settings(Context *ctx, const Toml *table, SettingList *settings) {
    size_t errors = diag_error_count(ctx);
    if (toml_expect(ctx, table, TOML_TABLE, "globals")) {
        keys_read_settings(ctx, table, (Setting){0}, settings);
    }
    return diag_error_count(ctx) == errors;
}

// The end of one `key=value`. A comma within brackets or quotes, as in an expression, is no end.
static size_t item_end(const char *text, size_t at) {
    int depth = 0;
    bool quoted = false;
    bool generic = false;
    for (; text[at]; at++) {
        char c = text[at];
        if (quoted) {
            at += c == '\\' && text[at + 1];
            quoted = c != '"';
        } else if (c == ',' && depth <= 0) {
            size_t next = at + 1 + strcspn(text + at + 1, ",=>");
            if (!generic || text[next] == '=') {
                break;
            }
        } else {
            quoted = c == '"';
            generic |= c == '<';
            depth += (strchr("([{", c) != NULL) - (strchr(")]}", c) != NULL);
        }
    }
    return at;
}

static Word trimmed_word(Context *ctx, const char *text, Span span) {
    while (span.start < span.end && strchr(" \t\r\n", text[span.start])) {
        span.start++;
    }
    while (span.start < span.end && strchr(" \t\r\n", text[span.end - 1])) {
        span.end--;
    }
    return (Word){intern_slice(ctx, text + span.start, span.end - span.start), span};
}

static bool parse_item(Context *ctx, const char *text, Word item, SettingList *settings) {
    const char *equals = strchr(item.name, '=');
    if (!equals || !equals[1]) {
        Diag *diag = diag_error(ctx, item.span, "expected `NAME=VALUE`, found `%s`", item.name);
        diag_help(diag, "to list fallbacks, repeat the name: `sys=static,sys=auto`");
        return false;
    }
    uint32_t middle = item.span.start + (uint32_t)(equals - item.name);
    Word key = trimmed_word(ctx, text, (Span){item.span.file, item.span.start, middle});
    Word value = trimmed_word(ctx, text, (Span){item.span.file, middle + 1, item.span.end});
    Setting setting = {0};
    if (!parse_key(ctx, key.name, key.span, &setting)) {
        return false;
    }
    VEC_EACH (Setting, earlier, *settings) {
        if (str_eq(setting_key(ctx->arena, earlier), setting_key(ctx->arena, &setting))) {
            vec_push(ctx->arena, &earlier->values, value);
            return true;
        }
    }
    vec_push(ctx->arena, &setting.values, value);
    vec_push(ctx->arena, settings, setting);
    return true;
}

bool declarations_parse_settings(Context *ctx, const char *origin, const char *text,
                                 SettingList *settings) {
    size_t len = strlen(text);
    FileId file = source_add(ctx, origin, str_copy(ctx->arena, text), len);
    bool ok = true;
    for (size_t start = 0; start < len;) {
        size_t end = item_end(text, start);
        Word item = trimmed_word(ctx, text, (Span){file, (uint32_t)start, (uint32_t)end});
        ok &= !*item.name || parse_item(ctx, text, item, settings);
        start = end + 1;
    }
    return ok;
}

const char *side_name(Side side) {
    return side == SIDE_HOST ? "host" : "target";
}

Side side_other(Side side) {
    return side == SIDE_HOST ? SIDE_TARGET : SIDE_HOST;
}

const char *side_parse_prefix(const char *text, Side *side) {
    const char *host = str_after(text, "host:");
    const char *rest = host ? host : str_after(text, "target:");
    if (rest) {
        *side = host ? SIDE_HOST : SIDE_TARGET;
    }
    return rest;
}
