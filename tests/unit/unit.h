// What the unit tests share: cmocka, and a fresh Context as each test's state.
#ifndef ENSIGN_TESTS_UNIT_H
#define ENSIGN_TESTS_UNIT_H

#include "base/diag.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

typedef struct Fixture {
    Context ctx;
    Arena arena;
} Fixture;

static inline int fixture_open(void **state) {
    Fixture *fixture = test_calloc(1, sizeof *fixture);
    fixture->ctx.arena = &fixture->arena;
    *state = &fixture->ctx;
    return 0;
}

static inline int fixture_close(void **state) {
    Fixture *fixture = *state;
    arena_free(&fixture->arena);
    test_free(fixture);
    return 0;
}

#define UNIT_TEST(function) cmocka_unit_test_setup_teardown(function, fixture_open, fixture_close)

// The text that a span covers.
static inline const char *spanned(Context *ctx, Span span) {
    return str_slice(ctx->arena, source_get(ctx, span.file)->text + span.start,
                     span.end - span.start);
}

// Checks that there is one diagnostic and that its rendering has `part`, then forgets it.
static inline void assert_reported(Context *ctx, const char *part) {
    assert_int_equal(ctx->diags.len, 1);
    Buf out = {.arena = ctx->arena};
    diag_render(ctx, ctx->diags.items[0], false, &out);
    if (!strstr(buf_text(&out), part)) {
        fail_msg("`%s` is not in:\n%s", part, buf_text(&out));
    }
    ctx->diags.len = 0;
}

#endif
