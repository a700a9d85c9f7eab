#include "syntax/rust_uses.h"

#include "base/path.h"
#include "syntax/cfg.h"
#include "syntax/rust_docs.h"

#include <string.h>

// Modules nested deeper than this in one file are not searched for the files that they name.
#define MAX_MODULE_DEPTH 64

typedef enum Place {
    PLACE_CODE,
    PLACE_MACRO,     // directly within a macro's brackets, or in `all(…)` and the like there
    PLACE_ATTRIBUTE, // within `#[…]`
    PLACE_PREDICATE,
    PLACE_VERBATIM, // within `stringify!`
} Place;

// What is known of the brackets around a token.
typedef struct Group {
    Place place;
    uint32_t end;       // the token at which it stops holding
    bool in_macro;      // at any depth
    const char *folder; // of the inline modules around it, with a slash; NULL if too deep
    uint32_t modules;
} Group;

typedef struct Finder {
    Arena *arena;
    SourceText source;
    RustTokens tokens;
    const Doctest *doctest; // or NULL
    Uses *result;
} Finder;

const char *use_macro_name(UseKind kind) {
    static const char *const names[] = {
        [USE_STR] = "cfg_str", [USE_PATH] = "cfg_path", [USE_EXPR] = "cfg_expr"};
    return names[kind];
}

static bool is(const Finder *finder, uint32_t index, const char *text) {
    return rust_is(&finder->tokens, index, text);
}

static RustToken at(const Finder *finder, uint32_t index) {
    return rust_at(&finder->tokens, index);
}

static bool is_call(const Finder *finder, uint32_t index, const char *macro) {
    return is(finder, index, macro) && is(finder, index + 1, "!") &&
           at(finder, index + 2).kind == RUST_OPEN;
}

// The portable name of "global::NAME" or "global__NAME"; NULL for any other text.
static const char *global_name(Arena *arena, const char *text) {
    if (!text || (!str_starts_with(text, CFG_GLOBAL_NATIVE) &&
                  !str_starts_with(text, CFG_GLOBAL_PORTABLE))) {
        return NULL;
    }
    char *name = str_format(arena, CFG_GLOBAL_PORTABLE "%s", text + strlen(CFG_GLOBAL_NATIVE));
    for (char *c = name; (c = strpbrk(c, "-+."));) {
        *c = '_';
    }
    return name;
}

// Reads `name` or `global::name`, and returns the index after it.
static uint32_t read_name(const Finder *finder, uint32_t index, const char **name) {
    if (is(finder, index, "global") && is(finder, index + 1, "::") &&
        (at(finder, index + 2).kind == RUST_IDENT || at(finder, index + 2).kind == RUST_NUMBER)) {
        const char *word = rust_text(finder->arena, &finder->tokens, index + 2);
        const char *unraw = str_after(word, "r#");
        *name = str_format(finder->arena, CFG_GLOBAL_PORTABLE "%s", unraw ? unraw : word);
        return index + 3;
    }
    *name = rust_text(finder->arena, &finder->tokens, index);
    return index + 1;
}

// Whether an expression between these two tokens needs no parentheses.
static bool is_delimited(const Finder *finder, uint32_t before, uint32_t after) {
    static const char *const openers[] = {",", ";", ":", "if", "in", "match", "return", "while"};
    RustKind kind = at(finder, before).kind;
    bool assigns =
        is(finder, before, "=") && (at(finder, before - 1).kind != RUST_PUNCT ||
                                    at(finder, before - 1).end < at(finder, before).start);
    bool opened = kind == RUST_END || kind == RUST_OPEN || assigns || is(finder, before, "}") ||
                  (is(finder, before, ">") && is(finder, before - 1, "="));
    for (size_t i = 0; i < COUNT_OF(openers); i++) {
        opened |= is(finder, before, openers[i]);
    }
    kind = at(finder, after).kind;
    return opened && (kind == RUST_END || kind == RUST_CLOSE || is(finder, after, ",") ||
                      is(finder, after, ";") || is(finder, after, "{"));
}

// Takes offsets into the tokens' text, and records them as offsets into the file.
static void add_use(Finder *finder, Use use) {
    uint32_t base = finder->doctest ? finder->doctest->start : 0;
    use.escaped = finder->doctest && finder->doctest->escaped;
    const char *written = finder->source.text + base;
    use.end += use.escaped && written[use.end - 1] == '\\';
    use.value_start -= use.escaped && use.value && written[use.value_start - 1] == '\\';

    char *blank = str_slice(finder->arena, written + use.start, use.end - use.start);
    for (uint32_t i = use.start; i < use.end; i++) {
        bool of_quote = use.escaped && (written[i] == '"' || str_starts_with(written + i, "\\\""));
        if (of_quote || !strchr(" \t\r\n", finder->tokens.text[i])) {
            blank[i - use.start] = ' ';
        }
    }
    use.blank = blank;
    use.start += base;
    use.name_end += base;
    use.value_start += base;
    use.end += base;
    use.in_doctest = finder->doctest != NULL;
    use.uncompiled = finder->doctest && !finder->doctest->compiled;
    vec_push(finder->arena, &finder->result->uses, use);
}

// "not" "(" portable_name ")"
static bool find_unset(Finder *finder, uint32_t i) {
    if (!is(finder, i, "not") || !is(finder, i + 1, "(") || !is(finder, i + 3, ")")) {
        return false;
    }
    const char *name = global_name(finder->arena, rust_text(finder->arena, &finder->tokens, i + 2));
    if (name) {
        add_use(finder, (Use){.kind = USE_UNSET,
                              .name = name,
                              .start = at(finder, i).start,
                              .name_end = at(finder, i + 3).end,
                              .end = at(finder, i + 3).end});
    }
    return name != NULL;
}

// name ("=" value)?
static void find_cfg(Finder *finder, uint32_t i, bool certain) {
    if (is(finder, i - 1, "::") || is(finder, i - 1, "$") || is(finder, i - 1, ".")) {
        return;
    }
    Use use = {.kind = USE_CFG, .start = at(finder, i).start, .certain = certain};
    uint32_t next = read_name(finder, i, &use.name);
    use.name_end = use.end = at(finder, next - 1).end;
    use.has_value = is(finder, next, "=");
    if (use.has_value) {
        uint32_t last = next + 1 + is(finder, next + 1, "$");
        use.value = rust_string(finder->arena, &finder->tokens, next + 1);
        if (!use.value && last == next + 1 && !certain) {
            return;
        }
        use.value_start = at(finder, next + 1).start;
        use.end = at(finder, last).kind == RUST_END ? use.end : at(finder, last).end;
    } else if (!certain || is(finder, next, "(") || is(finder, next, "::")) {
        return;
    }
    add_use(finder, use);
}

// ("cfg_str" | "cfg_path" | "cfg_expr") "!" "(" (string | name) ","? ")"
static bool find_macro(Finder *finder, uint32_t i) {
    Use use = {.kind = USE_STR, .certain = true, .start = at(finder, i).start};
    while (use.kind <= USE_EXPR && !is_call(finder, i, use_macro_name(use.kind))) {
        use.kind++;
    }
    if (use.kind > USE_EXPR || is(finder, i - 1, "::")) {
        return false;
    }
    const char *argument = rust_string(finder->arena, &finder->tokens, i + 3);
    uint32_t close = argument ? i + 4 : read_name(finder, i + 3, &argument);
    close += is(finder, close, ",");
    use.name = global_name(finder->arena, argument);
    if (!use.name || close != at(finder, i + 2).partner || close == finder->tokens.len) {
        return false;
    }
    use.name_end = use.end = at(finder, close).end;
    use.delimited = is_delimited(finder, i - 1, close + 1);
    add_use(finder, use);
    return true;
}

static const char *comment_text(const Finder *finder, const RustToken *comment) {
    return str_slice(finder->arena, finder->tokens.text + comment->start,
                     comment->end - comment->start);
}

// marker_open token* marker_close, where the first token is `i`
static void find_marked(Finder *finder, const RustToken *comment, uint32_t i) {
    if (!str_starts_with(finder->tokens.text + comment->start, "/*" CFG_GLOBAL_PORTABLE) ||
        comment == vec_last(&finder->tokens.comments) ||
        !str_eq(comment_text(finder, comment + 1), USE_MARKER_CLOSE)) {
        return;
    }
    StrList words = str_split(finder->arena, comment_text(finder, comment), "/* ");
    for (UseKind kind = USE_STR; kind <= USE_EXPR && words.len == 2; kind++) {
        if (str_eq(words.items[1], use_macro_name(kind))) {
            uint32_t after = i;
            while (after < finder->tokens.len && at(finder, after).start < comment[1].start) {
                after++;
            }
            add_use(finder, (Use){.kind = kind,
                                  .name = words.items[0],
                                  .certain = true,
                                  .delimited = is_delimited(finder, i - 1, after),
                                  .start = comment->start,
                                  .name_end = comment[1].end,
                                  .end = comment[1].end});
        }
    }
}

static void add_link(Finder *finder, SourceLink link) {
    vec_push(finder->arena, &finder->result->links, link);
}

// string | "concat" "!" "(" ("env" "!" "(" string ")")? ("," string)* ")"
static void link_argument(Finder *finder, uint32_t i, bool markdown) {
    SourceLink link = {.markdown = markdown};
    Buf path = {.arena = finder->arena};
    i += is_call(finder, i, "concat") ? 3 : 0;
    if (is_call(finder, i, "env")) {
        link.variable = rust_string(finder->arena, &finder->tokens, i + 3);
        link.variable_start = at(finder, i + 3).start + 1;
        i = rust_skip(&finder->tokens, i + 2);
    }
    for (; at(finder, i).kind != RUST_CLOSE; i++) {
        const char *piece =
            is(finder, i, ",") ? "" : rust_string(finder->arena, &finder->tokens, i);
        if (!piece) {
            return;
        }
        buf_add(&path, piece);
    }
    link.path = buf_text(&path);
    add_link(finder, link);
}

// Whether the file's own name counts as a folder depends on how it was reached, so both are given.
static void link_module(Finder *finder, const Group *group, const char *file) {
    Arena *arena = finder->arena;
    const char *own = path_file_name(finder->source.path);
    if (group->folder) {
        const char *stem = str_slice(arena, own, strcspn(own, "."));
        const char *path = *file == '/' ? file : str_format(arena, "%s%s", group->folder, file);
        add_link(finder, (SourceLink){.path = path});
        if (!finder->source.root && !str_eq(own, "mod.rs")) {
            add_link(finder, (SourceLink){.path = path_join(arena, stem, path)});
        }
    }
}

static void find_link(Finder *finder, uint32_t i, const Group *group) {
    bool attribute = group->place == PLACE_ATTRIBUTE;
    if (is_call(finder, i, "include")) {
        link_argument(finder, i + 3, false);
    } else if (attribute && is(finder, i - 2, "doc") && is_call(finder, i, "include_str")) {
        link_argument(finder, i + 3, true);
    } else if (attribute && is(finder, i, "path") && is(finder, i + 1, "=")) {
        const char *path = rust_string(finder->arena, &finder->tokens, i + 2);
        if (path) {
            link_module(finder, group, path);
        }
    } else if (is(finder, i, "mod") && at(finder, i + 1).kind == RUST_IDENT &&
               is(finder, i + 2, ";")) {
        const char *name = rust_text(finder->arena, &finder->tokens, i + 1);
        name += str_starts_with(name, "r#") ? 2 : 0;
        link_module(finder, group, str_format(finder->arena, "%s.rs", name));
        link_module(finder, group, str_format(finder->arena, "%s/mod.rs", name));
    }
}

static Place place_within(const Finder *finder, uint32_t open, const Group *outer) {
    bool banged = is(finder, open - 1, "!");
    bool call = banged && at(finder, open - 2).kind == RUST_IDENT && !is(finder, open - 2, "if") &&
                !is(finder, open - 2, "while");
    if (outer->place == PLACE_VERBATIM || outer->place == PLACE_PREDICATE) {
        return outer->place;
    }
    if (is(finder, open, "[") && is(finder, open - 1 - banged, "#")) {
        return PLACE_ATTRIBUTE;
    }
    if (call && is(finder, open - 2, "cfg")) {
        return PLACE_PREDICATE;
    }
    if (call) {
        return is(finder, open - 2, "stringify") ? PLACE_VERBATIM : PLACE_MACRO;
    }
    bool cfg = is(finder, open - 1, "cfg") || is(finder, open - 1, "cfg_attr");
    if (outer->place == PLACE_ATTRIBUTE) {
        return cfg ? PLACE_PREDICATE : PLACE_ATTRIBUTE;
    }
    bool combines = cfg || is(finder, open - 1, "all") || is(finder, open - 1, "any") ||
                    is(finder, open - 1, "not");
    bool alias = is(finder, open - 1, ":") && outer->place == PLACE_MACRO; // as in `cfg_aliases!`
    return outer->in_macro && (combines || alias) ? PLACE_MACRO : PLACE_CODE;
}

static Group group_within(const Finder *finder, uint32_t open, const Group *outer) {
    Group group = *outer;
    group.place = place_within(finder, open, outer);
    group.end = at(finder, open).partner;
    group.in_macro |= group.place == PLACE_MACRO || is(finder, open - 3, "macro_rules");
    if (is(finder, open - 2, "mod") && group.folder) {
        const char *name = rust_text(finder->arena, &finder->tokens, open - 1);
        bool too_deep = ++group.modules > MAX_MODULE_DEPTH;
        group.folder = too_deep ? NULL : str_format(finder->arena, "%s%s/", group.folder, name);
    }
    if (group.place == PLACE_PREDICATE && is(finder, open - 1, "cfg_attr")) {
        // Only the first argument is a predicate; the attribute around it goes on from there.
        uint32_t end = open + 1;
        while (end < group.end && !is(finder, end, ",")) {
            end = rust_skip(&finder->tokens, end);
        }
        group.end = end;
    }
    return group;
}

// Whether a global starts an arm of `cfg_select! { NAME = "value" => … }`.
static bool starts_arm(const Finder *finder, uint32_t i, const Group *group) {
    uint32_t equals = i + (is(finder, i + 1, "::") ? 3 : 1);
    return is(finder, at(finder, group->end).partner - 2, "cfg_select") &&
           is(finder, equals + 2, "=") && is(finder, equals + 3, ">");
}

static void find_at(Finder *finder, uint32_t i, const Group *group) {
    find_link(finder, i, group);
    bool may_be_cfg = group->place == PLACE_PREDICATE || group->place == PLACE_MACRO ||
                      (group->place == PLACE_ATTRIBUTE && group->in_macro);
    if (find_macro(finder, i) || !may_be_cfg || find_unset(finder, i)) {
        return;
    }
    find_cfg(finder, i, group->place == PLACE_PREDICATE || starts_arm(finder, i, group));
}

static void find_all(Finder *finder) {
    const RustTokens *tokens = &finder->tokens;
    uint32_t base = finder->doctest ? finder->doctest->start : 0;
    VEC(Group) groups = {0};
    vec_push(finder->arena, &groups, (Group){.end = tokens->len, .folder = ""});
    uint32_t comment = 0;
    uint32_t covered = 0; // the end of the last use
    for (uint32_t i = 0; i < tokens->len; i++) {
        while (vec_last(&groups)->end <= i) {
            groups.len--;
        }
        uint32_t found = finder->result->uses.len;
        for (; comment < tokens->comments.len &&
               tokens->comments.items[comment].start < tokens->items[i].start;
             comment++) {
            if (tokens->comments.items[comment].start >= covered) {
                find_marked(finder, &tokens->comments.items[comment], i);
            }
        }
        const Group *group = vec_last(&groups);
        if (tokens->items[i].kind == RUST_OPEN) {
            Group inner = group_within(finder, i, group);
            vec_push(finder->arena, &groups, inner);
        } else if (tokens->items[i].kind == RUST_IDENT && tokens->items[i].start >= covered &&
                   found == finder->result->uses.len && group->place != PLACE_VERBATIM) {
            find_at(finder, i, group);
        }
        if (found < finder->result->uses.len) {
            covered = vec_last(&finder->result->uses)->end - base;
        }
    }
}

static int compare_uses(const void *a, const void *b) {
    uint32_t first = ((const Use *)a)->start;
    uint32_t second = ((const Use *)b)->start;
    return (first > second) - (first < second);
}

// A doc comment may stand in the middle of a use, and have uses of its own.
static void drop_overlaps(UseList *uses) {
    uint32_t kept = 0;
    VEC_EACH (const Use, use, *uses) {
        if (kept == 0 || use->start >= uses->items[kept - 1].end) {
            uses->items[kept++] = *use;
        }
    }
    uses->len = kept;
}

Uses rust_uses(Arena *arena, SourceText source) {
    Uses result = {0};
    Finder finder = {.arena = arena, .source = source, .result = &result};
    Doctests doctests;
    if (source.markdown) {
        doctests = doctests_of_markdown(arena, source.text, source.len);
    } else {
        finder.tokens = rust_tokenize(arena, source.text, source.len);
        find_all(&finder);
        doctests = doctests_of_source(arena, &finder.tokens, source.len);
    }
    VEC_EACH (const Doctest, doctest, doctests.blocks) {
        finder.doctest = doctest;
        finder.tokens =
            rust_tokenize(arena, doctests.text + doctest->start, doctest->end - doctest->start);
        find_all(&finder);
    }
    vec_sort(&result.uses, compare_uses);
    drop_overlaps(&result.uses);
    return result;
}
