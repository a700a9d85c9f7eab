// Runs toml-lang/toml-test's files for TOML 1.1, from the folder that TOML_TEST_DIR or the argument
// names. Without that folder the tests are skipped.
#include "base/fs.h"
#include "base/path.h"
#include "base/process.h"
#include "syntax/toml.h"
#include "unit.h"

#include <jansson.h>
#include <math.h>

static StrList find_cases(Context *ctx, const char *folder) {
    const char *root = process_env("TOML_TEST_DIR");
    if (!root || !fs_is_dir(root)) {
        skip();
    }
    StrList cases = {0};
    StrList dirs = {0};
    vec_push(ctx->arena, &dirs, path_join(ctx->arena, root, folder));
    for (uint32_t i = 0; i < dirs.len; i++) {
        DirList entries;
        assert_true(fs_list(ctx->arena, dirs.items[i], &entries));
        VEC_EACH (const DirEntry, entry, entries) {
            const char *path = path_join(ctx->arena, dirs.items[i], entry->name);
            if (entry->kind == FILE_DIRECTORY) {
                vec_push(ctx->arena, &dirs, path);
            } else if (str_ends_with(path, ".toml")) {
                vec_push(ctx->arena, &cases, path);
            }
        }
    }
    assert_true(cases.len > 0);
    print_message("%u %s files\n", cases.len, folder);
    return cases;
}

// The suite writes a date-time in upper case, with `T`, seconds, and perhaps a padded fraction.
static const char *normal_datetime(Arena *arena, const char *text) {
    Buf out = {.arena = arena};
    toml_write_value(&out, &(Toml){.kind = TOML_DATETIME, .text = text});
    char *normal = str_replace(arena, str_replace(arena, out.data, " ", "T"), "t", "T");
    normal = str_replace(arena, normal, "z", "Z");
    char *dot = strchr(normal, '.');
    if (dot) {
        char *rest = dot + 1 + strspn(dot + 1, "0123456789");
        char *zeros = rest;
        while (zeros[-1] == '0') {
            zeros--;
        }
        memmove(zeros, rest, strlen(rest) + 1);
    }
    return normal;
}

static bool same_scalar(Arena *arena, const Toml *value, const char *type, const json_t *expected) {
    const char *text = json_string_value(expected);
    switch (value->kind) {
    case TOML_STRING:
        return str_eq(type, "string") && value->text_len == json_string_length(expected) &&
               memcmp(value->text, text, value->text_len + 1) == 0;
    case TOML_INTEGER:
        return str_eq(type, "integer") && value->integer == strtoll(text, NULL, 10);
    case TOML_BOOLEAN:
        return str_eq(type, "bool") && str_eq(text, value->boolean ? "true" : "false");
    case TOML_FLOAT: {
        double ours = strtod(str_replace(arena, value->text, "_", ""), NULL);
        double theirs = strtod(text, NULL);
        return str_eq(type, "float") && (ours == theirs || (isnan(ours) && isnan(theirs)));
    }
    default:
        return (str_starts_with(type, "date") || str_starts_with(type, "time")) &&
               str_eq(normal_datetime(arena, value->text), normal_datetime(arena, text));
    }
}

// Jansson refuses NUL in a key, so the expected documents are read with this in its place.
#define NUL_STAND_IN "\xE2\x90\x80"

static bool same(Arena *arena, const Toml *value, const json_t *expected) {
    if (value->kind == TOML_ARRAY) {
        bool equal = json_is_array(expected) && json_array_size(expected) == value->array.len;
        for (uint32_t i = 0; equal && i < value->array.len; i++) {
            equal = same(arena, value->array.items[i], json_array_get(expected, i));
        }
        return equal;
    }
    if (value->kind == TOML_TABLE) {
        bool equal = json_is_object(expected) && json_object_size(expected) == value->table.len;
        TOML_EACH (entry, value) {
            const char *key = str_replace(arena, entry->key, "\xC0\x80", NUL_STAND_IN);
            equal = equal && same(arena, entry->value, json_object_get(expected, key));
        }
        return equal;
    }
    const char *type = json_string_value(json_object_get(expected, "type"));
    return type && same_scalar(arena, value, type, json_object_get(expected, "value"));
}

static json_t *load_expected(Arena *arena, const char *toml_path) {
    int stem = (int)(strlen(toml_path) - strlen("toml"));
    const char *text = fs_read(arena, str_format(arena, "%.*sjson", stem, toml_path), NULL);
    assert_non_null(text);
    text = str_replace(arena, text, "\"\\u0000\":", "\"" NUL_STAND_IN "\":");
    json_t *expected = json_loads(text, JSON_ALLOW_NUL, NULL);
    assert_non_null(expected);
    return expected;
}

static void valid_files_are_read_and_written_back(void **state) {
    Context *ctx = *state;
    StrList cases = find_cases(ctx, "valid");
    StrList failed = {0};
    VEC_EACH (const Str, path, cases) {
        json_t *expected = load_expected(ctx->arena, *path);
        const Toml *read = toml_parse_file(ctx, ctx->arena, *path, (TomlOptions){0});
        Buf out = {.arena = ctx->arena};
        if (read) {
            toml_write_document(&out, toml_clone(ctx->arena, read));
        }
        const Toml *again =
            toml_parse(ctx, ctx->arena, 0, buf_text(&out), out.len, (TomlOptions){0});
        if (!read || !again || !same(ctx->arena, read, expected) ||
            !same(ctx->arena, again, expected)) {
            vec_push(ctx->arena, &failed, *path);
        }
        json_decref(expected);
    }
    assert_string_equal(str_join(ctx->arena, failed, "\n"), "");
}

static void invalid_files_get_one_error(void **state) {
    Context *ctx = *state;
    StrList cases = find_cases(ctx, "invalid");
    StrList failed = {0};
    VEC_EACH (const Str, path, cases) {
        ctx->diags.len = 0;
        if (toml_parse_file(ctx, ctx->arena, *path, (TomlOptions){0}) ||
            diag_error_count(ctx) != 1) {
            vec_push(ctx->arena, &failed, *path);
        }
    }
    assert_string_equal(str_join(ctx->arena, failed, "\n"), "");
}

int main(int argc, char **argv) {
    if (argc > 1) {
        setenv("TOML_TEST_DIR", argv[1], 0);
    }
    const struct CMUnitTest tests[] = {
        UNIT_TEST(valid_files_are_read_and_written_back),
        UNIT_TEST(invalid_files_get_one_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
