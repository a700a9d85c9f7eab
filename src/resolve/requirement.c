#include "resolve/requirement.h"

#include <inttypes.h>
#include <string.h>

static const char *bound_of(Arena *arena, const char *comparison) {
    return str_trim(arena, comparison + strspn(comparison, "<>= "));
}

static bool within(Arena *arena, const Global *global, const char *bounds, Name value) {
    StrList comparisons = str_split(arena, bounds, ",");
    VEC_EACH (const Str, text, comparisons) {
        const char *comparison = *text + strspn(*text, " ");
        int order = global_compare(global, value, bound_of(arena, comparison));
        bool strict = *comparison && strchr("<>", *comparison) && comparison[1] != '=';
        if (order == 0 ? strict : *comparison != (order < 0 ? '<' : '>')) {
            return false;
        }
    }
    return comparisons.len > 0;
}

// As alternatives, [">=20", "<=22"] would allow everything. It can only mean the span between them.
static bool is_span(Arena *arena, const Global *global, WordList items) {
    if (items.len != 2) {
        return false;
    }
    bool rising = items.items[0].name[0] == '>';
    Name low = items.items[!rising].name;
    Name high = items.items[rising].name;
    return *low == '>' && *high == '<' && !strchr(low, ',') && !strchr(high, ',') &&
           global_compare(global, bound_of(arena, low), bound_of(arena, high)) <= 0;
}

bool requirement_allows(Arena *arena, const Global *global, const Setting *requirement,
                        Name value) {
    uint32_t met = 0;
    VEC_EACH (const Word, item, requirement->values) {
        met += item->name == value || (global->ordered && within(arena, global, item->name, value));
    }
    return met > (global->ordered && is_span(arena, global, requirement->values));
}

bool requirements_allow(Arena *arena, const Global *global, PartyList requirements, Name value) {
    VEC_EACH (const Party, party, requirements) {
        if (!requirement_allows(arena, global, party->setting, value)) {
            return false;
        }
    }
    return true;
}

static void add_number(const Resolver *resolver, StrList *values, int64_t number) {
    const char *text = str_format(resolver->arena, "%" PRId64, number);
    vec_push(resolver->arena, values, intern(resolver->ctx, text));
}

StrList requirements_candidates(const Resolver *resolver, const Global *global,
                                PartyList requirements) {
    Arena *arena = resolver->arena;
    StrList values = word_names(arena, global->values);
    if (global->has_range) {
        add_number(resolver, &values, global->range_min);
        add_number(resolver, &values, global->range_max);
    }
    VEC_EACH (const Party, party, requirements) {
        VEC_EACH (const Word, item, party->setting->values) {
            StrList bounds = global->ordered ? str_split(arena, item->name, ",<>= ") : (StrList){0};
            if (!global->ordered) {
                vec_push(arena, &values, item->name);
            }
            VEC_EACH (const Str, bound, bounds) {
                int64_t number;
                vec_push(arena, &values, intern(resolver->ctx, *bound));
                if (str_to_integer(*bound, &number) && number > INT64_MIN && number < INT64_MAX) {
                    add_number(resolver, &values, number - 1);
                    add_number(resolver, &values, number + 1);
                }
            }
        }
    }
    return values;
}

static uint64_t distance(const Global *global, Name a, Name b) {
    int64_t x;
    int64_t y;
    if (global->has_range && str_to_integer(a, &x) && str_to_integer(b, &y)) {
        return x > y ? (uint64_t)x - (uint64_t)y : (uint64_t)y - (uint64_t)x;
    }
    return (uint64_t)abs(global_compare(global, a, b));
}

static bool is_better(const Global *global, Name value, Name best, Name anchor) {
    if (!best || !global->ordered) {
        return !best;
    }
    if (anchor && distance(global, value, anchor) != distance(global, best, anchor)) {
        return distance(global, value, anchor) < distance(global, best, anchor);
    }
    return global_compare(global, value, best) < 0;
}

Name requirements_pick(const Resolver *resolver, const Global *global, PartyList requirements,
                       Name anchor) {
    StrList values = requirements_candidates(resolver, global, requirements);
    Name best = NULL;
    VEC_EACH (const Str, value, values) {
        if (global_accepts(global, *value) && is_better(global, *value, best, anchor) &&
            requirements_allow(resolver->arena, global, requirements, *value)) {
            best = *value;
        }
    }
    return best;
}
