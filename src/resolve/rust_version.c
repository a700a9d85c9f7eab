#include "resolve/rust_version.h"

#include "base/diag.h"

bool rust_version_is_too_new(const Manifest *manifest, const Version *rustc) {
    Version release = {rustc->major, rustc->minor, rustc->patch};
    Version version;
    int parts;
    const char *wanted = manifest->rust_version.name;
    return wanted && !version_parse_partial(wanted, &version, &parts) &&
           version_compare(&version, &release) > 0;
}

bool rust_version_check(Context *ctx, const Version *rustc, UnitList units) {
    Diag *diag = NULL;
    const Package *previous = NULL;
    VEC_EACH (const UnitRef, unit, units) {
        const Node *node = (*unit)->node;
        Word wanted = node->manifest->rust_version;
        if (node->package == previous || !rust_version_is_too_new(node->manifest, rustc)) {
            continue;
        }
        if (!diag) {
            diag =
                diag_error(ctx, NO_SPAN, "rustc %llu.%llu.%llu is not supported by these packages",
                           (unsigned long long)rustc->major, (unsigned long long)rustc->minor,
                           (unsigned long long)rustc->patch);
        }
        diag_label(diag, wanted.span, "`%s@%s` requires rustc %s", node->package->name,
                   node->package->version_text, wanted.name);
        previous = node->package;
    }
    if (diag) {
        diag_help(diag, "use a newer toolchain, or pass `--ignore-rust-version`");
    }
    return diag == NULL;
}
