// Versions and version requirements, with Cargo's meaning.
#ifndef ENSIGN_SYNTAX_SEMVER_H
#define ENSIGN_SYNTAX_SEMVER_H

#include "base/str.h"

typedef struct Version {
    uint64_t major;
    uint64_t minor;
    uint64_t patch;
    const char *pre; // points into the parsed text
    size_t pre_len;
} Version;

// Each parser returns NULL, or a sentence that says what is wrong.
const char *version_parse(const char *text, Version *version);

// Also takes "1" and "1.2", as `rust-version` and package specs do. `*parts` is 1 to 3.
const char *version_parse_partial(const char *text, Version *version, int *parts);

// Orders by precedence; build metadata is ignored.
int version_compare(const Version *a, const Version *b);

const char *version_req_check(const char *req);

// Requirements stay text: few are ever matched. One that is malformed matches nothing.
bool version_req_matches(const char *req, const Version *version);

#endif
