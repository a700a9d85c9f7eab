#include "lower/form.h"

#include "base/diag.h"
#include "base/text.h"

#include <string.h>

// A range with more values than this is not spelled out.
#define MAX_LISTED 32

// Variables that would reach beyond the package: they choose programs, what is loaded into them, or
// where they write. A compiler cache's server keeps the environment of whoever started it.
static const char *const guarded_variables[] = {
    "PATH",
    "HOME",
    "TMPDIR",
    "OUT_DIR",
    "LD_*",
    "DYLD_*",
    "RUSTC*",
    "RUSTUP*",
    "RUSTDOC*",
    "RUSTFLAGS",
    "SCCACHE_*",
    "ENSIGN_*",
    "CARGO",
    "XDG_*",
    "BASH_ENV",
    "CARGO_HOME",
    "*MAKEFLAGS",
    "CARGO_MANIFEST_*",
    "CARGO_TARGET_*",
    "CARGO_BUILD_*",
    "CARGO_ENCODED_*",
    "GCC_EXEC_PREFIX",
    "COMPILER_PATH",
};

static bool is_guarded(const char *variable) {
    for (size_t i = 0; i < COUNT_OF(guarded_variables); i++) {
        if (str_glob_match(guarded_variables[i], variable)) {
            return true;
        }
    }
    return false;
}

bool form_list_values(Context *ctx, const Global *global, StrList *values) {
    *values = global_finite_values(ctx, global, MAX_LISTED);
    return !global->any && !global->path && !global->expr &&
           (!global->has_range ||
            (uint64_t)global->range_max - (uint64_t)global->range_min < MAX_LISTED);
}

void form_add_check_cfgs(Context *ctx, const Global *global, StrList *specs) {
    Arena *arena = ctx->arena;
    StrList values;
    bool listed = form_list_values(ctx, global, &values);
    Buf accepted = {.arena = arena};
    buf_add(&accepted, listed ? "none()" : "any()");
    for (uint32_t i = 0; listed && i < values.len; i++) {
        buf_format(&accepted, ", %s", text_rust_string(arena, values.items[i]));
    }
    vec_push(arena, specs,
             str_format(arena, "cfg(%s, values(%s))", global->cfg_name, accepted.data));
    VEC_EACH (const Effect, effect, global->effects) {
        VEC_EACH (const Cfg, cfg, effect->cfgs) {
            strlist_add(arena, specs,
                        str_format(arena, "cfg(%s, values(%s))", cfg->name,
                                   cfg->value ? text_rust_string(arena, cfg->value) : "none()"));
        }
    }
}

static Toml *describe_global(Arena *arena, const Choice *choice) {
    const Global *global = choice->global;
    Toml *table = toml_new(arena, TOML_TABLE);
    toml_set(arena, table, "chosen", toml_new_strings(arena, choice->values));
    VEC_EACH (const Word, value, global->values) {
        toml_add_string(arena, table, "values", value->name);
    }
    if (global->has_range) {
        toml_set(arena, table, "min", toml_new_integer(arena, global->range_min));
        toml_set(arena, table, "max", toml_new_integer(arena, global->range_max));
    }
    toml_set_bool(arena, table, "any", global->any);
    toml_set_bool(arena, table, "path", global->path);
    toml_set_bool(arena, table, "expr", global->expr);
    return table;
}

static bool describe_effect(Context *ctx, const Global *global, const Effect *effect, Toml *form) {
    Arena *arena = ctx->arena;
    VEC_EACH (const EnvVar, variable, effect->env) {
        if (!global->from_overlay && is_guarded(variable->name)) {
            Diag *diag = diag_error(ctx, effect->value.span, "a value of `%s` may not change `%s`",
                                    global->name.name, variable->name);
            diag_note(diag, "that variable affects more than the package itself");
            return false;
        }
        toml_add_string(arena, form, "env",
                        variable->value
                            ? str_format(arena, "%s=%s", variable->name, variable->value)
                            : variable->name);
    }
    if (effect->deny_static_link) {
        const char *setting = str_format(arena, "%s=%s", global->name.name, effect->value.name);
        toml_set_string(arena, form, "denies-static-link", setting);
    }
    return true;
}

Toml *form_describe(Context *ctx, const Node *node) {
    Arena *arena = ctx->arena;
    Toml *form = toml_new(arena, TOML_TABLE);
    Toml *globals = toml_ensure_table(arena, form, "globals");
    StrList specs = {0};
    VEC_EACH (const Choice, choice, node->choices) {
        const Global *global = choice->global;
        toml_set(arena, globals, global->name.name, describe_global(arena, choice));
        form_add_check_cfgs(ctx, global, &specs);
        VEC_EACH (const Effect, effect, global->effects) {

            if (strlist_has(choice->values, effect->value.name) &&
                !describe_effect(ctx, global, effect, form)) {
                return NULL;
            }
        }
    }
    toml_set(arena, form, "check-cfgs", toml_new_strings(arena, specs));
    VEC_EACH (const Cfg, cfg, node->cfgs) {
        toml_add_string(arena, form, "cfgs",
                        cfg->value ? str_format(arena, "%s=%s", cfg->name, cfg->value) : cfg->name);
    }
    return form;
}

uint64_t form_hash(Arena *arena, const Toml *form) {
    uint64_t hash =
        hash_text(hash_text(0, ENSIGN_VERSION), toml_value_text(arena, form)) >> (64 - FORM_BITS);
    return hash ? hash : 1;
}

StrList form_features(Arena *arena, uint64_t hash, Bank bank) {
    StrList features = {0};
    for (unsigned bit = 0; bit < FORM_BITS; bit++) {
        if (hash >> bit & 1) {
            vec_push(arena, &features, str_format(arena, SYNTHETIC "%u", bank * FORM_BITS + bit));
        }
    }
    return features;
}

uint64_t form_spelled_hash(StrList features) {
    uint64_t banks[] = {0, 0};
    VEC_EACH (const Str, feature, features) {
        const char *digits = str_after(*feature, SYNTHETIC);
        int64_t bit = 0;
        if (digits && str_to_integer(digits, &bit) && bit >= 0 && bit < 2 * FORM_BITS) {
            banks[bit / FORM_BITS] |= (uint64_t)1 << bit % FORM_BITS;
        }
    }
    return banks[BANK_FIRST] ? banks[BANK_FIRST] : banks[BANK_SECOND];
}

static StrList read_strings(Context *ctx, const Toml *table, const char *key) {
    return word_names(ctx->arena, toml_get_words(ctx, table, key));
}

static RewriteGlobal read_global(Context *ctx, const char *name, const Toml *table) {
    const Toml *min = toml_get(table, "min");
    const Toml *max = toml_get(table, "max");
    Global *global = NEW(ctx->arena, Global);
    *global = (Global){
        .name = {intern(ctx, name)},
        .cfg_name = cfg_name_of_global(ctx, name),
        .values = toml_get_words(ctx, table, "values"),
        .has_range = min && max,
        .range_min = min ? min->integer : 0,
        .range_max = max ? max->integer : 0,
        .any = toml_get_bool(ctx, table, "any", false),
        .path = toml_get_bool(ctx, table, "path", false),
        .expr = toml_get_bool(ctx, table, "expr", false),
    };
    return (RewriteGlobal){global, read_strings(ctx, table, "chosen")};
}

Form form_read(Context *ctx, const Toml *table) {
    Form form = {
        .check_cfgs = read_strings(ctx, table, "check-cfgs"),
        .env = read_strings(ctx, table, "env"),
        .denies_static_link = toml_get_word(ctx, table, "denies-static-link").name,
    };
    const Toml *globals = toml_get(table, "globals");
    TOML_EACH (entry, globals) {
        vec_push(ctx->arena, &form.globals, read_global(ctx, entry->key, entry->value));
    }
    StrList cfgs = read_strings(ctx, table, "cfgs");
    VEC_EACH (const Str, text, cfgs) {
        size_t len = strcspn(*text, "=");
        Name value = (*text)[len] ? intern(ctx, *text + len + 1) : NULL;
        vec_push(ctx->arena, &form.cfgs, (Cfg){intern_slice(ctx, *text, len), value});
    }
    return form;
}
