// The set of all ways to pick a few numbers below a bound: what a covering set has yet to cover.
#ifndef ENSIGN_PROVE_TUPLES_H
#define ENSIGN_PROVE_TUPLES_H

#include "base/str.h"

#define TUPLE_MAX_LEN 16
#define TUPLES_MAX_COUNT 200000000

// Distinct numbers, ascending.
typedef struct Tuple {
    uint32_t len;
    uint32_t at[TUPLE_MAX_LEN];
} Tuple;

// False if the number is there already.
bool tuple_insert(Tuple *tuple, uint32_t number);

// Visits each tuple of `len` numbers below `bound`; there is one of none.
#define TUPLE_EACH(tuple, len, bound) \
    for (Tuple tuple = tuple_first(len); tuple_is_below(&(tuple), (bound)); tuple_advance(&(tuple)))
Tuple tuple_first(uint32_t len);
bool tuple_is_below(const Tuple *tuple, uint32_t bound);
void tuple_advance(Tuple *tuple);

typedef struct TupleSet {
    uint32_t len;      // of each tuple
    uint32_t bound;    // of each number
    uint32_t *holding; // for each number, how many tuples in the set have it
    uint64_t *binomials;
    uint8_t *bits;
} TupleSet;

// Makes an empty set. False if it could not hold all such tuples, by the limits above.
bool tuples_init(Arena *arena, TupleSet *set, uint32_t len, uint32_t bound);

bool tuples_has(const TupleSet *set, const Tuple *tuple);
void tuples_put(TupleSet *set, const Tuple *tuple, bool present);

// Removes every tuple that has all the numbers of `part`.
void tuples_remove_around(TupleSet *set, const Tuple *part);

#endif
