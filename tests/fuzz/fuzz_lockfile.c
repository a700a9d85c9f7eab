#include "cargo/lockfile.h"
#include "fuzz.h"

void fuzz_one(Context *ctx, const char *text, size_t len) {
    Arena scratch = {0};
    Lockfile *lockfile = lockfile_parse(ctx, &scratch, "<input>", text, len);
    arena_free(&scratch);
    ctx->files.items[0] = (SourceFile){"<input>", text, len};
    REQUIRE((diag_error_count(ctx) > 0) == !lockfile);
    if (!lockfile) {
        return;
    }
    LockIndex index = lockfile_index(ctx->arena, lockfile);
    VEC_EACH (const LockEntry, entry, lockfile->entries) {
        VEC_EACH (const LockId, edge, entry->dependencies) {
            REQUIRE(lockfile_find(lockfile, *edge) == lockfile_index_find(&index, *edge));
        }
    }

    // Whatever the names hold, it stays text: no package comes or goes.
    lockfile_expand(lockfile);
    Buf out = {.arena = ctx->arena};
    lockfile_write(&out, lockfile);
    const Lockfile *again = lockfile_parse(ctx, ctx->arena, "<output>", buf_text(&out), out.len);
    REQUIRE(again && again->entries.len == lockfile->entries.len);
}
