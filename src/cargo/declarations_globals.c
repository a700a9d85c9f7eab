// Reads [globals] tables.
#include "cargo/declarations_keys.h"

#include "base/text.h"
#include "cargo/manifest.h"

#include <string.h>

static bool consists_of_xid(const char *text, const char *also) {
    size_t len = strlen(text);
    for (size_t at = 0; at < len;) {
        uint32_t c;
        at += text_decode(text + at, len - at, &c);
        if (!text_is_xid_continue(c) && !(c < 0x80 && strchr(also, (int)c))) {
            return false;
        }
    }
    return len > 0;
}

bool keys_check_name(Context *ctx, Word name) {
    if (consists_of_xid(name.name, "-+.") && !strchr("-+.", *name.name)) {
        return true;
    }
    Diag *diag = diag_error(ctx, name.span, "`%s` is not a valid name for a global", name.name);
    diag_note(diag, "as with a feature, use letters, digits and `_`, and after the first of them "
                    "also `-`, `+` and `.`");
    return false;
}

static void add_listed_value(Context *ctx, Global *global, Word value) {
    if (!consists_of_xid(value.name, "-")) {
        Diag *diag = diag_error(ctx, value.span, "`%s` is not a valid value to list", value.name);
        diag_note(diag, "a listed value has only letters, digits, `_` and `-`");
        return;
    }
    VEC_EACH (const Word, earlier, global->values) {
        if (earlier->name == value.name) {
            diag_error(ctx, value.span, "the value `%s` is listed twice", value.name);
            return;
        }
    }
    vec_push(ctx->arena, &global->values, value);
}

// range = integer "-" integer
static void read_range(Context *ctx, Word range, Global *global) {
    const char *dash = *range.name ? strchr(range.name + 1, '-') : NULL;
    const char *low = dash ? str_slice(ctx->arena, range.name, (size_t)(dash - range.name)) : "";
    if (!dash || !str_to_integer(str_trim(ctx->arena, low), &global->range_min) ||
        !str_to_integer(str_trim(ctx->arena, dash + 1), &global->range_max)) {
        Diag *diag = diag_error(ctx, range.span, "`%s` is not a range of integers", range.name);
        diag_help(diag, "write the least and the greatest value, as in \"8-23\"");
    } else if (global->range_min > global->range_max) {
        diag_error(ctx, range.span, "the range `%s` is empty", range.name);
    } else {
        global->has_range = true;
        global->ordered = true;
    }
}

// `values.path` and `values.expr` are `true`, or an example.
static bool read_fragment_switch(Context *ctx, const Toml *values, const char *key) {
    const Toml *value = toml_get(values, key);
    return (value && value->kind == TOML_STRING) || toml_get_bool(ctx, values, key, false);
}

static void read_values(Context *ctx, const Toml *values, bool overlay, Global *global) {
    const Toml *listed = values->kind == TOML_TABLE ? toml_get(values, "enum") : values;
    if (toml_expect(ctx, listed, TOML_ARRAY, "values")) {
        WordList words = keys_read_values(ctx, listed);
        VEC_EACH (const Word, word, words) {
            add_listed_value(ctx, global, *word);
        }
    }
    keys_check_known(ctx, values,
                     overlay ? "enum bool range any path expr features"
                             : "enum bool range any path expr");
    if (toml_get_bool(ctx, values, "bool", false)) {
        Span span = toml_get(values, "bool")->span;
        add_listed_value(ctx, global, (Word){intern(ctx, "false"), span});
        add_listed_value(ctx, global, (Word){intern(ctx, "true"), span});
    }
    Word range = toml_get_word(ctx, values, "range");
    if (range.name) {
        read_range(ctx, range, global);
    }
    global->any = toml_get_bool(ctx, values, "any", false);
    global->path = read_fragment_switch(ctx, values, "path");
    global->expr = read_fragment_switch(ctx, values, "expr");
    if (overlay) {
        global->value_patterns = toml_get_words(ctx, values, "features");
    }
}

static Diag *not_a_value(Context *ctx, DiagLevel level, const Global *global, Word value) {
    Diag *diag = diag_add(ctx, level, value.span, "`%s` is not among the values of the global `%s`",
                          value.name, global->name.name);
    diag_note(diag, "its values are: %s", global_describe_values(ctx->arena, global));
    diag_suggest(diag, value.name, global_finite_values(ctx, global, 0));
    return diag;
}

static GlobalDefault read_default(Context *ctx, const Toml *value, Global *global) {
    WordList values = keys_read_values(ctx, value);
    if (!global->multi && value->kind == TOML_ARRAY && value->array.len != 1) {
        Diag *diag = diag_error(ctx, value->span, "the global `%s` takes one value at a time",
                                global->name.name);
        diag_help(diag, "give one default, or declare it with `multi = true`");
    }
    VEC_EACH (const Word, word, values) {
        if (global->value_patterns.len || global_accepts(global, word->name)) {
            continue;
        }
        if (consists_of_xid(word->name, "-")) {
            Diag *diag = not_a_value(ctx, DIAG_WARNING, global, *word);
            diag_note(diag, "as the `default`, it counts as one more value");
            add_listed_value(ctx, global, *word);
        } else {
            not_a_value(ctx, DIAG_ERROR, global, *word);
        }
    }
    return (GlobalDefault){.values = values};
}

static void read_cfgs(Context *ctx, const Toml *table, Effect *effect) {
    const Toml *value = toml_get(table, "cfg");
    WordList words = value ? keys_read_values(ctx, value) : (WordList){0};
    VEC_EACH (const Word, word, words) {
        Cfg cfg;
        if (!cfg_parse(ctx, word->name, strlen(word->name), &cfg)) {
            Diag *diag = diag_error(ctx, word->span, "`%s` is not a valid cfg", word->name);
            diag_help(diag, "write it as for `--cfg`: `name` or `name=\"value\"`");
        } else if (str_starts_with(cfg.name, CFG_GLOBAL_PORTABLE)) {
            diag_error(ctx, word->span, "`when` cannot set the cfg of a global");
        } else {
            vec_push(ctx->arena, &effect->cfgs, cfg);
        }
    }
}

static void read_env(Context *ctx, const Toml *table, Effect *effect) {
    const Toml *variables = toml_get_table(ctx, table, "env");
    TOML_EACH (entry, variables) {
        const Toml *value = entry->value;
        EnvVar variable = {.name = intern(ctx, entry->key)};
        if (!consists_of_xid(entry->key, "-.")) {
            diag_error(ctx, entry->key_span, "`%s` is not a valid name for a variable", entry->key);
        } else if (value->kind == TOML_BOOLEAN && !value->boolean) {
            vec_push(ctx->arena, &effect->env, variable);
        } else if (value->kind != TOML_ARRAY || toml_expect(ctx, value, TOML_STRING, entry->key)) {
            WordList text = keys_read_values(ctx, value);
            variable.value = text.len ? text.items[0].name : "";
            vec_push(ctx->arena, &effect->env, variable);
        }
    }
}

static void read_effects(Context *ctx, const Toml *when, Global *global) {
    TOML_EACH (entry, when) {
        const Toml *table = entry->value;
        Effect effect = {.value = {intern(ctx, entry->key), entry->key_span}};
        if (!global->value_patterns.len && !global_accepts(global, entry->key)) {
            not_a_value(ctx, DIAG_ERROR, global, effect.value);
        } else if (toml_expect(ctx, table, TOML_TABLE, entry->key)) {
            keys_check_known(ctx, table, "features keeps cfg env deny-static-link");
            effect.features = toml_get_words(ctx, table, "features");
            effect.keeps = toml_get_words(ctx, table, "keeps");
            effect.deny_static_link = toml_get_bool(ctx, table, "deny-static-link", false);
            read_cfgs(ctx, table, &effect);
            read_env(ctx, table, &effect);
            vec_push(ctx->arena, &global->effects, effect);
        }
    }
}

static void read_global(Context *ctx, const Toml *table, bool overlay, Global *global) {
    keys_check_known(ctx, table, "description values default ordered multi scope when exclusive");
    global->description = toml_get_word(ctx, table, "description").name;
    global->ordered = toml_get_bool(ctx, table, "ordered", false);
    global->multi = toml_get_bool(ctx, table, "multi", false);
    global->exclusive = toml_get_bool(ctx, table, "exclusive", false);
    Word scope = toml_get_word(ctx, table, "scope");
    global->target_scope = str_eq(scope.name, "target");
    if (scope.name && !global->target_scope) {
        diag_error(ctx, scope.span, "the only `scope` is \"target\", not `%s`", scope.name);
    }

    size_t errors = diag_error_count(ctx);
    const Toml *values = toml_get(table, "values");
    if (values) {
        read_values(ctx, values, overlay, global);
    }
    if (diag_error_count(ctx) > errors) {
        return;
    }
    if (!global->value_patterns.len && !*global_describe_values(ctx->arena, global)) {
        Diag *diag =
            diag_error(ctx, global->name.span, "the global `%s` has no values", global->name.name);
        diag_help(diag, "list them, as in `values = [\"static\", \"dynamic\"]`");
        return;
    }
    const Toml *fallback = toml_get(table, "default");
    if (fallback) {
        GlobalDefault plain = read_default(ctx, fallback, global);
        vec_push(ctx->arena, &global->defaults, plain);
    }
    read_effects(ctx, toml_get_table(ctx, table, "when"), global);
}

// The table that `workspace = true` stands for, or NULL after an error.
static const Toml *inherited_table(Context *ctx, const TomlEntry *entry, const Toml *workspace) {
    TOML_EACH (other, entry->value) {
        if (!str_eq(other->key, "workspace")) {
            diag_error(ctx, other->key_span, "`%s` cannot stand beside `workspace = true`",
                       other->key);
            return NULL;
        }
    }
    if (!manifest_inherits(entry->value)) {
        diag_error(ctx, toml_get(entry->value, "workspace")->span,
                   "`workspace` can only be `true`");
        return NULL;
    }
    const Toml *table = keys_workspace_value(workspace, "globals", entry->key);
    if (!table) {
        diag_error(ctx, entry->key_span, "there is no `[workspace.globals.%s]` to inherit",
                   entry->key);
    }
    return table;
}

static bool is_new_name(Context *ctx, const Declarations *declarations, const Global *global) {
    VEC_EACH (const Global, other, declarations->globals) {
        if (other->cfg_name == global->cfg_name) {
            Diag *diag = diag_error(ctx, global->name.span, "the global `%s` is declared twice",
                                    global->name.name);
            diag_label(diag, other->name.span, "this one has the same name in a `cfg`");
            return false;
        }
    }
    return true;
}

void keys_read_globals(Context *ctx, const Toml *table, const Toml *workspace, bool overlay,
                       Declarations *declarations) {
    TOML_EACH (entry, table) {
        Global global = {
            .name = {intern(ctx, entry->key), entry->key_span},
            .cfg_name = cfg_name_of_global(ctx, entry->key),
            .from_overlay = overlay,
        };
        const Toml *body = toml_get(entry->value, "workspace")
                               ? inherited_table(ctx, entry, workspace)
                               : entry->value;
        if (keys_check_name(ctx, global.name) && is_new_name(ctx, declarations, &global) &&
            toml_expect(ctx, body, TOML_TABLE, entry->key)) {
            read_global(ctx, body, overlay, &global);
            vec_push(ctx->arena, &declarations->globals, global);
        }
    }
}

static void add_target_default(Context *ctx, const Toml *table, const Condition *condition,
                               Global *global) {
    TOML_EACH (entry, table) {
        if (!str_eq(entry->key, "default")) {
            diag_error(ctx, entry->key_span,
                       "a `[target]` table can give a global a `default`, but not `%s`",
                       entry->key);
            continue;
        }
        GlobalDefault added = read_default(ctx, entry->value, global);
        added.condition = condition;
        vec_push(ctx->arena, &global->defaults, added);
        GlobalDefault *last = vec_last(&global->defaults);
        if (global->defaults.len > 1 && !last[-1].condition) {
            *last = last[-1];
            last[-1] = added;
        }
    }
}

void keys_read_target_globals(Context *ctx, const Toml *table, const Condition *condition,
                              Declarations *declarations) {
    TOML_EACH (entry, table) {
        Global *found = NULL;
        VEC_EACH (Global, global, declarations->globals) {
            found = str_eq(global->name.name, entry->key) ? global : found;
        }
        if (!found) {
            Diag *diag =
                diag_error(ctx, entry->key_span, "the global `%s` is not declared", entry->key);
            diag_help(diag, "declare it, with its values, under `[globals.%s]`", entry->key);
        } else if (toml_expect(ctx, entry->value, TOML_TABLE, entry->key)) {
            add_target_default(ctx, entry->value, condition, found);
        }
    }
}
