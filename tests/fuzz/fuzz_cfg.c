#include "fuzz.h"
#include "syntax/cfg.h"

static void collect_atoms(Context *ctx, const CfgExpr *expr, size_t len, CfgSet *atoms) {
    if (expr->op == CFG_ATOM) {
        REQUIRE(expr->span.start < expr->span.end && expr->span.end <= len);
        vec_push(ctx->arena, atoms, expr->atom);
    }
    REQUIRE(expr->op != CFG_NOT || expr->operands.len == 1);
    VEC_EACH (const CfgExpr, operand, expr->operands) {
        collect_atoms(ctx, operand, len, atoms);
    }
}

static const Condition *parse_key(Context *ctx, const char *text) {
    const char *key = str_format(ctx->arena, "'%s'", text);
    size_t len = strlen(key);
    return condition_parse(ctx, text,
                           (Span){source_add(ctx, "<input>", key, len), 0, (uint32_t)len});
}

void fuzz_one(Context *ctx, const char *text, size_t len) {
    Cfg cfg;
    if (cfg_parse(ctx, text, len, &cfg)) {
        REQUIRE(str_starts_with(cfg_display(ctx->arena, cfg), cfg.name));
    }
    const Condition *condition = parse_key(ctx, text);
    REQUIRE(diag_error_count(ctx) == !condition);
    if (!condition || !condition->expr) {
        return;
    }
    CfgSet atoms = {0};
    collect_atoms(ctx, condition->expr, len + 2, &atoms);
    atoms.len /= 2;

    // Only the limit on nesting can stop its negation from parsing. Without the `all`, it might be
    // `not(global__NAME)`, which has a meaning of its own.
    const char *negated = str_format(ctx->arena, "cfg(not(all%s))", text + strlen("cfg"));
    const Condition *opposite = parse_key(ctx, negated);
    REQUIRE(opposite ? cfg_eval(opposite->expr, atoms, (CfgSet){0}) !=
                           cfg_eval(condition->expr, (CfgSet){0}, atoms)
                     : strstr(ctx->diags.items[0]->message, "nested") != NULL);
}
