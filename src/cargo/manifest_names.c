// The names that Cargo takes for packages, features and registries.
#include "base/diag.h"
#include "base/text.h"
#include "cargo/reader.h"

#include <ctype.h>
#include <string.h>

static bool fits_name(NameKind kind, uint32_t c, bool first) {
    if (c >= 0x80) {
        return first ? text_is_xid_start(c) : text_is_xid_continue(c);
    }
    if (isalpha((int)c) || c == '_') {
        return true;
    }
    if (first) {
        return kind == NAME_FEATURE && isdigit((int)c);
    }
    return isdigit((int)c) || c == '-' || (kind == NAME_FEATURE && (c == '+' || c == '.'));
}

bool names_check(Context *ctx, NameKind kind, const char *name, Span span) {
    static const char *const kinds[] = {
        [NAME_PACKAGE] = "package",
        [NAME_FEATURE] = "feature",
        [NAME_REGISTRY] = "registry",
    };
    size_t len = strlen(name);
    if (!len) {
        diag_error(ctx, span, "a %s name cannot be empty", kinds[kind]);
        return false;
    }
    for (size_t at = 0, size = 0; at < len; at += size) {
        uint32_t c = (unsigned char)name[at];
        size = c < 0x80 ? 1 : text_decode(name + at, len - at, &c);
        if (!fits_name(kind, c, at == 0)) {
            diag_error(ctx, span, "invalid %s name `%s`: it cannot %s `%.*s`", kinds[kind], name,
                       at ? "contain" : "start with", (int)size, name + at);
            return false;
        }
    }
    return true;
}
