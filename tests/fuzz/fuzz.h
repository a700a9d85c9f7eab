// What the libFuzzer harnesses share. Besides not crashing, each checks what its parser promises.
#ifndef ENSIGN_TESTS_FUZZ_H
#define ENSIGN_TESTS_FUZZ_H

#include "base/diag.h"

#include <stdio.h>
#include <string.h>

#define REQUIRE(claim) ((claim) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #claim))

static inline _Noreturn void fuzz_fail(const char *file, int line, const char *claim) {
    fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, claim);
    abort();
}

// Each harness defines this. `text` has a NUL after its `len` bytes.
void fuzz_one(Context *ctx, const char *text, size_t len);

#endif
