#include "syntax/toml.h"
#include "unit.h"

static Toml *parse_bytes(Context *ctx, const char *text, size_t len, TomlOptions options) {
    return toml_parse(ctx, ctx->arena, source_add(ctx, "/Cargo.toml", text, len), text, len,
                      options);
}

static Toml *parse(Context *ctx, const char *text) {
    return parse_bytes(ctx, text, strlen(text), (TomlOptions){0});
}

static const char *written(Context *ctx, const Toml *table) {
    assert_non_null(table);
    Buf out = {.arena = ctx->arena};
    toml_write_document(&out, table);
    return buf_text(&out);
}

static const char *repeat(Context *ctx, const char *piece, int count) {
    Buf out = {.arena = ctx->arena};
    for (int i = 0; i < count; i++) {
        buf_add(&out, piece);
    }
    return buf_text(&out);
}

static void spans_cover_what_was_written(void **state) {
    Context *ctx = *state;
    const Toml *root =
        parse(ctx, "\xEF\xBB\xBF[a.b] # c\r\n'k' . \"\\u00e9\" = [ 1_0, {x='y'} ]\r\n");
    const Toml *table = toml_get_path(root, "a.b");
    assert_string_equal(spanned(ctx, table->span), "[a.b]");
    assert_string_equal(spanned(ctx, toml_entry(table, "k")->key_span), "'k'");
    const TomlEntry *entry = toml_entry(toml_get(table, "k"), "é");
    assert_string_equal(spanned(ctx, entry->key_span), "\"\\u00e9\"");
    assert_string_equal(spanned(ctx, entry->value->span), "[ 1_0, {x='y'} ]");
    assert_string_equal(spanned(ctx, entry->value->array.items[0]->span), "1_0");
    assert_string_equal(spanned(ctx, toml_get(entry->value->array.items[1], "x")->span), "'y'");
}

static void windows_line_endings_read_like_clean_ones(void **state) {
    Context *ctx = *state;
    const char *clean = "# note\n[a]\nb = \"\"\"\none\ntwo \\\n three\"\"\"\nc = [\n1, # x\n]\n";
    const char *saved =
        str_format(ctx->arena, "\xEF\xBB\xBF%s", str_replace(ctx->arena, clean, "\n", "\r\n"));
    assert_string_equal(written(ctx, parse(ctx, saved)), "[a]\nb = \"one\\ntwo three\"\nc = [1]\n");
}

// Strings are scanned a word at a time, so each kind of stop is tried at each offset.
static void strings_are_read_at_every_alignment(void **state) {
    Context *ctx = *state;
    static const char *const pieces[][2] = {
        {"", ""}, {"\\\"", "\""}, {"é", "é"}, {"\t", "\t"}, {"!#[]~ ", "!#[]~ "}};
    for (int before = 0; before < 18; before++) {
        const char *pad = repeat(ctx, "x", before);
        for (size_t i = 0; i < COUNT_OF(pieces); i++) {
            const Toml *root =
                parse(ctx, str_format(ctx->arena, "a=\"%s%s%s\"", pad, pieces[i][0], pad));
            assert_string_equal(toml_get(root, "a")->text,
                                str_format(ctx->arena, "%s%s%s", pad, pieces[i][1], pad));
        }
        assert_null(parse(ctx, str_format(ctx->arena, "a='%s\x7F%s'", pad, pad)));
        assert_reported(ctx, str_format(ctx->arena, "Cargo.toml:1:%d\n", before + 4));
    }
}

static void errors_name_the_place_and_the_cause(void **state) {
    Context *ctx = *state;
    static const char *const cases[][2] = {
        {"a = 1\nb = \"caf\xE9\"", "the byte 0xE9 is not valid UTF-8\n --> /Cargo.toml:2:9"},
        {"# caf\xE9\n", "save the file as UTF-8"},
        {"a = “b”", "typographic quotes"},
        {"a\xC2\xA0= 1", "no-break space"},
        {"a = 1\rb = 2", "carriage return"},
        {"a = 1\n\xEF\xBB\xBF[b]", "byte-order mark"},
        {"<<<<<<< HEAD\n", "merge conflict"},
        {"// note\n", "comments start with `#`"},
        {"path = \"C:\\Users\"", "Windows path"},
        {"path = \"..\\dep\"", "Windows path"},
        {"version = 1.0.0", "put it in quotes: `\"1.0.0\"`"},
        {"publish = False", "lower case"},
        {"a = 2023-02-29", "not a valid date"},
        {"a = 9223372036854775808", "64 bits"},
        {"a = \"b\nc = 1", "the string starts here"},
        {"a = [1,\n[b]", "`b` is not a valid value"},
        {"a = [1,", "an array starts here"},
        {"a = {b = 1 c = 2}", "expected `,` or `}`, found `c`"},
        {"a = -1_0e999", "64 bits"},
        {"[a.b.c]\n[a]\nb.d = 1", "a header has made it already"},
        {"[a]\n[a]", "first defined here, as a table"},
        {"a = {}\na.b = 1", "outside its braces"},
        {"[a\n", "expected `]` to end the header, found the end of the line"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(parse(ctx, cases[i][0]));
        assert_reported(ctx, cases[i][1]);
    }
}

static void wide_encodings_are_named(void **state) {
    Context *ctx = *state;
    for (int form = 0; form < 8; form++) {
        size_t width = form & 1 ? 4 : 2;
        bool big_endian = form & 2;
        const uint32_t units[] = {0xFEFF, '#', '\n', 'a', '=', '1'};
        Buf text = {.arena = ctx->arena};
        for (size_t i = form & 4 ? 1 : 0; i < COUNT_OF(units); i++) {
            for (size_t byte = 0; byte < width; byte++) {
                buf_add_char(&text, (char)(units[i] >> 8 * (big_endian ? width - 1 - byte : byte)));
            }
        }
        assert_null(parse_bytes(ctx, text.data, text.len, (TomlOptions){0}));
        assert_reported(ctx, width == 2 ? "`/Cargo.toml` is encoded as UTF-16" : "as UTF-32");
    }
}

static void nesting_is_limited_in_every_form(void **state) {
    Context *ctx = *state;
    static const char *const forms[][5] = {
        {"a = ", "[", "", "]", ""},
        {"a = ", "{a = ", "1", "}", ""},
        {"", "a.", "a = 1", "", ""},
        {"[", " ", "a", ".a", "]"},
    };
    static const int depths[] = {TOML_MAX_DEPTH - 1, TOML_MAX_DEPTH + 1, 100000};
    for (size_t i = 0; i < COUNT_OF(forms) * COUNT_OF(depths); i++) {
        const char *const *form = forms[i / COUNT_OF(depths)];
        int depth = depths[i % COUNT_OF(depths)];
        const Toml *root =
            parse(ctx, str_format(ctx->arena, "%s%s%s%s%s", form[0], repeat(ctx, form[1], depth),
                                  form[2], repeat(ctx, form[3], depth), form[4]));
        assert_int_equal(root != NULL, depth <= TOML_MAX_DEPTH);
        if (!root) {
            assert_reported(ctx, "nested more than 128 deep");
        }
    }
}

static void a_feature_may_be_repeated_only_on_request(void **state) {
    Context *ctx = *state;
    static const char *const orders[] = {"[features]\nj = ['x']\n[features.j]\n",
                                         "[features.j]\n[features]\nj = ['x']\n"};
    bool repeated = false;
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        assert_null(parse(ctx, orders[i]));
        assert_reported(ctx, "duplicate key `j`");
        repeated = false;
        const Toml *root = parse_bytes(ctx, orders[i], strlen(orders[i]), (TomlOptions){&repeated});
        assert_string_equal(written(ctx, root), "[features.j]\nenables = [\"x\"]\n");
        assert_reported(ctx, "warning: feature `j` is given twice");
        assert_true(repeated);
    }
    const char *elsewhere = "[other]\nj = []\n[other.j]\n";
    assert_null(parse_bytes(ctx, elsewhere, strlen(elsewhere), (TomlOptions){&repeated}));
}

static void large_tables_survive_changes(void **state) {
    Context *ctx = *state;
    Toml *table = toml_new(ctx->arena, TOML_TABLE);
    for (int i = 0; i < 500; i++) {
        toml_set(ctx->arena, table, str_format(ctx->arena, "k%d", i),
                 toml_new_integer(ctx->arena, i));
        if (i == 100) {
            assert_int_equal(toml_remove(table, "k3")->integer, 3);
        } else if (i == 200) {
            toml_rename(table, toml_entry(table, "k4"), "four");
        }
    }
    assert_null(toml_get(table, "k3"));
    assert_null(toml_get(table, "k4"));
    assert_int_equal(toml_get(table, "four")->integer, 4);
    for (int i = 5; i < 500; i++) {
        assert_int_equal(toml_get(table, str_format(ctx->arena, "k%d", i))->integer, i);
    }
    assert_null(parse(ctx, str_format(ctx->arena, "%sk250 = 0", written(ctx, table))));
    assert_reported(ctx, "duplicate key `k250`");
}

static void the_writer_keeps_to_toml_1_0(void **state) {
    Context *ctx = *state;
    const char *modern =
        "[[t]]\n[t.e]\n[x]\n\"\\x00 \" = \"\\e]\\n[y]\"\nat = 07:32\ni = {\n a = 1,\n}";
    assert_string_equal(
        written(ctx, parse(ctx, modern)),
        "[[t]]\n\n[t.e]\n\n[x]\n\"\\u0000 \" = \"\\u001B]\\n[y]\"\nat = 07:32:00\ni = { a = 1 }\n");
}

static void typed_look_ups_report_wrong_types(void **state) {
    Context *ctx = *state;
    const Toml *root = parse(ctx, "n = 1\nl = ['a', 2]");
    assert_true(toml_get_bool(ctx, root, "absent", true));
    assert_null(toml_get_path(root, "n.deeper"));
    assert_null(toml_get_word(ctx, root, "n").name);
    assert_reported(ctx, "`n` must be a string, but is an integer");
    assert_ptr_equal(toml_get_words(ctx, root, "l").items[0].name, intern(ctx, "a"));
    assert_reported(ctx, "Cargo.toml:2:11");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(spans_cover_what_was_written),
        UNIT_TEST(windows_line_endings_read_like_clean_ones),
        UNIT_TEST(strings_are_read_at_every_alignment),
        UNIT_TEST(errors_name_the_place_and_the_cause),
        UNIT_TEST(wide_encodings_are_named),
        UNIT_TEST(nesting_is_limited_in_every_form),
        UNIT_TEST(a_feature_may_be_repeated_only_on_request),
        UNIT_TEST(large_tables_survive_changes),
        UNIT_TEST(the_writer_keeps_to_toml_1_0),
        UNIT_TEST(typed_look_ups_report_wrong_types),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
