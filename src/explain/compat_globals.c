// Adding a global or a value is compatible. Removing one, or changing a default, depends on the
// context, as a setting that no longer fits is passed over with a warning. The other changes are
// classed by their likeness to these.
#include "explain/compat.h"

#include <inttypes.h>

// A range up to this size is compared value by value.
#define LARGEST_LISTED 16

static const Global *find_global(const Release *release, Name name) {
    VEC_EACH (const Global, global, release->declarations.globals) {
        if (global->name.name == name) {
            return global;
        }
    }
    return NULL;
}

// The parts of a large range that `other` does not accept.
static void add_range_beyond(Arena *arena, const Global *global, const Global *other,
                             StrList *values) {
    int64_t min = global->range_min;
    int64_t max = global->range_max;
    bool apart = !other->has_range || other->range_min > max || other->range_max < min;
    if (apart || other->range_min > min) {
        vec_push(
            arena, values,
            str_format(arena, "%" PRId64 "-%" PRId64, min, apart ? max : other->range_min - 1));
    }
    if (!apart && other->range_max < max) {
        vec_push(arena, values,
                 str_format(arena, "%" PRId64 "-%" PRId64, other->range_max + 1, max));
    }
}

// What `global` accepts and `other` does not, as a phrase; "" if there is nothing.
static const char *values_beyond(Context *ctx, const Global *global, const Global *other) {
    if (other->any) {
        return "";
    }
    StrList values = {0};
    StrList listed = global_finite_values(ctx, global, LARGEST_LISTED);
    VEC_EACH (const Str, value, listed) {
        if (!global_accepts(other, *value)) {
            vec_push(ctx->arena, &values, *value);
        }
    }
    if (global->has_range &&
        (uint64_t)global->range_max - (uint64_t)global->range_min >= LARGEST_LISTED &&
        !other->expr) {
        add_range_beyond(ctx->arena, global, other, &values);
    }
    StrList parts = {0};
    if (values.len) {
        vec_push(ctx->arena, &parts, str_join_quoted(ctx->arena, values));
    }
    if (global->any) {
        vec_push(ctx->arena, &parts, "any value");
    } else if (global->expr && !other->expr) {
        vec_push(ctx->arena, &parts, "any expression");
    } else if (global->path && !other->path && !other->expr) {
        vec_push(ctx->arena, &parts, "any path");
    }
    return str_join(ctx->arena, parts, ", ");
}

static bool has_plain_default(const Global *global) {
    return global->defaults.len && !vec_last(&global->defaults)->condition;
}

// A `multi` global may hold no value at all.
static bool needs_a_setting(const Global *global) {
    return !has_plain_default(global) && !global->multi;
}

static const char *describe_defaults(Arena *arena, const Global *global) {
    StrList parts = {0};
    VEC_EACH (const GlobalDefault, entry, global->defaults) {
        StrList names = word_names(arena, entry->values);
        if (global->multi) {
            strlist_sort(&names);
        }
        const char *values = names.len ? str_join_quoted(arena, names) : "nothing";
        vec_push(arena, &parts,
                 entry->condition ? str_format(arena, "%s for `%s`", values, entry->condition->text)
                                  : values);
    }
    return parts.len ? str_join(arena, parts, ", else ") : "none";
}

static void compare_defaults(Comparison *comparison, const Global *old, const Global *new) {
    const char *before = describe_defaults(comparison->ctx->arena, old);
    const char *after = describe_defaults(comparison->ctx->arena, new);
    Word name = new->name;
    if (needs_a_setting(new) && !needs_a_setting(old)) {
        compat_add(comparison, IMPACT_BREAKING, "default-removed", name,
                   "global `%s` loses its default, so every dependent must set it", name.name);
    } else if (!old->defaults.len && new->defaults.len && !old->multi) {
        compat_add(comparison, IMPACT_COMPATIBLE, "default-added", name,
                   "global `%s` gains the default %s", name.name, after);
    } else if (!str_eq(before, after)) {
        compat_add(comparison, IMPACT_CONTEXT, "default-changed", name,
                   "global `%s` changes its default from %s to %s", name.name, before, after);
    }
}

// The listed values that both have, in the order of `global`.
static const char *shared_order(Arena *arena, const Global *global, const Global *other) {
    StrList theirs = word_names(arena, other->values);
    StrList shared = {0};
    VEC_EACH (const Word, value, global->values) {
        if (strlist_has(theirs, value->name)) {
            vec_push(arena, &shared, value->name);
        }
    }
    return str_join_quoted(arena, shared);
}

static void compare_modes(Comparison *comparison, const Global *old, const Global *new) {
    const struct {
        const char *key;
        bool before;
        bool after;
        Impact if_gained;
    } modes[] = {
        {"ordered", old->ordered, new->ordered, IMPACT_COMPATIBLE},
        {"multi", old->multi, new->multi, IMPACT_CONTEXT},
        {"exclusive", old->exclusive, new->exclusive, IMPACT_CONTEXT},
        {"scope = \"target\"", old->target_scope, new->target_scope, IMPACT_CONTEXT},
    };
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        if (modes[i].before != modes[i].after) {
            compat_add(comparison, modes[i].after ? modes[i].if_gained : IMPACT_CONTEXT,
                       "mode-changed", new->name, "global `%s` %s `%s`", new->name.name,
                       modes[i].after ? "gains" : "loses", modes[i].key);
        }
    }
    const char *order = shared_order(comparison->ctx->arena, new, old);
    if (old->ordered && new->ordered &&
        !str_eq(order, shared_order(comparison->ctx->arena, old, new))) {
        compat_add(comparison, IMPACT_CONTEXT, "order-changed", new->name,
                   "global `%s` changes the order of its values to %s", new->name.name, order);
    }
}

static const char *describe_effect(Arena *arena, const Effect *effect) {
    if (!effect) {
        return "";
    }
    StrList parts = word_names(arena, effect->features);
    VEC_EACH (const Word, kept, effect->keeps) {
        vec_push(arena, &parts, str_format(arena, "keeps %s", kept->name));
    }
    VEC_EACH (const Cfg, cfg, effect->cfgs) {
        vec_push(arena, &parts, str_format(arena, "--cfg %s", cfg_display(arena, *cfg)));
    }
    VEC_EACH (const EnvVar, variable, effect->env) {
        vec_push(arena, &parts,
                 variable->value ? str_format(arena, "%s=%s", variable->name, variable->value)
                                 : str_format(arena, "unset %s", variable->name));
    }
    if (effect->deny_static_link) {
        vec_push(arena, &parts, "deny-static-link");
    }
    strlist_sort(&parts);
    return str_join_quoted(arena, parts);
}

static void compare_effects(Comparison *comparison, const Global *old, const Global *new) {
    Arena *arena = comparison->ctx->arena;
    StrList values = {0};
    for (int side = 0; side < 2; side++) {
        VEC_EACH (const Effect, effect, (side ? old : new)->effects) {
            strlist_add(arena, &values, effect->value.name);
        }
    }
    VEC_EACH (const Str, value, values) {
        const char *before = describe_effect(arena, global_effect(old, *value));
        const char *after = describe_effect(arena, global_effect(new, *value));
        if (global_accepts(old, *value) && global_accepts(new, *value) && !str_eq(before, after)) {
            compat_add(comparison, IMPACT_CONTEXT, "effect-changed", new->name,
                       "`%s=%s` brings %s, where it brought %s", new->name.name, *value,
                       *after ? after : "nothing", *before ? before : "nothing");
        }
    }
}

static void compare_global(Comparison *comparison, const Global *old, const Global *new) {
    Word name = new->name;
    const char *added = values_beyond(comparison->ctx, new, old);
    const char *removed = values_beyond(comparison->ctx, old, new);
    if (*added) {
        compat_add(comparison, IMPACT_COMPATIBLE, "value-added", name, "global `%s` now takes %s",
                   name.name, added);
    }
    if (*removed) {
        compat_add(comparison, IMPACT_CONTEXT, "value-removed", name,
                   "global `%s` no longer takes %s", name.name, removed);
    }
    compare_defaults(comparison, old, new);
    compare_modes(comparison, old, new);
    compare_effects(comparison, old, new);
}

// "`tls`", "`tls` under the feature `x`", …
static const char *describe_key(Arena *arena, const Setting *setting) {
    Buf out = {.arena = arena};
    buf_format(&out, "`%s`", setting_key(arena, setting));
    if (setting->feature) {
        buf_format(&out, " under the feature `%s`", setting->feature);
    }
    if (setting->condition) {
        buf_format(&out, " for `%s`", setting->condition->text);
    }
    return out.data;
}

static const Setting *find_setting(Arena *arena, SettingList settings, const char *key) {
    VEC_EACH (const Setting, setting, settings) {
        if (str_eq(describe_key(arena, setting), key)) {
            return setting;
        }
    }
    return NULL;
}

static bool includes_all(StrList list, StrList wanted) {
    VEC_EACH (const Str, item, wanted) {
        if (!strlist_has(list, *item)) {
            return false;
        }
    }
    return true;
}

// A proposal is a default for others, and a requirement takes values away from them.
static void compare_speech(Comparison *comparison, SettingList before, SettingList after,
                           bool binding) {
    Arena *arena = comparison->ctx->arena;
    const char *kind = binding ? "requirement-changed" : "proposal-changed";
    const char *verb = binding ? "requires" : "proposes";
    VEC_EACH (const Setting, new, after) {
        const char *key = describe_key(arena, new);
        const Setting *old = find_setting(arena, before, key);
        StrList now = word_names(arena, new->values);
        StrList then = old ? word_names(arena, old->values) : (StrList){0};
        const char *values = str_join_quoted(arena, now);
        if (old && str_eq(values, str_join_quoted(arena, then))) {
            continue;
        }
        bool unreached = new->feature && !release_feature(comparison->old, new->feature) &&
                         !release_is_implied(comparison->new, new->feature);
        bool loosened = binding && old && includes_all(now, then);
        compat_add(comparison, unreached || loosened ? IMPACT_COMPATIBLE : IMPACT_CONTEXT, kind,
                   new->global, "the package now %s %s for %s%s%s", verb, values, key,
                   old ? ", in place of " : "", str_join_quoted(arena, then));
    }
    VEC_EACH (const Setting, old, before) {
        const char *key = describe_key(arena, old);
        if (!find_setting(arena, after, key)) {
            compat_add(comparison, binding ? IMPACT_COMPATIBLE : IMPACT_CONTEXT, kind, old->global,
                       "the package no longer %s a value for %s", verb, key);
        }
    }
}

void compat_compare_globals(Comparison *comparison) {
    const Declarations *before = &comparison->old->declarations;
    const Declarations *after = &comparison->new->declarations;
    VEC_EACH (const Global, new, after->globals) {
        const Global *old = find_global(comparison->old, new->name.name);
        if (old) {
            compare_global(comparison, old, new);
        } else if (needs_a_setting(new)) {
            compat_add(comparison, IMPACT_BREAKING, "global-added", new->name,
                       "global `%s` is added without a default, so every dependent must set it",
                       new->name.name);
        } else {
            compat_add(comparison, IMPACT_COMPATIBLE, "global-added", new->name,
                       "global `%s` is added", new->name.name);
        }
    }
    VEC_EACH (const Global, old, before->globals) {
        if (!find_global(comparison->new, old->name.name)) {
            compat_add(comparison, IMPACT_CONTEXT, "global-removed", old->name,
                       "global `%s` is removed", old->name.name);
        }
    }
    compare_speech(comparison, before->proposals, after->proposals, false);
    compare_speech(comparison, before->requirements, after->requirements, true);
}
