// libFuzzer's entry point: runs a harness, then renders whatever it reported.
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Context ctx = {.arena = &arena};
    fuzz_one(&ctx, str_slice(&arena, (const char *)data, size), size);
    VEC_EACH (const DiagRef, diag, ctx.diags) {
        VEC_EACH (const DiagPart, part, (*diag)->parts) {
            Span span = part->span;
            REQUIRE(span.start <= span.end);
            REQUIRE(!span.file || span.end <= source_get(&ctx, span.file)->len);
        }
        Buf out = {.arena = &arena};
        diag_render(&ctx, *diag, false, &out);
        REQUIRE(strlen(out.data) == out.len && !strchr(out.data, '\x1B'));
    }
    arena_free(&arena);
    return 0;
}
