#include "lower/label.h"

#include "base/diag.h"
#include "base/path.h"

#include <inttypes.h>

static const char *form_key(Arena *arena, uint64_t hash) {
    return str_format(arena, "%" PRIx64, hash);
}

void label_write(Buf *out, const Label *label, Toml *const forms[SIDE_COUNT]) {
    Arena *arena = out->arena;
    Toml *table = toml_new(arena, TOML_TABLE);
    toml_set_string(arena, table, "dir", label->dir);
    toml_set_string(arena, table, "version", label->version);
    toml_set_bool(arena, table, "local", label->local);
    toml_set_bool(arena, table, "scanned", label->scanned);
    for (int side = 0; side < SIDE_COUNT; side++) {
        if (forms[side]) {
            toml_set(arena, toml_ensure_table(arena, table, "forms"),
                     form_key(arena, form_hash(arena, forms[side])), forms[side]);
        }
    }
    toml_write_document(out, table);
}

bool label_read(Context *ctx, const char *dir, const StrList *features, Label *label) {
    Arena *arena = ctx->arena;
    const char *path = path_join(arena, dir, LABEL_FILE);
    const Toml *table = toml_parse_file(ctx, arena, path, (TomlOptions){0});
    if (!table) {
        return false;
    }
    const Toml *forms = features ? toml_get(table, "forms") : NULL;
    const Toml *form =
        forms ? toml_get(forms, form_key(arena, form_spelled_hash(*features))) : NULL;
    *label = (Label){
        .dir = toml_get_word(ctx, table, "dir").name,
        .version = toml_get_word(ctx, table, "version").name,
        .local = toml_get_bool(ctx, table, "local", false),
        .scanned = toml_get_bool(ctx, table, "scanned", false),
        .form = form_read(ctx, form),
    };
    if (!label->dir || !label->version || (forms && !form)) {
        diag_error(ctx, NO_SPAN, "Cargo is building something that `%s` does not describe", path);
        return false;
    }
    return true;
}
