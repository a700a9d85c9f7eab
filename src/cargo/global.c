// The set of values that a global can take.
#include "cargo/declarations.h"

#include "syntax/rust_shape.h"

#include <inttypes.h>

static int listed_index(const Global *global, const char *value) {
    for (uint32_t i = 0; i < global->values.len; i++) {
        if (str_eq(global->values.items[i].name, value)) {
            return (int)i;
        }
    }
    return -1;
}

bool global_accepts(const Global *global, const char *value) {
    int64_t number;
    return global->any || listed_index(global, value) >= 0 ||
           (global->has_range && str_to_integer(value, &number) && number >= global->range_min &&
            number <= global->range_max) ||
           (global->path && rust_is_path(value)) || (global->expr && rust_is_expr(value));
}

int global_compare(const Global *global, const char *a, const char *b) {
    int a_index = listed_index(global, a);
    int b_index = listed_index(global, b);
    if (a_index >= 0 && b_index >= 0) {
        return a_index - b_index;
    }
    int64_t a_number;
    int64_t b_number;
    if (str_to_integer(a, &a_number) && str_to_integer(b, &b_number)) {
        return (a_number > b_number) - (a_number < b_number);
    }
    return str_compare_naturally(a, b);
}

StrList global_finite_values(Context *ctx, const Global *global, size_t limit) {
    StrList values = word_names(ctx->arena, global->values);
    uint64_t last = (uint64_t)global->range_max - (uint64_t)global->range_min;
    for (uint64_t i = 0; global->has_range && last < limit && i <= last; i++) {
        const char *text = str_format(ctx->arena, "%" PRId64, global->range_min + (int64_t)i);
        if (listed_index(global, text) < 0) {
            vec_push(ctx->arena, &values, intern(ctx, text));
        }
    }
    return values;
}

const char *global_describe_values(Arena *arena, const Global *global) {
    StrList parts = word_names(arena, global->values);
    if (global->has_range) {
        vec_push(arena, &parts,
                 str_format(arena, "%" PRId64 "-%" PRId64, global->range_min, global->range_max));
    }
    if (global->path) {
        vec_push(arena, &parts, "any path");
    }
    if (global->expr) {
        vec_push(arena, &parts, "any expression");
    }
    if (global->any) {
        vec_push(arena, &parts, "anything");
    }
    return str_join(arena, parts, ", ");
}

const Effect *global_effect(const Global *global, Name value) {
    VEC_EACH (const Effect, effect, global->effects) {
        if (str_eq(effect->value.name, value)) {
            return effect;
        }
    }
    return NULL;
}
