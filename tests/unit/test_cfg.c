#include "syntax/cfg.h"
#include "syntax/toml.h"
#include "unit.h"

// Parses a key as it is written in a file, with its quotes.
static const Condition *parse_key(Context *ctx, const char *key) {
    const char *text = str_format(ctx->arena, "%s = 1", key);
    FileId file = source_add(ctx, "/Cargo.toml", text, strlen(text));
    const TomlEntry *entry =
        toml_first(toml_parse(ctx, ctx->arena, file, text, strlen(text), (TomlOptions){0}));
    return condition_parse(ctx, entry->key, entry->key_span);
}

static const Condition *parse(Context *ctx, const char *inside) {
    return parse_key(ctx, str_format(ctx->arena, "'cfg(%s)'", inside));
}

static CfgSet set_of(Context *ctx, const char *text) {
    Cfg cfg;
    assert_true(cfg_parse(ctx, text, strlen(text), &cfg));
    CfgSet set = {0};
    vec_push(ctx->arena, &set, cfg);
    return set;
}

static void expressions_are_evaluated(void **state) {
    Context *ctx = *state;
    static const struct {
        const char *text;
        bool holds;
    } cases[] = {
        {"unix", true},
        {"r#unix", true},
        {"unix = \"\"", false},
        {"global__sys", false},
        {"global::sys=\"a b\"", true},
        {" all ( unix , not ( windows ) , ) ", true},
        {"any(windows, all(unix, global__sys = \"b\"))", false},
        {"all()", true},
        {"any()", false},
        {"true", true},
        {"not(false)", true},
        {"r#all", false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Condition *condition = parse(ctx, cases[i].text);
        assert_non_null(condition);
        assert_int_equal(
            cfg_eval(condition->expr, set_of(ctx, "unix"), set_of(ctx, "global__sys=\"a b\"")),
            cases[i].holds);
    }
}

static void globals_are_told_apart_by_spelling(void **state) {
    Context *ctx = *state;
    const Condition *native = parse(ctx, "global::max_level = \"x\"");
    const Condition *portable = parse(ctx, "not(global__a)");
    assert_true(native->names_global && native->native);
    assert_true(portable->names_global && !portable->native);
    assert_false(parse(ctx, "global = \"global::a\"")->names_global);
    assert_ptr_equal(native->expr->atom.name, cfg_name_of_global(ctx, "max-level"));
    assert_string_equal(cfg_display(ctx->arena, (Cfg){"a", "\"\\"}), "a=\"\\\"\\\\\"");
    assert_null(parse_key(ctx, "'thumbv8m.main-none-eabi'")->expr);
}

static void atoms_are_located_within_the_key(void **state) {
    Context *ctx = *state;
    const CfgExpr *literal = parse(ctx, "all(a = \"x\", b = \"y\" )")->expr;
    assert_string_equal(spanned(ctx, literal->operands.items[1].span), "b = \"y\"");
    const CfgExpr *escaped = parse_key(ctx, "\"cfg(all(a = \\\"x\\\", b = \\\"y\\\"))\"")->expr;
    assert_string_equal(spanned(ctx, escaped->operands.items[1].span), "b = \\\"y\\\"");
}

static void what_cargo_refuses_is_refused(void **state) {
    Context *ctx = *state;
    static const char *const cases[][2] = {
        {"", "expected a name"},
        {"1st", "expected a name"},
        {"é", "expected a name"},
        {"all(a,\tb)", "expected a name"},
        {"a, b", "join several conditions"},
        {"all", "expected `(`"},
        {"not(a,)", "expected `)`"},
        {"any(a b)", "expected `,` or `)`"},
        {"a = b", "a string in double quotes"},
        {"a = \"b", "a closing `\"`"},
        {"global::", "the name of a global"},
        {"global::max-level", "is written `_`"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(parse(ctx, cases[i][0]));
        assert_reported(ctx, cases[i][1]);
    }
    assert_null(parse_key(ctx, "'not(unix)'"));
    assert_reported(ctx, "starts with `cfg(`");
}

static void nesting_is_limited(void **state) {
    Context *ctx = *state;
    const char *text = "a";
    for (int i = 0; i < CFG_MAX_DEPTH; i++) {
        text = str_format(ctx->arena, "not(%s)", text);
    }
    assert_non_null(parse(ctx, text));
    assert_null(parse(ctx, str_format(ctx->arena, "not(%s)", text)));
    assert_reported(ctx, "nested more than 128 deep");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(expressions_are_evaluated),
        UNIT_TEST(globals_are_told_apart_by_spelling),
        UNIT_TEST(atoms_are_located_within_the_key),
        UNIT_TEST(what_cargo_refuses_is_refused),
        UNIT_TEST(nesting_is_limited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
