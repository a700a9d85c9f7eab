#include "cargo/source.h"

#include "base/path.h"

#include <ctype.h>
#include <string.h>

#define SPARSE_PREFIX "sparse+"

// The pieces of `scheme://user@host:port/path?query#fragment`.
typedef struct Url {
    const char *scheme;
    const char *user; // with its `@`, or ""
    const char *host;
    const char *port; // with its `:`, or ""
    const char *path;
} Url;

static bool url_parse(Arena *arena, const char *text, Url *url) {
    size_t scheme_len = 0;
    while (isalnum((unsigned char)text[scheme_len]) ||
           (text[scheme_len] && strchr("+-.", text[scheme_len]))) {
        scheme_len++;
    }
    const char *rest = str_after(text + scheme_len, ":/");
    if (!isalpha((unsigned char)text[0]) || !rest) {
        return false;
    }
    const char *start = *rest == '/' ? rest + 1 : rest - 1;
    const char *path = start + strcspn(start, "/?#");
    const char *authority = str_slice(arena, start, (size_t)(path - start));
    const char *at = strrchr(authority, '@');
    const char *host = at ? at + 1 : authority;
    const char *port = strrchr(host, ':');
    port = port && !strchr(port, ']') ? port : strchr(host, '\0');
    *url = (Url){
        .scheme = str_lower(arena, str_slice(arena, text, scheme_len)),
        .user = str_slice(arena, authority, (size_t)(host - authority)),
        .host = str_lower(arena, str_slice(arena, host, (size_t)(port - host))),
        .port = port,
        .path = str_slice(arena, path, strcspn(path, "?#")),
    };
    return !*port || !port[1 + strspn(port + 1, "0123456789")];
}

static char *unescape(Arena *arena, const char *text, bool in_query) {
    char *plain = str_copy(arena, text);
    char *out = plain;
    for (const char *in = text; *in; in++) {
        if (*in == '%' && isxdigit((unsigned char)in[1]) && isxdigit((unsigned char)in[2])) {
            char digits[] = {in[1], in[2], '\0'};
            *out++ = (char)strtol(digits, NULL, 16);
            in += 2;
        } else {
            *out++ = in_query && *in == '+' ? ' ' : *in;
        }
    }
    *out = '\0';
    return plain;
}

// Cargo takes `URL`, `URL/` and `URL.git` for the same, and knows that GitHub ignores case.
static const char *canonical_url(Arena *arena, Url url) {
    const char *relative = unescape(arena, url.path, false);
    char *path = str_copy(arena, path_resolve(arena, "/", relative));
    if ((str_eq(url.scheme, "https") && str_eq(url.port, ":443")) ||
        (str_eq(url.scheme, "http") && str_eq(url.port, ":80"))) {
        url.port = "";
    }
    if (str_eq(url.host, "github.com")) {
        url.scheme = "https";
        path = str_lower(arena, path);
    }
    if (str_ends_with(path, ".git")) {
        path[strlen(path) - strlen(".git")] = '\0';
    }
    return str_format(arena, "%s://%s%s%s%s", url.scheme, url.user, url.host, url.port, path);
}

Source source_of_path(Context *ctx, const char *dir) {
    Name name = intern(ctx, dir);
    return (Source){.kind = SOURCE_PATH, .location = name, .canonical = name};
}

bool source_of_url(Context *ctx, SourceKind kind, const char *url, Source *source) {
    *source = (Source){.kind = kind};
    if (kind == SOURCE_REGISTRY && str_eq(url, SOURCE_DEFAULT_URL)) {
        return true;
    }
    Url parts;
    if (!url_parse(ctx->arena, url, &parts)) {
        return false;
    }
    const char *canonical = canonical_url(ctx->arena, parts);
    if (kind != SOURCE_REGISTRY || !str_eq(canonical, SOURCE_DEFAULT_URL)) {
        source->location = intern_slice(ctx, url, strcspn(url, "?#"));
        source->canonical = intern(ctx, canonical);
    }
    return true;
}

static void parse_reference(Context *ctx, const char *url, bool escaped, Source *source) {
    const char *hash = strrchr(url, '#');
    const char *query = strchr(url, '?');
    source->commit = hash ? intern(ctx, hash + 1) : NULL;
    const char *end = hash ? hash : strchr(url, '\0');
    const char *equals = query ? strchr(query, '=') : NULL;
    if (!equals || equals > end) {
        return;
    }
    const char *kind = str_slice(ctx->arena, query + 1, (size_t)(equals - query - 1));
    const char *ref = str_slice(ctx->arena, equals + 1, (size_t)(end - equals - 1));
    source->ref_kind = intern(ctx, str_eq(kind, "ref") ? "branch" : kind);
    source->ref = intern(ctx, escaped ? unescape(ctx->arena, ref, true) : ref);
}

bool source_parse(Context *ctx, const char *text, bool escaped, Source *source) {
    const char *git = str_after(text, "git+");
    const char *index = str_starts_with(text, SPARSE_PREFIX) ? text : str_after(text, "registry+");
    if ((!git && !index) ||
        !source_of_url(ctx, git ? SOURCE_GIT : SOURCE_REGISTRY, git ? git : index, source)) {
        return false;
    }
    if (git) {
        parse_reference(ctx, git, escaped, source);
    }
    source->text = intern(ctx, text);
    return true;
}

bool source_eq(const Source *a, const Source *b) {
    return a->kind == b->kind && a->canonical == b->canonical && a->ref_kind == b->ref_kind &&
           a->ref == b->ref;
}

static bool is_plain_in_path(unsigned char c) {
    return c > ' ' && c < 0x7F && (isalnum(c) || !strchr("\"#<>?`{}%\\", c));
}

const char *source_url(Arena *arena, const Source *source) {
    if (source->kind != SOURCE_PATH) {
        return source->location ? source->location : SOURCE_DEFAULT_URL;
    }
    Buf url = {.arena = arena};
    buf_add(&url, "file://");
    for (const char *rest = source->location; *rest;) {
        size_t len = 0;
        while (is_plain_in_path((unsigned char)rest[len])) {
            len++;
        }
        buf_write(&url, rest, len);
        rest += len;
        if (*rest) {
            buf_format(&url, "%%%02X", (unsigned char)*rest++);
        }
    }
    return buf_text(&url);
}

const char *source_query(Arena *arena, const Source *source) {
    if (!source->ref_kind) {
        return "";
    }
    Buf query = {.arena = arena};
    buf_format(&query, "?%s=", source->ref_kind);
    for (const char *c = source->ref; *c; c++) {
        if (isalnum((unsigned char)*c) || strchr("*-._ ", *c)) {
            buf_add_char(&query, *c == ' ' ? '+' : *c);
        } else {
            buf_format(&query, "%%%02X", (unsigned char)*c);
        }
    }
    return buf_text(&query);
}

const char *source_id(Arena *arena, const Source *source) {
    if (source->kind == SOURCE_REGISTRY && source->text) {
        return source->text;
    }
    static const char *const prefixes[] = {
        [SOURCE_PATH] = "path+",
        [SOURCE_REGISTRY] = "registry+",
        [SOURCE_GIT] = "git+",
    };
    const char *url = source_url(arena, source);
    const char *prefix = str_starts_with(url, SPARSE_PREFIX) ? "" : prefixes[source->kind];
    return str_concat(arena, prefix, url, source_query(arena, source), NULL);
}

const char *source_host(Arena *arena, const char *url) {
    Url parts;
    return url_parse(arena, url, &parts) ? parts.host : "";
}

bool source_of_git_table(Context *ctx, const Toml *table, Source *source) {
    const char *url = toml_text(toml_get(table, "git"));
    if (!url || !source_of_url(ctx, SOURCE_GIT, url, source)) {
        return false;
    }
    static const char *const kinds[] = {"branch", "tag", "rev"};
    for (size_t i = 0; i < COUNT_OF(kinds) && !source->ref; i++) {
        if (toml_text(toml_get(table, kinds[i]))) {
            source->ref_kind = intern(ctx, kinds[i]);
            source->ref = intern(ctx, toml_text(toml_get(table, kinds[i])));
        }
    }
    return true;
}

Toml *source_line(Arena *arena, const Source *source) {
    Toml *line = toml_new(arena, TOML_TABLE);
    if (source->kind == SOURCE_PATH) {
        toml_set_string(arena, line, "path", source->location);
    } else if (source->location) {
        toml_set_string(arena, line, source->kind == SOURCE_GIT ? "git" : "registry-index",
                        source->location);
    }
    if (source->ref_kind) {
        toml_set_string(arena, line, source->ref_kind, source->ref);
    }
    return line;
}
