#include "syntax/cfg.h"

#include "base/diag.h"
#include "base/text.h"

#include <string.h>

// In a longer key, working out the place of each atom would take quadratic time.
#define LONGEST_LOCATED 4096

typedef struct CfgParser {
    Context *ctx;
    const char *at;
    const char *end;
    Condition *condition; // NULL for a lone cfg
    const char *expected; // at `at`, after a failure; NULL if that was the depth
} CfgParser;

static size_t count_escaped(const char *start, const char *end) {
    size_t count = 0;
    for (; start < end; start++) {
        count += *start == '"' || *start == '\\';
    }
    return count;
}

// Where a part of the key is in its file; the whole key if it is written in an unusual way.
static Span span_within(const Condition *condition, const char *start, const char *end) {
    Span key = condition->span;
    const char *text = condition->text;
    size_t len = strnlen(text, LONGEST_LOCATED + 1);
    size_t written = key.end - key.start;
    bool escaped = written != len + 2;
    if (len > LONGEST_LOCATED ||
        (escaped && written != len + 2 + count_escaped(text, text + len))) {
        return key;
    }
    size_t from = 1 + (size_t)(start - text) + (escaped ? count_escaped(text, start) : 0);
    size_t to = 1 + (size_t)(end - text) + (escaped ? count_escaped(text, end) : 0);
    return (Span){key.file, key.start + (uint32_t)from, key.start + (uint32_t)to};
}

// Cargo takes no other white space than this, not even a tab.
static void skip_spaces(CfgParser *parser) {
    while (parser->at < parser->end && *parser->at == ' ') {
        parser->at++;
    }
}

static bool take(CfgParser *parser, const char *token) {
    size_t len = strlen(token);
    if ((size_t)(parser->end - parser->at) < len || memcmp(parser->at, token, len) != 0) {
        return false;
    }
    parser->at += len;
    return true;
}

static bool take_punctuation(CfgParser *parser, const char *token) {
    skip_spaces(parser);
    return take(parser, token);
}

static bool fail(CfgParser *parser, const char *expected) {
    parser->expected = expected;
    return false;
}

// The size of the next character if it can be part of a name, otherwise 0. Cargo's own names are
// ASCII; a global's may be anything that a feature's may.
static size_t name_character(const CfgParser *parser, bool ascii) {
    if (parser->at == parser->end) {
        return 0;
    }
    uint32_t c = 0;
    size_t size = text_decode(parser->at, (size_t)(parser->end - parser->at), &c);
    bool letter = (c | ' ') >= 'a' && (c | ' ') <= 'z';
    bool valid =
        c < 0x80 ? letter || c == '_' || (c >= '0' && c <= '9') : !ascii && text_is_xid_continue(c);
    return valid ? size : 0;
}

// name = [ "r#" ] ( "global::" / "global__" ) 1*XID_Continue / [ "r#" ] identifier
static bool parse_name(CfgParser *parser, Name *name) {
    take(parser, "r#");
    const char *start = parser->at;
    bool native = take(parser, CFG_GLOBAL_NATIVE);
    bool global = native || take(parser, CFG_GLOBAL_PORTABLE);
    const char *own = parser->at;
    bool ascii = true;
    for (size_t size = 0; (size = name_character(parser, !global)); parser->at += size) {
        ascii = ascii && size == 1;
    }
    if (native ? parser->at == own : parser->at == start || (*start >= '0' && *start <= '9')) {
        parser->at = own;
        return fail(parser, native ? "the name of a global" : "a name");
    }
    if (parser->condition && global) {
        parser->condition->names_global = true;
        parser->condition->native |= native || !ascii;
    }
    Context *ctx = parser->ctx;
    *name = native ? cfg_name_of_global(ctx, str_slice(ctx->arena, own, (size_t)(parser->at - own)))
                   : intern_slice(ctx, start, (size_t)(parser->at - start));
    return true;
}

// value = [ "=" DQUOTE *not-DQUOTE DQUOTE ]; Cargo knows no escapes here.
static bool parse_value(CfgParser *parser, Name *value) {
    const char *after_name = parser->at;
    if (!take_punctuation(parser, "=")) {
        parser->at = after_name;
        *value = NULL;
        return true;
    }
    if (!take_punctuation(parser, "\"")) {
        return fail(parser, "a string in double quotes");
    }
    const char *start = parser->at;
    const char *quote = memchr(start, '"', (size_t)(parser->end - start));
    if (!quote) {
        parser->at = parser->end;
        return fail(parser, "a closing `\"`");
    }
    *value = intern_slice(parser->ctx, start, (size_t)(quote - start));
    parser->at = quote + 1;
    return true;
}

static bool parse_expr(CfgParser *parser, int depth, CfgExpr *expr);

// operands = "(" [ expr *( "," expr ) [ "," ] ] ")"; `not` has exactly one, and no comma.
static bool parse_operands(CfgParser *parser, int depth, CfgExpr *expr) {
    if (!take_punctuation(parser, "(")) {
        return fail(parser, "`(`");
    }
    if (depth == CFG_MAX_DEPTH) {
        return fail(parser, NULL);
    }
    bool list = expr->op != CFG_NOT;
    do {
        if (list && take_punctuation(parser, ")")) {
            return true;
        }
        CfgExpr operand = {0};
        if (!parse_expr(parser, depth + 1, &operand)) {
            return false;
        }
        vec_push(parser->ctx->arena, &expr->operands, operand);
    } while (list && take_punctuation(parser, ","));
    return take_punctuation(parser, ")") || fail(parser, list ? "`,` or `)`" : "`)`");
}

// A published manifest says `not(global__NAME)` for "under plain Cargo", which is never so here.
static bool tests_for_no_value(const CfgExpr *expr, const char *operands) {
    return expr->op == CFG_NOT && str_starts_with(operands, "(" CFG_GLOBAL_PORTABLE) &&
           expr->operands.items[0].op == CFG_ATOM && !expr->operands.items[0].atom.value;
}

// expr = ( "all" / "any" / "not" ) operands / "true" / "false" / name value
static bool parse_expr(CfgParser *parser, int depth, CfgExpr *expr) {
    static const char *const operators[] = {
        [CFG_NOT] = "not", [CFG_ALL] = "all", [CFG_ANY] = "any"};
    skip_spaces(parser);
    const char *start = parser->at;
    Cfg atom = {0};
    if (!parse_name(parser, &atom.name)) {
        return false;
    }
    for (CfgOp op = CFG_NOT; op <= CFG_ANY; op++) {
        if (str_eq(atom.name, operators[op]) && *start != 'r') {
            const char *operands = parser->at;
            expr->op = op;
            bool ok = parse_operands(parser, depth, expr);
            if (ok && tests_for_no_value(expr, operands)) {
                *expr = (CfgExpr){CFG_ANY};
            }
            return ok;
        }
    }
    if (!parse_value(parser, &atom.value)) {
        return false;
    }
    if (!atom.value && (str_eq(atom.name, "true") || str_eq(atom.name, "false"))) {
        expr->op = *atom.name == 't' ? CFG_ALL : CFG_ANY;
    } else {
        *expr = (CfgExpr){CFG_ATOM, atom, span_within(parser->condition, start, parser->at)};
    }
    return true;
}

static bool parse_end(CfgParser *parser) {
    skip_spaces(parser);
    return parser->at == parser->end || fail(parser, "the end of the expression");
}

static void report(const CfgParser *parser) {
    const Condition *condition = parser->condition;
    if (!parser->expected) {
        diag_error(parser->ctx, condition->span, "this `cfg` is nested more than %d deep",
                   CFG_MAX_DEPTH);
        return;
    }
    const char *at = parser->at;
    uint32_t c = 0;
    size_t size = text_decode(at, (size_t)(parser->end - at) + 1, &c);
    Span span = span_within(condition, at, at + size);
    Diag *diag = diag_error(parser->ctx, span, "failed to parse `%s`", condition->text);
    diag_label(diag, span, "expected %s", parser->expected);
    if (condition->names_global && (c == '-' || c == '+' || c == '.')) {
        diag_help(diag, "in a `cfg`, the `%c` of a global's name is written `_`", (char)c);
    } else if (c == ',' && str_starts_with(parser->expected, "the end")) {
        diag_help(diag, "join several conditions with `all(...)` or `any(...)`");
    }
}

static bool check_target_name(Context *ctx, const Condition *condition) {
    const char *text = condition->text;
    CfgParser parser = {.at = text, .end = text + strlen(text)};
    while (parser.at < parser.end) {
        size_t size = *parser.at == '-' || *parser.at == '.' ? 1 : name_character(&parser, false);
        if (!size) {
            Diag *diag = diag_error(ctx, condition->span,
                                    "`%s` is neither a target's name nor a `cfg` expression", text);
            if (strchr(text, '(')) {
                diag_help(diag, "an expression starts with `cfg(` and ends with `)`");
            }
            return false;
        }
        parser.at += size;
    }
    return true;
}

const Condition *condition_parse(Context *ctx, const char *text, Span span) {
    Condition *condition = NEW(ctx->arena, Condition);
    *condition = (Condition){.text = intern(ctx, text), .span = span};
    const char *inside = str_after(condition->text, "cfg(");
    if (!inside || !str_ends_with(inside, ")")) {
        return check_target_name(ctx, condition) ? condition : NULL;
    }
    CfgParser parser = {ctx, inside, inside + strlen(inside) - 1, condition};
    CfgExpr *expr = NEW(ctx->arena, CfgExpr);
    if (!parse_expr(&parser, 0, expr) || !parse_end(&parser)) {
        report(&parser);
        return NULL;
    }
    condition->expr = expr;
    return condition;
}

bool cfg_parse(Context *ctx, const char *text, size_t len, Cfg *cfg) {
    CfgParser parser = {.ctx = ctx, .at = text, .end = text + len};
    skip_spaces(&parser);
    return parse_name(&parser, &cfg->name) && parse_value(&parser, &cfg->value) &&
           parse_end(&parser);
}

bool cfg_set_has(CfgSet set, Cfg cfg) {
    VEC_EACH (const Cfg, member, set) {
        if (member->name == cfg.name && member->value == cfg.value) {
            return true;
        }
    }
    return false;
}

bool cfg_eval(const CfgExpr *expr, CfgSet first, CfgSet second) {
    if (expr->op == CFG_ATOM) {
        return cfg_set_has(first, expr->atom) || cfg_set_has(second, expr->atom);
    }
    VEC_EACH (const CfgExpr, operand, expr->operands) {
        if (cfg_eval(operand, first, second) != (expr->op == CFG_ALL)) {
            return expr->op == CFG_ANY;
        }
    }
    return expr->op != CFG_ANY;
}

const char *cfg_display(Arena *arena, Cfg cfg) {
    return cfg.value ? str_concat(arena, cfg.name, "=", text_rust_string(arena, cfg.value), NULL)
                     : cfg.name;
}

Name cfg_name_of_global(Context *ctx, const char *global) {
    char *name = str_format(ctx->arena, CFG_GLOBAL_PORTABLE "%s", global);
    for (char *c = name; (c = strpbrk(c, "-+."));) {
        *c = '_';
    }
    return intern(ctx, name);
}

const char *cfg_variable(Arena *arena, const char *name) {
    return str_upper(arena, str_concat(arena, "CARGO_CFG_", name, NULL));
}
