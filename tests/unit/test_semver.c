#include "syntax/semver.h"
#include "unit.h"

static Version version_of(const char *text) {
    Version version;
    assert_null(version_parse(text, &version));
    return version;
}

static void versions_are_ordered(void **state) {
    Context *ctx = *state;
    StrList rising =
        str_split(ctx->arena,
                  "0.9.0 0.10.0 1.0.0-2 1.0.0-10 1.0.0-1a 1.0.0-Z 1.0.0-a 1.0.0-a.9 1.0.0-a.11 "
                  "1.0.0-a.b+z 1.0.0-a-b 1.0.0-ab 1.0.0 1.0.1 18446744073709551615.0.0",
                  " ");
    for (uint32_t i = 0; i < rising.len; i++) {
        for (uint32_t j = 0; j < rising.len; j++) {
            Version a = version_of(rising.items[i]);
            Version b = version_of(rising.items[j]);
            assert_int_equal(version_compare(&a, &b), (i > j) - (i < j));
        }
    }
}

static void requirements_match_as_in_cargo(void **state) {
    Context *ctx = *state;
    // A requirement, versions that it takes, and versions that it does not.
    static const char *const cases[][3] = {
        {"1.2.3", "1.2.3 1.2.3+b 1.9.0", "1.2.2 2.0.0 1.3.0-rc"},
        {"0.2.3", "0.2.3 0.2.9", "0.2.2 0.3.0"},
        {"^0.0.3", "0.0.3", "0.0.4"},
        {"0.0", "0.0.9", "0.1.0"},
        {"0", "0.9.9", "1.0.0"},
        {"~1.2.3", "1.2.9", "1.2.2 1.3.0"},
        {"~1", "1.9.0", "2.0.0"},
        {"1.2.*", "1.2.0 1.2.9", "1.3.0"},
        {"1.x.X", "1.9.9", "2.0.0"},
        {" * ", "0.0.0 9.0.0", "1.0.0-rc"},
        {"=1.2", "1.2.7", "1.3.0"},
        {">1.2", "1.3.0", "1.2.9"},
        {">=1.2.*", "1.2.0 3.0.0", "1.1.9"},
        {"<=1.2", "1.2.9", "1.3.0"},
        {">= 0.4 , < 0.4.22", "0.4.21", "0.3.9 0.4.22"},
        {"1.0.0-rc.2", "1.0.0-rc.2 1.0.0-rc.10 1.0.0 1.1.0", "1.0.0-rc.1 1.1.0-rc.2"},
        {"=1.0.0+x", "1.0.0+y", "1.0.1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases) * 2; i++) {
        const char *req = cases[i / 2][0];
        StrList versions = str_split(ctx->arena, cases[i / 2][1 + i % 2], " ");
        VEC_EACH (const Str, text, versions) {
            Version version = version_of(*text);
            if (version_req_matches(req, &version) != (i % 2 == 0)) {
                fail_msg("`%s` is wrong about %s", req, *text);
            }
        }
    }
}

static void malformed_text_is_refused(void **state) {
    (void)state;
    static const char *const versions[] = {
        "",       "1",        "1.2",    "v1.2.3",  "1.2.3.4", "01.2.3",
        "1.2.3-", "1.2.3-01", "1.2.3+", "1.2.3-é", "1.2.*",   "18446744073709551616.0.0"};
    static const char *const requirements[] = {"",    "1,",    ">",      "=>1",    "1 2", "*, 1",
                                               "*.1", "1.*.2", "1.2-rc", "1 || 2", "~>1"};
    Version version;
    for (size_t i = 0; i < COUNT_OF(versions); i++) {
        assert_non_null(version_parse(versions[i], &version));
    }
    int parts = 0;
    assert_null(version_parse_partial("1.85", &version, &parts));
    assert_true(parts == 2 && version.minor == 85);
    for (size_t i = 0; i < COUNT_OF(requirements); i++) {
        assert_non_null(version_req_check(requirements[i]));
        assert_false(version_req_matches(requirements[i], &version));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(versions_are_ordered),
        UNIT_TEST(requirements_match_as_in_cargo),
        UNIT_TEST(malformed_text_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
