// Growable arrays in an arena. A zeroed vector is empty; pushing may move the items.
#ifndef ENSIGN_BASE_VEC_H
#define ENSIGN_BASE_VEC_H

#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>

#define VEC(Type)     \
    struct {          \
        Type *items;  \
        uint32_t len; \
        uint32_t cap; \
    }

// Returns a copy of `items` with room for `wanted` items, and updates `*cap`.
void *vec_grow(Arena *arena, void *items, uint32_t len, uint32_t *cap, size_t wanted, size_t size);

#define vec_reserve(arena, vec, extra)                                                            \
    (!(vec)->items || (size_t)(vec)->len + (extra) > (vec)->cap                                   \
         ? (void)((vec)->items = vec_grow((arena), (void *)(vec)->items, (vec)->len, &(vec)->cap, \
                                          (size_t)(vec)->len + (extra), sizeof *(vec)->items))    \
         : (void)0)

// The pushed expression must not itself change the vector.
#define vec_push(arena, vec, ...) \
    (vec_reserve(arena, vec, 1), (vec)->items[(vec)->len] = (__VA_ARGS__), (void)(vec)->len++)

#define vec_last(vec) (&(vec)->items[(vec)->len - 1])

#define vec_sort(vec, compare)                                                                 \
    ((vec)->len > 1 ? qsort((void *)(vec)->items, (vec)->len, sizeof *(vec)->items, (compare)) \
                    : (void)0)

// `VEC_EACH (const Dep, dep, manifest->deps)` makes `dep` point at each item in turn.
#define VEC_EACH(Type, item, vec) \
    for (Type *item = (vec).items; item && item != (vec).items + (vec).len; item++)

#endif
