#include "cargo/target_config.h"

#include "base/diag.h"
#include "base/process.h"
#include "cargo/toolchain.h"

#include <string.h>

typedef VEC(TomlEntry) EntryList;

static int compare_keys(const void *a, const void *b) {
    return strcmp(((const TomlEntry *)a)->key, ((const TomlEntry *)b)->key);
}

// Each matching `cfg` table's key with its value for `name`, in the order of the keys.
static EntryList find_matching(Context *ctx, const Config *config, const Platform *platform,
                               const char *name) {
    EntryList found = {0};
    const Toml *targets = toml_get(config_table(config), "target");
    TOML_EACH (entry, targets) {
        Toml *value = toml_get(entry->value, name);
        if (!value || !platform->cfgs.len) {
            continue;
        }
        // Here Cargo passes over a key that it cannot parse.
        uint32_t reported = ctx->diags.len;
        const Condition *condition = condition_parse(ctx, entry->key, entry->key_span);
        ctx->diags.len = reported;
        if (condition && condition->expr && !condition->native &&
            platform_matches(platform, condition, (CfgSet){0})) {
            vec_push(ctx->arena, &found, (TomlEntry){entry->key, entry->key_span, value});
        }
    }
    vec_sort(&found, compare_keys);
    return found;
}

// Cargo splits the whole key at dots, so `thumbv8m.main-none-eabi` is two nested tables.
static const char *key_of(Context *ctx, const Platform *platform, const char *suffix) {
    return str_format(ctx->arena, "target.%s%s", platform->name, suffix);
}

// Only the first of the four sources counts. A variable does so even when it is empty.
StrList target_config_rustflags(Context *ctx, const Config *config, const Platform *platform) {
    const char *encoded = process_env("CARGO_ENCODED_RUSTFLAGS");
    const char *plain = process_env("RUSTFLAGS");
    if (encoded || plain) {
        return encoded ? str_split(ctx->arena, encoded, "\x1F")
                       : str_split(ctx->arena, plain, " \t\r\n");
    }
    StrList flags = config_list(config, key_of(ctx, platform, ".rustflags"));
    EntryList matching = find_matching(ctx, config, platform, "rustflags");
    VEC_EACH (const TomlEntry, entry, matching) {
        strlist_extend(ctx->arena, &flags, config_value_list(config, entry->value, "rustflags"));
    }
    return flags.len ? flags : config_list(config, "build.rustflags");
}

StrList target_config_links(Context *ctx, const Config *config, const Platform *platform) {
    StrList names = {0};
    const Toml *table = toml_get_path(config_table(config), key_of(ctx, platform, ""));
    TOML_EACH (entry, table) {
        if (entry->value->kind == TOML_TABLE) {
            vec_push(ctx->arena, &names, entry->key);
        }
    }
    return names;
}

StrList toolchain_runner(Context *ctx, const Config *config, const Platform *platform) {
    StrList runner = config_command(config, key_of(ctx, platform, ".runner"));
    EntryList matching = find_matching(ctx, config, platform, "runner");
    if (runner.len || !matching.len) {
        return runner;
    }
    if (matching.len > 1) {
        Diag *diag = diag_error(ctx, matching.items[0].key_span,
                                "several `cfg` tables give a runner for `%s`", platform->name);
        diag_label(diag, matching.items[1].key_span, "this one matches too");
        return runner;
    }
    return config_value_command(config, matching.items[0].value, "runner");
}
