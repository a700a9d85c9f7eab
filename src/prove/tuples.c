#include "prove/tuples.h"

bool tuple_insert(Tuple *tuple, uint32_t number) {
    uint32_t place = tuple->len;
    while (place > 0 && tuple->at[place - 1] > number) {
        place--;
    }
    if (place > 0 && tuple->at[place - 1] == number) {
        return false;
    }
    for (uint32_t i = tuple->len++; i > place; i--) {
        tuple->at[i] = tuple->at[i - 1];
    }
    tuple->at[place] = number;
    return true;
}

Tuple tuple_first(uint32_t len) {
    Tuple tuple = {.len = len};
    for (uint32_t i = 0; i < len; i++) {
        tuple.at[i] = i;
    }
    return tuple;
}

// The empty tuple has no number that could pass the bound, so it notes its visit in a spare one.
bool tuple_is_below(const Tuple *tuple, uint32_t bound) {
    return tuple->len ? tuple->at[tuple->len - 1] < bound : tuple->at[0] == 0;
}

void tuple_advance(Tuple *tuple) {
    uint32_t i = 0;
    for (; i + 1 < tuple->len && tuple->at[i] + 1 == tuple->at[i + 1]; i++) {
        tuple->at[i] = i;
    }
    tuple->at[i]++;
}

static uint64_t *binomial(const TupleSet *set, uint32_t n, uint32_t k) {
    return &set->binomials[(size_t)k * (set->bound + 1) + n];
}

bool tuples_init(Arena *arena, TupleSet *set, uint32_t len, uint32_t bound) {
    if (len > TUPLE_MAX_LEN) {
        return false;
    }
    *set = (TupleSet){.len = len, .bound = bound, .holding = NEW_ARRAY(arena, uint32_t, bound)};
    set->binomials = NEW_ARRAY(arena, uint64_t, (size_t)(bound + 1) * (len + 1));
    for (uint32_t n = 0; n <= bound; n++) {
        *binomial(set, n, 0) = 1;
        for (uint32_t k = 1; n > 0 && k <= len; k++) {
            uint64_t sum = *binomial(set, n - 1, k - 1) + *binomial(set, n - 1, k);
            *binomial(set, n, k) = sum > TUPLES_MAX_COUNT ? TUPLES_MAX_COUNT + 1 : sum;
        }
    }
    uint64_t count = *binomial(set, bound, len);
    if (count > TUPLES_MAX_COUNT) {
        return false;
    }
    set->bits = NEW_ARRAY(arena, uint8_t, count / 8 + 1);
    return true;
}

// The tuple's place in the order of `tuple_advance`.
static uint64_t rank(const TupleSet *set, const Tuple *tuple) {
    uint64_t sum = 0;
    for (uint32_t i = 0; i < tuple->len; i++) {
        sum += *binomial(set, tuple->at[i], i + 1);
    }
    return sum;
}

bool tuples_has(const TupleSet *set, const Tuple *tuple) {
    uint64_t place = rank(set, tuple);
    return (set->bits[place / 8] >> (place % 8) & 1) != 0;
}

void tuples_put(TupleSet *set, const Tuple *tuple, bool present) {
    if (tuples_has(set, tuple) != present) {
        uint64_t place = rank(set, tuple);
        set->bits[place / 8] ^= (uint8_t)(1U << (place % 8));
        for (uint32_t i = 0; i < tuple->len; i++) {
            set->holding[tuple->at[i]] += present ? 1 : -1;
        }
    }
}

void tuples_remove_around(TupleSet *set, const Tuple *part) {
    TUPLE_EACH (rest, set->len - part->len, set->bound) {
        Tuple whole = *part;
        for (uint32_t i = 0; i < rest.len; i++) {
            tuple_insert(&whole, rest.at[i]);
        }
        if (whole.len == set->len) {
            tuples_put(set, &whole, false);
        }
    }
}
