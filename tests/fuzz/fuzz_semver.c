// Each line of the input is taken as a version and as a requirement.
#include "fuzz.h"
#include "syntax/semver.h"

#define MOST_LINES 8

static void check_pair(Arena *arena, const char *text, const Version *version, const char *other) {
    REQUIRE(!version_req_check(other) || !version_req_matches(other, version));
    Version bound;
    if (version_parse(other, &bound)) {
        return;
    }
    int order = version_compare(version, &bound);
    REQUIRE(order == -version_compare(&bound, version));
    REQUIRE(version_req_matches(str_format(arena, "=%s", other), version) == (order == 0));
    REQUIRE(!version_req_matches(other, version) || order >= 0);
    const char *range = str_format(arena, ">=%s, <=%s", text, other);
    REQUIRE(version_req_matches(range, version) == (order <= 0));
}

void fuzz_one(Context *ctx, const char *text, size_t len) {
    (void)len;
    StrList lines = str_split(ctx->arena, text, "\n");
    lines.len = lines.len < MOST_LINES ? lines.len : MOST_LINES;
    VEC_EACH (const Str, line, lines) {
        Version version;
        int parts = 0;
        if (version_parse_partial(*line, &version, &parts)) {
            continue;
        }
        REQUIRE(version_req_matches(*line, &version));
        for (uint32_t i = 0; parts == 3 && i < lines.len; i++) {
            check_pair(ctx->arena, *line, &version, lines.items[i]);
        }
    }
}
